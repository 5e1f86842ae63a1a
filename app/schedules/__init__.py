"""Publishing a plan, and what each role reads of it."""

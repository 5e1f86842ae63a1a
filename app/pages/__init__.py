"""The pages that people use, and the plan view as a file of its own."""

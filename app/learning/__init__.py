"""What the street teaches: planned times against the marks, and better values to plan with."""

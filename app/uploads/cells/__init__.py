"""From one cell to its value: a number, a time, a duration, a label."""

"""Each stop's earliest and latest time."""

"""Plan quality on public instances and city days, beside published values and PyVRP."""

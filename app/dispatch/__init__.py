"""What a dispatcher does with a day, and what the nightly cycle does in their place."""

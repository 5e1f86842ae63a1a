"""Travel, windows, random numbers and undoing: what knows nothing of routes."""

"""The day itself: what riders mark, what became of each order, and what is expected next."""

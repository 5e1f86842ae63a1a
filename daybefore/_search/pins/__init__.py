"""Planning again: what must stay as it is."""

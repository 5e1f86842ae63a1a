"""Where to put satellites: a search over sets of candidate sites."""

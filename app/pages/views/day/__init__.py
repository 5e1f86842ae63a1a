"""The pages of one day, from its orders to its schedule."""

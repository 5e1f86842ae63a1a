"""The changes that an iteration begins with. `table` lists them."""

"""From the rows of a table to orders, as a JSON batch would have them."""

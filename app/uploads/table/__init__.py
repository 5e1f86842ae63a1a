"""From rows of cells to orders: the header, what each column means, and what each row is."""

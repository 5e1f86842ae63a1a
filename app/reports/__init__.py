"""Reports over many days: what each carrier had delivered, and its share of the cost."""

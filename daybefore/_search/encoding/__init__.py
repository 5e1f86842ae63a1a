"""Between the files' models and the kernels' tables, in both directions."""

"""How Numba compiles the kernels, and how they reach their tables."""

"""Compiling the search ahead of a solve. Importing this loads Numba."""

from daybefore._search import compile_kernels as compile_kernels
from daybefore._search import is_compiled as is_compiled

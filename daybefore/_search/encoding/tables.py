"""NumPy arrays for the tables that `State` declares."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from daybefore._search.kernels.records.layout import dtype_of, is_table
from daybefore._search.kernels.records.state import State

Array = NDArray[Any]
Tables = dict[str, Array]
Fields = dict[str, Any]
"""One row of a table of records."""


_CACHE_LINE = 64  # Bytes. A table starts on one, so that a stop lies on as few as it can.


def blank(name: str, rows: int = 1) -> Array:
    """A table of zeros. The system gives it memory only as it is written to."""
    annotation = State.__annotations__[name]
    element = get_args(annotation)[0] if is_table(annotation) else annotation
    dtype = dtype_of(element)
    memory = np.zeros(rows * dtype.itemsize + _CACHE_LINE, np.uint8)
    return np.ndarray(rows, dtype, memory, -memory.ctypes.data % _CACHE_LINE)


def filled(name: str, rows: Iterable[Mapping[str, Any]]) -> Array:
    """A table of records. A field that a row leaves out is 0, and an unknown one is an error."""
    records = list(rows)
    table = blank(name, len(records))
    for field in set().union(*records):
        zero = np.zeros((), table.dtype[field]).tolist()
        table[field] = [record.get(field, zero) for record in records]
    return table


def flat(name: str, values: Any) -> Array:
    """A table of numbers, from an array of any shape."""
    return np.ascontiguousarray(values, blank(name, 0).dtype).reshape(-1)


def directory(tables: Tables) -> Array:
    """The addresses and lengths through which kernels see the tables as a `State`."""
    entries = [(tables[name].ctypes.data, len(tables[name])) for name in State.__annotations__]
    return np.array(entries, np.int64)

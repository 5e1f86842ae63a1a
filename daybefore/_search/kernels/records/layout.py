"""How records are declared, so that Python, NumPy, Numba and mypy all read the same fields."""

from typing import Annotated, Any, ClassVar, Generic, TypeVar, get_args, get_origin

import numpy as np

T = TypeVar("T")

Long = Annotated[int, "i8"]
Pair = Annotated[list[int], ("i4", 2)]
FloatPair = Annotated[list[float], ("f8", 2)]
IntTriple = Annotated[list[int], ("i4", 3)]
FloatTriple = Annotated[list[float], ("f8", 3)]

_SCALARS = {int: "i4", float: "f8", bool: "?"}


def dtype_of(annotation: Any) -> np.dtype[Any]:
    """The NumPy type that stores a field or a table's element."""
    if get_origin(annotation) is Annotated:
        return np.dtype(get_args(annotation)[1])  # type: ignore[no-any-return]
    if annotation in _SCALARS:
        return np.dtype(_SCALARS[annotation])
    return np.dtype(annotation.dtype)  # type: ignore[no-any-return]


def is_table(annotation: Any) -> bool:
    """Whether an annotation is a `Table[...]`."""
    return getattr(annotation, "__origin__", None) is Table


class Row:
    """A record. Its annotations become a NumPy record type; it is never instantiated."""

    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        fields = [
            (name, dtype_of(annotation))
            for base in reversed(cls.__mro__[:-2])
            for name, annotation in base.__annotations__.items()
        ]
        cls.dtype = np.dtype(fields, align=True)


class Table(Generic[T]):
    """An array as kernels see it: a bare pointer, with no reference count and no wraparound."""

    def __getitem__(self, index: int) -> T:
        raise NotImplementedError("only compiled code reads a Table")

    def __setitem__(self, index: int, value: T) -> None:
        raise NotImplementedError("only compiled code writes a Table")

    def __len__(self) -> int:
        raise NotImplementedError("only compiled code measures a Table")

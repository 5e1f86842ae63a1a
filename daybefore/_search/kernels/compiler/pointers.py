"""Teaches Numba to read a `State` and its tables through bare pointers.

Numba passes a tuple of arrays by value, seven words each, and counts their references.
With some fifty tables that would cost more than the search. Here a `State` is one pointer to
an (address, length) pair for each table. `NUMBA_BOUNDSCHECK=1` checks every index.
"""

import operator
from collections.abc import Callable
from typing import Any, get_args

from llvmlite import ir
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

from daybefore._search.kernels.records.layout import Table, dtype_of, is_table
from daybefore._search.kernels.records.state import State

_WORD = ir.IntType(64)
_FIELDS = State.__annotations__


class _StateType(types.Type):  # type: ignore[misc]
    pass


class _TableType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Table[{element}]")


STATE_TYPE = _StateType("State")
register_model(_StateType)(models.OpaqueModel)
register_model(_TableType)(models.OpaqueModel)


def _field_type(name: str) -> Any:
    annotation = _FIELDS[name]
    if is_table(annotation):
        return _TableType(from_dtype(dtype_of(get_args(annotation)[0])))
    return from_dtype(dtype_of(annotation))


@infer_getattr
class _StateFields(AttributeTemplate):  # type: ignore[misc]
    key = _StateType

    def generic_resolve(self, _state: Any, name: str) -> Any:
        return _field_type(name) if name in _FIELDS else None


def _word(builder: Any, entry: Any, position: int, kind: Any) -> Any:
    """Read a word of the directory, which never changes while a kernel runs."""
    word = builder.load(cgutils.gep(builder, builder.bitcast(entry, kind.as_pointer()), position))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


@lower_getattr_generic(_StateType)
def _read_field(context: Any, builder: Any, _type: Any, state: Any, name: str) -> Any:
    entry = cgutils.gep(builder, state, 16 * list(_FIELDS).index(name))
    field = _field_type(name)
    if isinstance(field, _TableType):
        return entry
    return _word(builder, entry, 0, context.get_value_type(field))


def _element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The pointer to `table[index]`."""
    table, index = signature.args[:2]
    position = context.cast(builder, arguments[1], index, types.int64)
    if config.BOUNDSCHECK:
        outside = builder.icmp_unsigned(">=", position, _word(builder, arguments[0], 1, _WORD))
        with builder.if_then(outside, likely=False):
            context.call_conv.return_user_exc(builder, IndexError, (builder.function.name[:90],))
    pointer = context.get_data_type(table.element).as_pointer()
    return builder.gep(_word(builder, arguments[0], 0, pointer), [position], inbounds=True)


@infer_global(operator.getitem)
@infer_global(operator.setitem)
class _Subscript(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        table = arguments[0]
        if not isinstance(table, _TableType):
            return None
        if len(arguments) == 2:
            return table.element(table, types.int64)
        return types.none(table, types.int64, table.element)


@lower_builtin(operator.getitem, _TableType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = _element(context, builder, signature, arguments)
    if isinstance(signature.return_type, types.Record):
        return pointer
    return context.unpack_value(builder, signature.return_type, pointer)


@lower_builtin(operator.setitem, _TableType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = _element(context, builder, signature, arguments)
    context.pack_value(builder, signature.args[2], arguments[2], pointer)
    return context.get_dummy_value()


@type_callable(len)
def _type_length(_context: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, _TableType) else None


@lower_builtin(len, _TableType)
def _length(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return _word(builder, arguments[0], 1, _WORD)


def _bytes_at(builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


def _state_at(_context: Any, address: Any) -> Any:
    return STATE_TYPE(address), lambda _, builder, __, values: _bytes_at(builder, values[0])


def _address_of(_context: Any, table: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(_element(context, builder, signature, arguments), _WORD)

    return types.int64(table, index), emit


def _row_address(_context: Any, row: Any) -> Any:
    return types.int64(row), lambda _, builder, __, values: builder.ptrtoint(values[0], _WORD)


def _row_size(_context: Any, row: Any) -> Any:
    return types.int64(row), lambda *_: _WORD(row.size)


def _copy_bytes(_context: Any, target: Any, source: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        to, start = (_bytes_at(builder, address) for address in arguments[:2])
        cgutils.raw_memcpy(builder, to, start, arguments[2], 1)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), emit


state_at: Callable[[int], State] = intrinsic(_state_at)
address_of: Callable[[Table[Any], int], int] = intrinsic(_address_of)
row_address: Callable[[Any], int] = intrinsic(_row_address)
row_size: Callable[[Any], int] = intrinsic(_row_size)
copy_bytes: Callable[[int, int, int], None] = intrinsic(_copy_bytes)

"""Undo. A record is copied before its first change, so undoing costs as much as doing."""

from typing import TypeVar

from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.compiler.pointers import (
    address_of,
    copy_bytes,
    row_address,
    row_size,
)
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.layout import Table
from daybefore._search.kernels.records.plan import Journalled, Pooled, Stop
from daybefore._search.kernels.records.state import State

AnyJournalled = TypeVar("AnyJournalled", bound=Journalled)
AnyPooled = TypeVar("AnyPooled", bound=Pooled)


@inlined
def edit(state: State, row: AnyJournalled) -> AnyJournalled:
    """Return `row`, ready to be changed. An entry is the row's words, its address and its size."""
    control = state.control
    if row.stamp != control.clock:
        if control.journal_length + row_size(row) // 8 + 2 > len(state.journal):
            raise MemoryError("One change to the plan was too large for the search to undo.")
        copy_bytes(
            address_of(state.journal, control.journal_length), row_address(row), row_size(row)
        )
        footer = control.journal_length + row_size(row) // 8
        state.journal[footer] = row_address(row)
        state.journal[footer + 1] = row_size(row)
        control.journal_length = footer + 2
        row.stamp = control.clock
    return row


@kernel
def edit_stop(state: State, index: int) -> Stop:
    """Return a stop, ready to be changed, and list it among those that this change touched."""
    control = state.control
    mark = state.marks[index]
    if mark.change != control.change:
        mark.change = control.change
        mark.moved = mark.constrained = False
        state.touched[control.touched_count] = index
        control.touched_count += 1
    return edit(state, state.stops[index])


@kernel
def checkpoint(state: State) -> int:
    """A point that `rollback` can return to. The totals may be changed freely after it."""
    state.control.clock += 1
    position = state.control.journal_length
    edit(state, state.totals)
    return position


@kernel
def free_journal(state: State) -> None:
    """While a whole plan is repaired, drop the means to undo the steps so far."""
    if state.control.repairing:
        state.control.journal_length = 0
        checkpoint(state)


@kernel
def begin(state: State) -> int:
    """Keep all that was done so far, and start a new change. Returns its checkpoint."""
    control = state.control
    control.journal_length = 0
    control.touched_count = 0
    control.change += 1
    return checkpoint(state)


@kernel
def undo(state: State, position: int) -> None:
    """Restore every record to what it was at a checkpoint."""
    end = state.control.journal_length
    while end > position:
        address, size = state.journal[end - 2], state.journal[end - 1]
        end -= 2 + size // 8
        copy_bytes(address, address_of(state.journal, end), size)
    state.control.journal_length = position
    checkpoint(state)


@kernel
def journal_is_full(state: State) -> bool:
    """Whether to give up a long change. The half that is left holds any single step."""
    return 2 * state.control.journal_length > len(state.journal)


@inlined
def take(state: State, table: Table[AnyPooled], pool_index: int) -> int:
    """The number of a free row."""
    pool = edit(state, state.pools[pool_index])
    index = pool.free
    if index == NONE:
        index = pool.used
        if index == len(table):
            raise MemoryError("The plan has more stops, trips or vehicles than the search allows.")
        pool.used += 1
    else:
        pool.free = table[index].next
    return index


@inlined
def give_back(state: State, row: AnyPooled, index: int, pool_index: int) -> None:
    """Return a row to its pool."""
    pool = edit(state, state.pools[pool_index])
    edit(state, row).next = pool.free
    pool.free = index

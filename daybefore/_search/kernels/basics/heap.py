"""A binary heap of entries with the least key first, and sorting by means of it."""

from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.layout import Table
from daybefore._search.kernels.records.workspace import Entry


@inlined
def _swap(one: Entry, other: Entry) -> None:
    one.key, other.key = other.key, one.key
    one.number, other.number = other.number, one.number
    one.was_waiting, other.was_waiting = other.was_waiting, one.was_waiting


@kernel
def push(heap: Table[Entry], position: int) -> None:
    """Take the entry that stands right after a heap into it."""
    while position > 0 and heap[(position - 1) // 2].key > heap[position].key:
        _swap(heap[(position - 1) // 2], heap[position])
        position = (position - 1) // 2


@kernel
def pop(heap: Table[Entry], count: int) -> int:
    """Move the least of `count` entries to the end, out of the heap, and return its number."""
    last, position = count - 1, 0
    _swap(heap[0], heap[last])
    while 2 * position + 1 < last:
        child = 2 * position + 1
        child += child + 1 < last and heap[child + 1].key < heap[child].key
        if heap[position].key <= heap[child].key:
            break
        _swap(heap[position], heap[child])
        position = child
    return heap[last].number


@kernel
def sort_by_key(entries: Table[Entry], count: int) -> None:
    """Sort the first `count` entries, the least key first."""
    for position in range(count):
        push(entries, position)
    for left in range(count, 1, -1):
        pop(entries, left)
    for position in range(count // 2):
        _swap(entries[position], entries[count - 1 - position])

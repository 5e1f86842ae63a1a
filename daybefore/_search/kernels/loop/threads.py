"""More threads on one plan.

Most iterations are refused, and only the few others matter. So each further thread searches a
copy of the plan, and notes the random number that began each iteration that it kept. The main
thread begins with those, which mostly repeats the same changes in the real plan.
"""

from daybefore._search.kernels.basics.copying import copy_plan
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.compiler.pointers import (
    address_of,
    copy_bytes,
    row_address,
    row_size,
)
from daybefore._search.kernels.records.state import State


@kernel
def sync_thread(main: State, other: State) -> None:
    """Take another thread's finds, and give it the main thread's plan, prices and limits."""
    control = main.control
    for position in range(min(other.control.find_count, len(main.hints) - control.hint_count)):
        hint, find = main.hints[control.hint_count], other.finds[position]
        hint.random, hint.focus = find.random, find.focus
        control.hint_count += 1
    copy_plan(main, other)
    copy_bytes(address_of(other.absences, 0), address_of(main.absences, 0), 8 * len(main.absences))
    copy_bytes(row_address(other.settings), row_address(main.settings), row_size(main.settings))

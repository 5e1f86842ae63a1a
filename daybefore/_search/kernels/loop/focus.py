"""Where iterations begin.

A large plan does not fit the processor's cache. So the search stays in one part of the city for
a while, whose records are then at hand.
"""

from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import below, chance
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.loop.missing import urgency
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.state import State


@kernel
def move_focus(state: State) -> None:
    """Turn to another part of the city, if it is time to; often to one where a demand waits."""
    control, span = state.control, state.tuning.iterations_per_focus
    if span == 0 or control.iterations % span > 0:
        return
    if chance(state, state.tuning.waiting_focus_rate * urgency(state)):
        control.focus = state.waiting[below(state, control.waiting_count)]
    else:
        control.focus = below(state, state.shape.demands)


@kernel
def draw_seed(state: State) -> int:
    """The demand around which an iteration works."""
    if state.control.focus == NONE:
        return below(state, state.shape.demands)
    return neighbour(state, state.control.focus, below(state, state.shape.neighbours), False)

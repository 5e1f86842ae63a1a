"""The demands that are missing from the plan, and wait for another try."""

from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import below, chance
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import add_pending
from daybefore._search.kernels.editing.trips import is_served
from daybefore._search.kernels.insertion.recreate import absence_price
from daybefore._search.kernels.records.day import NEVER, NONE, TRUCK
from daybefore._search.kernels.records.plan import TRIPS
from daybefore._search.kernels.records.state import State


@kernel
def list_waiting(state: State) -> None:
    """List the demands that are missing from the plan, and might be served."""
    state.control.waiting_count = 0
    for demand in range(state.shape.demands):
        if not is_served(state, demand) and not state.demands[demand].hopeless:
            state.waiting[state.control.waiting_count] = demand
            state.control.waiting_count += 1


@kernel
def urgency(state: State) -> float:
    """How much of the search the waiting demands deserve: less where none can push another out."""
    if state.control.waiting_count == 0:
        return 0.0
    return 1.0 if state.settings.absence_price > 0 else 0.3


@kernel
def _take(state: State, position: int) -> None:
    """Move a waiting demand to the pending list, and credit its absence."""
    control, demand = state.control, state.waiting[position]
    control.waiting_count -= 1
    state.waiting[position] = state.waiting[control.waiting_count]
    add_pending(state, demand, True)
    control.ceiling += absence_price(state, demand) if state.settings.absence_price > 0 else NEVER


@kernel
def _take_in_focus(state: State, count: int) -> None:
    """Take only demands that this iteration's ruin can make room for."""
    width = state.shape.neighbours
    offset = below(state, width)
    for step in range(width):
        demand = neighbour(state, state.control.focus, (offset + step) % width, False)
        if state.control.pending_count < count and not is_served(state, demand):
            for position in range(state.control.waiting_count):
                if state.waiting[position] == demand:
                    _take(state, position)
                    break


@kernel
def draw_waiting(state: State) -> None:
    """Now and then, give a few waiting demands a try in this iteration."""
    control, tuning = state.control, state.tuning
    if control.waiting_count == 0 or not chance(state, tuning.waiting_seed_rate * urgency(state)):
        return
    many = state.shape.has_least_loads and chance(state, 0.02)
    count = control.waiting_count if many else 1 + below(state, tuning.waiting_per_iteration)
    if control.focus != NONE and not (many or chance(state, tuning.far_waiting_rate)):
        _take_in_focus(state, count)
        return
    for _ in range(min(count, control.waiting_count)):
        _take(state, below(state, control.waiting_count))


@kernel
def lacks_truck_trips(state: State) -> bool:
    """Whether some zone has fewer truck trips than `State.needed_trips`."""
    for zone in range(state.shape.zones):
        lacking = state.needed_trips[zone]
        for index in range(state.pools[TRIPS].used if lacking > 0 else 0):
            trip = state.trips[index]
            lacking -= trip.tier == TRUCK and state.stops[trip.loading].place == zone
        if lacking > 0:
            return True
    return False


@kernel
def return_waiting(state: State) -> None:
    """List again those pending demands that found no place, and count it against them."""
    control = state.control
    for position in range(control.pending_count):
        demand = state.pending[position].number
        if not is_served(state, demand):
            state.waiting[control.waiting_count] = demand
            control.waiting_count += 1
            state.absences[demand] += 1

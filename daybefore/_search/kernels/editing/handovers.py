"""Which truck stop brings or fetches each customer's freight, and the hand-overs that follow."""

from daybefore._search.kernels.basics.journal import edit, edit_stop, give_back, take
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.loads import add_load
from daybefore._search.kernels.editing.trips import transfer_stop
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import AHEAD, HANDOVERS, ROUTE_PINNED, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, drop_arcs


@kernel
def handover_between(state: State, freighter_stop: int, arrival: int) -> int:
    """The hand-over between a freighter's stop and a truck's arrival, or NONE."""
    index = state.stops[freighter_stop].first_handover
    while index != NONE and state.handovers[index].arrival != arrival:
        index = state.handovers[index].next
    return index


@kernel
def is_idle(state: State, arrival: Stop) -> bool:
    """Whether a truck's stop is there only because it is pinned, or the truck is on its way."""
    is_kept = state.vehicles[arrival.vehicle].pin >= ROUTE_PINNED or arrival.progress != AHEAD
    return arrival.first_handover == NONE and is_kept


@kernel
def _price_idleness(state: State, arrival: Stop, step: int) -> None:
    if is_idle(state, arrival):
        state.totals.cost += step * state.settings.idle_price


@kernel
def _add_handover(state: State, freighter_stop: int, arrival: int) -> int:
    index = take(state, state.handovers, HANDOVERS)
    handover = edit(state, state.handovers[index])
    freighter, truck = edit_stop(state, freighter_stop), edit_stop(state, arrival)
    _price_idleness(state, truck, -1)
    handover.freighter_stop, handover.arrival, handover.items = freighter_stop, arrival, 0
    handover.next, handover.next_of_arrival = freighter.first_handover, truck.first_handover
    freighter.first_handover = truck.first_handover = index
    constrain(state, freighter_stop)
    constrain(state, arrival)
    constrain(state, truck.next)
    return index


@kernel
def _drop_handover(state: State, index: int) -> None:
    handover = state.handovers[index]
    freighter, truck = edit_stop(state, handover.freighter_stop), edit_stop(state, handover.arrival)
    if freighter.first_handover == index:
        freighter.first_handover = handover.next
    else:
        other = state.handovers[freighter.first_handover]
        while other.next != index:
            other = state.handovers[other.next]
        edit(state, other).next = handover.next
    if truck.first_handover == index:
        truck.first_handover = handover.next_of_arrival
    else:
        other = state.handovers[truck.first_handover]
        while other.next_of_arrival != index:
            other = state.handovers[other.next_of_arrival]
        edit(state, other).next_of_arrival = handover.next_of_arrival
    _price_idleness(state, truck, 1)
    if state.shape.has_forecast:
        constrain(state, handover.freighter_stop)
        constrain(state, truck.next)
    drop_arcs(state, handover.freighter_stop, handover.arrival)
    drop_arcs(state, handover.freighter_stop, truck.next)
    give_back(state, handover, index, HANDOVERS)


@kernel
def assign_truck(state: State, customer: int, arrival: int) -> None:
    """Have a truck stop bring a customer's freight, or fetch it."""
    stop = edit_stop(state, customer)
    stop.truck_stop = arrival
    index = handover_between(state, transfer_stop(state, stop), arrival)
    if index == NONE:
        index = _add_handover(state, transfer_stop(state, stop), arrival)
    edit(state, state.handovers[index]).items += 1
    add_load(state, arrival, stop.demand, stop.pieces)


@kernel
def unassign_truck(state: State, customer: int) -> int:
    """Take a customer's freight off its truck. Returns the truck's stop, which may be empty now."""
    stop = edit_stop(state, customer)
    arrival, stop.truck_stop = stop.truck_stop, NONE
    index = handover_between(state, transfer_stop(state, stop), arrival)
    handover = edit(state, state.handovers[index])
    handover.items -= 1
    if handover.items == 0:
        _drop_handover(state, index)
    add_load(state, arrival, stop.demand, -stop.pieces)
    return arrival

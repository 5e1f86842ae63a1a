"""Which truck stop brings each customer's freight, and the handovers that this implies."""

from daybefore._search.kernels.basics.journal import edit, edit_stop, give_back, take
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.loads import add_load
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import HANDOVERS, ROUTE_PINNED, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, drop_arcs


@kernel
def handover_between(state: State, loading: int, arrival: int) -> int:
    """The link between a freighter's loading and a truck's arrival, or NONE."""
    index = state.stops[loading].first_handover
    while index != NONE and state.handovers[index].arrival != arrival:
        index = state.handovers[index].next
    return index


@kernel
def is_idle(state: State, arrival: Stop) -> bool:
    """Whether a truck's stop is there only because it is pinned."""
    return arrival.first_handover == NONE and state.vehicles[arrival.vehicle].pin >= ROUTE_PINNED


@kernel
def _price_idleness(state: State, arrival: Stop, step: int) -> None:
    if is_idle(state, arrival):
        state.totals.cost += step * state.settings.idle_price


@kernel
def _new_link(state: State, loading: int, arrival: int) -> int:
    index = take(state, state.handovers, HANDOVERS)
    link = edit(state, state.handovers[index])
    freighter, truck = edit_stop(state, loading), edit_stop(state, arrival)
    _price_idleness(state, truck, -1)
    link.loading, link.arrival, link.items = loading, arrival, 0
    link.next, link.next_of_arrival = freighter.first_handover, truck.first_handover
    freighter.first_handover = truck.first_handover = index
    constrain(state, loading)
    constrain(state, arrival)
    constrain(state, truck.next)
    return index


@kernel
def _drop_link(state: State, index: int) -> None:
    link = state.handovers[index]
    freighter, truck = edit_stop(state, link.loading), edit_stop(state, link.arrival)
    if freighter.first_handover == index:
        freighter.first_handover = link.next
    else:
        other = state.handovers[freighter.first_handover]
        while other.next != index:
            other = state.handovers[other.next]
        edit(state, other).next = link.next
    if truck.first_handover == index:
        truck.first_handover = link.next_of_arrival
    else:
        other = state.handovers[truck.first_handover]
        while other.next_of_arrival != index:
            other = state.handovers[other.next_of_arrival]
        edit(state, other).next_of_arrival = link.next_of_arrival
    _price_idleness(state, truck, 1)
    drop_arcs(state, link.loading, link.arrival)
    drop_arcs(state, link.loading, truck.next)
    give_back(state, link, index, HANDOVERS)


@kernel
def feed(state: State, customer: int, arrival: int) -> None:
    """Have a truck stop bring a customer's freight."""
    stop = edit_stop(state, customer)
    stop.feed = arrival
    loading = state.trips[stop.trip].loading
    index = handover_between(state, loading, arrival)
    if index == NONE:
        index = _new_link(state, loading, arrival)
    edit(state, state.handovers[index]).items += 1
    add_load(state, state.stops[arrival].trip, stop.demand, stop.pieces)


@kernel
def unfeed(state: State, customer: int) -> int:
    """Take a customer's freight off its truck. Returns the truck's stop, which may be empty now."""
    stop = edit_stop(state, customer)
    arrival, stop.feed = stop.feed, NONE
    index = handover_between(state, state.trips[stop.trip].loading, arrival)
    link = edit(state, state.handovers[index])
    link.items -= 1
    if link.items == 0:
        _drop_link(state, index)
    add_load(state, state.stops[arrival].trip, stop.demand, -stop.pieces)
    return arrival

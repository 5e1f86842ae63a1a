"""Which truck stop brings each customer's freight, and the links that this implies."""

from daybefore._search.kernels.day import NONE
from daybefore._search.kernels.freight import add_load
from daybefore._search.kernels.jit import kernel
from daybefore._search.kernels.journal import edit, edit_stop, give_back, take
from daybefore._search.kernels.plan import LINKS, ROUTE_PINNED, Stop
from daybefore._search.kernels.state import State
from daybefore._search.kernels.timing import sever, stir


@kernel
def link_between(state: State, loading: int, arrival: int) -> int:
    """The link between a freighter's loading and a truck's arrival, or NONE."""
    index = state.stops[loading].first_link
    while index != NONE and state.links[index].arrival != arrival:
        index = state.links[index].next
    return index


@kernel
def is_idle(state: State, arrival: Stop) -> bool:
    """Whether a truck's stop is there only because it is pinned."""
    return arrival.first_link == NONE and state.vehicles[arrival.vehicle].pin >= ROUTE_PINNED


@kernel
def _price_idleness(state: State, arrival: Stop, step: int) -> None:
    if is_idle(state, arrival):
        state.totals.cost += step * state.orders.idle_price


@kernel
def _new_link(state: State, loading: int, arrival: int) -> int:
    index = take(state, state.links, LINKS)
    link = edit(state, state.links[index])
    freighter, truck = edit_stop(state, loading), edit_stop(state, arrival)
    _price_idleness(state, truck, -1)
    link.loading, link.arrival, link.items = loading, arrival, 0
    link.next, link.next_of_arrival = freighter.first_link, truck.first_link
    freighter.first_link = truck.first_link = index
    stir(state, loading)
    stir(state, arrival)
    stir(state, truck.next)
    return index


@kernel
def _drop_link(state: State, index: int) -> None:
    link = state.links[index]
    freighter, truck = edit_stop(state, link.loading), edit_stop(state, link.arrival)
    if freighter.first_link == index:
        freighter.first_link = link.next
    else:
        other = state.links[freighter.first_link]
        while other.next != index:
            other = state.links[other.next]
        edit(state, other).next = link.next
    if truck.first_link == index:
        truck.first_link = link.next_of_arrival
    else:
        other = state.links[truck.first_link]
        while other.next_of_arrival != index:
            other = state.links[other.next_of_arrival]
        edit(state, other).next_of_arrival = link.next_of_arrival
    _price_idleness(state, truck, 1)
    sever(state, link.loading, link.arrival)
    sever(state, link.loading, truck.next)
    give_back(state, link, index, LINKS)


@kernel
def feed(state: State, customer: int, arrival: int) -> None:
    """Have a truck stop bring a customer's freight."""
    stop = edit_stop(state, customer)
    stop.feed = arrival
    loading = state.trips[stop.trip].loading
    index = link_between(state, loading, arrival)
    if index == NONE:
        index = _new_link(state, loading, arrival)
    edit(state, state.links[index]).items += 1
    add_load(state, state.stops[arrival].trip, stop.demand, stop.pieces)


@kernel
def unfeed(state: State, customer: int) -> int:
    """Take a customer's freight off its truck. Returns the truck's stop, which may be empty now."""
    stop = edit_stop(state, customer)
    arrival, stop.feed = stop.feed, NONE
    index = link_between(state, state.trips[stop.trip].loading, arrival)
    link = edit(state, state.links[index])
    link.items -= 1
    if link.items == 0:
        _drop_link(state, index)
    add_load(state, state.stops[arrival].trip, stop.demand, -stop.pieces)
    return arrival

"""Swapping the tails of two freighter trips (2-opt*), which strings are too short to do."""

from daybefore._search.kernels.basics.journal import edit_stop
from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import uniform
from daybefore._search.kernels.basics.travel import distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import choose_tail
from daybefore._search.kernels.editing.loads import (
    add_load,
    capacity,
    load_of,
    pieces_that_fit,
    recount_release,
)
from daybefore._search.kernels.editing.removal import drop_waits_around, prune_trip
from daybefore._search.kernels.editing.stops import give_to, join, type_of
from daybefore._search.kernels.editing.trips import add_unloading, last_customer
from daybefore._search.kernels.editing.vehicles import may_call
from daybefore._search.kernels.moves.sourcing import detach_chosen, is_open_trip, may_pass
from daybefore._search.kernels.records.day import FREIGHTER, NEVER, NONE, TOLERANCE_S
from daybefore._search.kernels.records.plan import CUSTOMER, EARLIEST, LATEST, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import drop_arcs

_PARTNERS = 24


@kernel
def _tail_price(state: State, own: Stop, other: Stop) -> float:
    """What a trip pays more if it goes on after `own` with what follows `other` in its trip."""
    kind, first = type_of(state, own), state.stops[other.next]
    then = state.stops[state.stops[last_customer(state, state.trips[own.trip])].next]
    metres, place = -then.metres, own.place
    if state.stops[own.next].kind == CUSTOMER:
        metres -= state.stops[own.next].metres
    if first.kind == CUSTOMER:
        joint, seconds = distant_leg(state, kind, own.place, first.place)
        if own.at[EARLIEST] + own.work + seconds > first.at[LATEST] + TOLERANCE_S:
            return NEVER
        metres += joint
        place = state.stops[last_customer(state, state.trips[other.trip])].place
    return (metres + distant_leg(state, kind, place, then.place)[0]) * kind.per_metre


@kernel
def _tail_deliveries(state: State, stop: Stop, unit: int) -> float:
    size = 0.0
    while state.stops[stop.next].kind == CUSTOMER:
        stop = state.stops[stop.next]
        if not (state.shape.has_pickups and state.demands[stop.demand].is_pickup):
            size += stop.pieces * state.piece_sizes[stop.demand * state.shape.units + unit]
    return size


@kernel
def _deliveries_fit(state: State, one: Stop, other: Stop) -> bool:
    for unit in range(state.shape.units):
        more = _tail_deliveries(state, other, unit) - _tail_deliveries(state, one, unit)
        taker = one if more > 0 else other
        room = capacity(state, state.vehicles[taker.vehicle].type, unit)
        if load_of(state, taker.trip, False, unit) + abs(more) > room:
            return False
    return True


@kernel
def _best_partner(state: State, seed: int) -> int:
    """The stop of another trip after which to cut, so that a neighbour follows the seed."""
    own, best, best_price = state.stops[seed], NONE, NEVER / 2
    for step in range(1, min(state.shape.neighbours, _PARTNERS)):
        near = state.stops[neighbour(state, seed, step, True)]
        if near.kind != CUSTOMER or near.vehicle == own.vehicle:
            continue
        other = state.stops[near.prev]
        price = _tail_price(state, own, other) + _tail_price(state, other, own)
        price += 4 * state.settings.temperature * uniform(state)
        if price < best_price and _deliveries_fit(state, own, other):
            best, best_price = near.prev, price
    return best


@kernel
def _unloading_site(state: State, taker: Stop, giver: Stop) -> int:
    """Where a trip would unload the pickups of another's tail, or NONE if that trip has none."""
    own, other = state.trips[taker.trip].unloading, state.trips[giver.trip].unloading
    return NONE if other == NONE else state.stops[other if own == NONE else own].place


@kernel
def _may_give_tail(state: State, giver: Stop, taker: Stop) -> bool:
    stop, site = state.stops[giver.next], _unloading_site(state, taker, giver)
    while stop.kind == CUSTOMER:
        if state.demands[stop.demand].pinned_vehicle[FREIGHTER] != NONE:
            return False
        stop = state.stops[stop.next]
    if site != NONE and not (
        may_call(state, state.vehicles[taker.vehicle].type, site)
        and may_pass(state, giver.next, site, True)
    ):
        return False
    site = state.stops[state.trips[taker.trip].loading].place
    return is_open_trip(state, giver) and may_pass(state, giver.next, site, False)


@kernel
def _cut_tail(state: State, index: int) -> tuple[int, int]:
    """Unload what follows a stop in its trip. Returns that tail's first stop, and the one after."""
    choose_tail(state, index)
    detach_chosen(state)
    first = then = state.stops[index].next
    drop_arcs(state, index, first)
    while state.stops[then].kind == CUSTOMER:
        stop = state.stops[then]
        add_load(state, then, stop.demand, -stop.pieces)
        if state.stops[stop.next].kind != CUSTOMER:
            drop_arcs(state, then, stop.next)
        then = stop.next
    return (NONE if first == then else first), then


@kernel
def _graft(state: State, after: int, index: int, then: int) -> bool:
    """Put a tail between two stops. False if its freight does not suit the trip."""
    trip, type_index = state.stops[after].trip, state.vehicles[state.stops[after].vehicle].type
    while index != NONE and state.stops[index].kind == CUSTOMER:
        stop = edit_stop(state, index)
        if pieces_that_fit(state, type_index, trip, stop.demand, stop.pieces) < stop.pieces:
            return False
        stop.trip = trip
        give_to(state, index, after)
        add_load(state, index, stop.demand, stop.pieces)
        after, index = index, stop.next
    join(state, after, then)
    return True


@kernel
def _close_trip(state: State, index: int, unloading_site: int) -> None:
    recount_release(state, index)
    if state.trips[index].pickups > 0 and state.trips[index].unloading == NONE:
        add_unloading(state, index, unloading_site)
    prune_trip(state, index)


@kernel
def swap_tails(state: State, seed: int) -> bool:
    """Swap what follows the seed in its trip for the tail of a neighbour's trip."""
    partner = _best_partner(state, seed)
    if partner == NONE:
        return False
    one, other = state.stops[seed], state.stops[partner]
    if not (_may_give_tail(state, one, other) and _may_give_tail(state, other, one)):
        return False
    sites = (_unloading_site(state, one, other), _unloading_site(state, other, one))
    drop_waits_around(state, one.trip)
    drop_waits_around(state, other.trip)
    own_tail, own_then = _cut_tail(state, seed)
    other_tail, other_then = _cut_tail(state, partner)
    if not (
        _graft(state, seed, other_tail, own_then) and _graft(state, partner, own_tail, other_then)
    ):
        return False
    _close_trip(state, one.trip, sites[0])
    _close_trip(state, other.trip, sites[1])
    return True

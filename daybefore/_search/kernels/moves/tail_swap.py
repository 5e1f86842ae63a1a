"""Swapping the tails of two freighter trips (2-opt*), which strings are too short to do."""

from daybefore._search.kernels.basics.random_numbers import uniform
from daybefore._search.kernels.basics.travel import distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.loads import (
    add_load,
    pieces_that_fit,
    recount_release,
    room_left,
)
from daybefore._search.kernels.editing.removal import choose_trip, drop_rests_around, remove_trip
from daybefore._search.kernels.editing.stops import enter, join, type_of, withdraw
from daybefore._search.kernels.moves.sourcing import detach_chosen, may_load_from
from daybefore._search.kernels.moves.strings import neighbour
from daybefore._search.kernels.records.day import (
    FREIGHTER,
    NEVER,
    NONE,
    SIZE_TOLERANCE,
    TOLERANCE_S,
)
from daybefore._search.kernels.records.plan import CUSTOMER, DAY_PINNED, EARLIEST, LATEST, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import drop_arcs

_PARTNERS = 24


@kernel
def _tail_price(state: State, own: Stop, other: Stop) -> float:
    """What a trip pays more if it goes on after `own` with what follows `other` in its trip."""
    kind, first = type_of(state, own), state.stops[other.next]
    then = state.stops[state.stops[state.trips[own.trip].last].next]
    metres, place = -then.metres, own.place
    if state.stops[own.next].kind == CUSTOMER:
        metres -= state.stops[own.next].metres
    if first.kind == CUSTOMER:
        joint, seconds = distant_leg(state, kind, own.place, first.place)
        if own.at[EARLIEST] + own.work + seconds > first.at[LATEST] + TOLERANCE_S:
            return NEVER
        metres, place = metres + joint, state.stops[state.trips[other.trip].last].place
    return (metres + distant_leg(state, kind, place, then.place)[0]) * kind.per_metre


@kernel
def _tail_size(state: State, stop: Stop, unit: int) -> float:
    size = 0.0
    while state.stops[stop.next].kind == CUSTOMER:
        stop = state.stops[stop.next]
        size += stop.pieces * state.piece_sizes[stop.demand * state.shape.units + unit]
    return size


@kernel
def _sizes_fit(state: State, one: Stop, other: Stop) -> bool:
    for unit in range(state.shape.units):
        more = _tail_size(state, other, unit) - _tail_size(state, one, unit)
        taker = one if more > 0 else other
        room = room_left(state, state.vehicles[taker.vehicle].type, taker.trip, unit)
        if abs(more) > room + SIZE_TOLERANCE:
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
        if price < best_price and _sizes_fit(state, own, other):
            best, best_price = near.prev, price
    return best


@kernel
def _may_give_tail(state: State, giver: Stop, taker: Stop) -> bool:
    if state.vehicles[giver.vehicle].pin == DAY_PINNED:
        return False
    stop = state.stops[giver.next]
    while stop.kind == CUSTOMER:
        if state.demands[stop.demand].pinned_vehicle[FREIGHTER] != NONE:
            return False
        stop = state.stops[stop.next]
    return may_load_from(state, giver.next, state.stops[state.trips[taker.trip].loading].place)


@kernel
def _cut_tail(state: State, index: int) -> tuple[int, int]:
    """Unload what follows a stop in its trip. Returns that tail's first stop, and the one after."""
    choose_trip(state, index, NONE)
    detach_chosen(state)
    trip, first = state.stops[index].trip, state.stops[index].next
    drop_arcs(state, index, first)
    then = first
    while state.stops[then].kind == CUSTOMER:
        stop = state.stops[then]
        add_load(state, trip, stop.demand, -stop.pieces)
        if state.stops[stop.next].kind != CUSTOMER:
            drop_arcs(state, then, stop.next)
        then = stop.next
    return (NONE if first == then else first), then


@kernel
def _graft(state: State, after: int, index: int, then: int) -> bool:
    """Put a tail between two stops. False if its freight does not suit the trip."""
    trip, owner = state.stops[after].trip, state.stops[after].vehicle
    type_index = state.vehicles[owner].type
    while index != NONE and state.stops[index].kind == CUSTOMER:
        stop = state.stops[index]
        if pieces_that_fit(state, type_index, trip, stop.demand, stop.pieces) < stop.pieces:
            return False
        withdraw(state, index)
        stop.vehicle, stop.trip = owner, trip
        enter(state, index)
        join(state, after, index)
        add_load(state, trip, stop.demand, stop.pieces)
        after, index = index, stop.next
    join(state, after, then)
    return True


@kernel
def cross_trips(state: State, seed: int) -> bool:
    """Swap what follows the seed in its trip for the tail of a neighbour's trip."""
    partner = _best_partner(state, seed)
    if partner == NONE:
        return False
    one, other = state.stops[seed], state.stops[partner]
    if not (_may_give_tail(state, one, other) and _may_give_tail(state, other, one)):
        return False
    drop_rests_around(state, one.trip)
    drop_rests_around(state, other.trip)
    own_tail, own_then = _cut_tail(state, seed)
    other_tail, other_then = _cut_tail(state, partner)
    if not (
        _graft(state, seed, other_tail, own_then) and _graft(state, partner, own_tail, other_then)
    ):
        return False
    recount_release(state, one.trip)
    recount_release(state, other.trip)
    if state.trips[other.trip].items == 0:
        remove_trip(state, other.trip)
    return True

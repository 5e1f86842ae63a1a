"""Moves of whole trips between vehicles: moving one, swapping two, or swapping the days' tails.

A run is a vehicle's stops after one boundary between trips, up to and including another. It is
named by those two stops, and is empty where they are the same.
"""

from daybefore._search.kernels.basics.journal import edit, edit_stop
from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import below, chance, uniform
from daybefore._search.kernels.basics.travel import arrival, distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import choose_visit
from daybefore._search.kernels.editing.loads import may_carry, measure_shortfall, within_capacity
from daybefore._search.kernels.editing.removal import drop_wait_after
from daybefore._search.kernels.editing.stops import give_to, join, type_of
from daybefore._search.kernels.editing.trips import next_trip_boundary
from daybefore._search.kernels.editing.vehicles import (
    count_homes,
    follow_trips,
    homes_of,
    is_available,
    may_call,
    may_end,
    may_start,
    new_vehicle,
)
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    FREIGHTER,
    NEVER,
    NONE,
    TOLERANCE_S,
    TRUCK,
)
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    END,
    LOADING,
    START,
    UNPINNED,
    VEHICLES,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import room_after
from daybefore._search.kernels.time_bounds.propagation import drop_arcs


@kernel
def _suits(state: State, type_index: int, stop: Stop, index: int) -> bool:
    """Whether a vehicle of another type could make a stop."""
    if stop.kind == CUSTOMER:
        return may_carry(state, type_index, stop.demand)
    if stop.kind == LOADING and not (
        within_capacity(state, type_index, stop.trip)
        and state.trips[stop.trip].visits <= state.types[type_index].max_stops
    ):
        return False
    suits = may_call(state, type_index, stop.place)
    if stop.kind == ARRIVAL:
        choose_visit(state, index)
        for position in range(state.control.chosen_count):
            demand = state.stops[state.chosen[position]].demand
            suits = suits and may_carry(state, type_index, demand)
        state.control.chosen_count = 0
    return suits


@kernel
def _adopt(state: State, after: int, first: int, last: int, then: int) -> bool:
    """Put the stops from `first` to `last`, or none if `first` is NONE, between two others."""
    owner = state.stops[after].vehicle
    vehicle, suits = edit(state, state.vehicles[owner]), True
    while first != NONE:
        stop = edit_stop(state, first)
        giver, following = edit(state, state.vehicles[stop.vehicle]), stop.next
        is_kin = state.types[giver.type].family == state.types[vehicle.type].family
        suits = suits and (is_kin or _suits(state, vehicle.type, stop, first))
        give_to(state, first, after)
        if stop.kind == LOADING:
            giver.trips, vehicle.trips = giver.trips - 1, vehicle.trips + 1
            state.totals.cost += (
                state.types[vehicle.type].per_trip - state.types[giver.type].per_trip
            )
            measure_shortfall(state, stop.trip)
        after, first = first, NONE if first == last else following
    join(state, after, then)
    return suits


@kernel
def _swap_runs(state: State, one: tuple[int, int], other: tuple[int, int]) -> bool:
    firsts = (
        NONE if one[0] == one[1] else state.stops[one[0]].next,
        NONE if other[0] == other[1] else state.stops[other[0]].next,
    )
    thens = (state.stops[one[1]].next, state.stops[other[1]].next)
    owners = (state.stops[one[0]].vehicle, state.stops[other[0]].vehicle)
    for index in (one[0], one[1], other[0], other[1]):
        drop_arcs(state, index, state.stops[index].next)
    if not _adopt(state, one[0], firsts[1], other[1], thens[0]):
        return False
    if not _adopt(state, other[0], firsts[0], one[1], thens[1]):
        return False
    for owner in owners:
        vehicle = state.vehicles[owner]
        index = vehicle.start
        while index != NONE:
            drop_wait_after(state, index)
            index = next_trip_boundary(state, index)
        if vehicle.trips > state.types[vehicle.type].max_trips:
            return False
    for owner in owners:
        follow_trips(state, owner)
    return True


@kernel
def _joint_price(state: State, first: int, second: int, owner: int) -> float:
    """What driving from one stop to another costs, or NEVER if their times rule it out."""
    before, after, kind = (
        state.stops[first],
        state.stops[second],
        state.types[state.vehicles[owner].type],
    )
    if before.kind == START and after.kind == END:
        return -kind.fixed
    if before.kind == START and kind.tier == TRUCK and kind.home == NONE:
        return 0.0
    metres, seconds = distant_leg(state, kind, before.place, after.place)
    ready, deadline = room_after(state, before)[0], room_after(state, state.stops[after.prev])[1]
    if arrival(state, kind, (before.place, after.place), seconds, ready) > deadline + TOLERANCE_S:
        return NEVER
    return metres * kind.per_metre


@kernel
def _hosting_price(state: State, host: tuple[int, int], guest: tuple[int, int]) -> float:
    """What one run's vehicle pays more for its joints, if it drives another run instead."""
    before, then = state.stops[host[0]], state.stops[host[1]].next
    old = state.stops[before.next].metres + (state.stops[then].metres if host[0] != host[1] else 0)
    price = -old * type_of(state, before).per_metre
    if guest[0] == guest[1]:
        return price + _joint_price(state, host[0], then, before.vehicle)
    price += _joint_price(state, host[0], state.stops[guest[0]].next, before.vehicle)
    return price + _joint_price(state, guest[1], then, before.vehicle)


@kernel
def _best_partner(
    state: State, run: tuple[int, int], other: int, tails: bool
) -> tuple[int, int, float]:
    """The run of another vehicle that is cheapest to swap with, and a noisy price."""
    vehicle = state.vehicles[other]
    best_first, best_last, best_price = NONE, NONE, NEVER / 2
    index = vehicle.start
    while index != NONE:
        following = next_trip_boundary(state, index)
        for variant in range(1 if tails or following == NONE else 2):
            last = state.stops[vehicle.end].prev if tails else (following if variant else index)
            own = state.stops[run[0]]
            both_whole = tails and index == vehicle.start and own.kind == START
            both_whole = both_whole and state.vehicles[own.vehicle].type == vehicle.type
            if both_whole or (index == last and run[0] == run[1]):
                continue
            price = _hosting_price(state, run, (index, last)) + _hosting_price(
                state, (index, last), run
            )
            price += 4 * state.settings.temperature * uniform(state)
            if price < best_price:
                best_first, best_last, best_price = index, last, price
        index = following
    return best_first, best_last, best_price


@kernel
def carrier_of(state: State, customer: int, tier: int) -> int:
    """A stop of the truck or the freighter that carries a customer's freight, or NONE."""
    stop = state.stops[customer]
    if stop.kind != CUSTOMER:
        return NONE
    return customer if tier == FREIGHTER else stop.truck_stop


@kernel
def draw_vehicle(state: State, seed: int, tier: int) -> int:
    """A vehicle of a tier that serves a seed's neighbour, or one at random; or NONE."""
    if chance(state, 0.7):
        near = neighbour(state, seed, below(state, state.shape.neighbours), False)
        stop = carrier_of(state, near, tier)
        return NONE if stop == NONE else state.stops[stop].vehicle
    index = below(state, state.pools[VEHICLES].used)
    vehicle = state.vehicles[index]
    return index if vehicle.used and state.types[vehicle.type].tier == tier else NONE


@kernel
def _exchange_trips(state: State, seed: int, tier: int) -> bool:
    """Swap the seed's trip, or its day's tail, for the cheapest run of some other vehicles."""
    stop = carrier_of(state, seed, tier)
    if stop == NONE or state.vehicles[state.stops[stop].vehicle].pin != UNPINNED:
        return False
    trip, owner = state.trips[state.stops[stop].trip], state.stops[stop].vehicle
    run, tails = (state.stops[trip.loading].prev, trip.last), chance(state, 0.5)
    if tails:
        run = (run[below(state, 2)], state.stops[state.vehicles[owner].end].prev)
    partner, best_price = (NONE, NONE), NEVER / 2
    for _ in range(1 + below(state, 6)):
        other = draw_vehicle(state, seed, tier)
        if other != NONE and other != owner and state.vehicles[other].pin == UNPINNED:
            first, last, price = _best_partner(state, run, other, tails)
            if price < best_price:
                partner, best_price = (first, last), price
    return partner[0] != NONE and _swap_runs(state, run, partner)


@kernel
def exchange_freighter_trips(state: State, seed: int) -> bool:
    """Move trips between the seed's freighter and another."""
    return _exchange_trips(state, seed, FREIGHTER)


@kernel
def exchange_truck_trips(state: State, seed: int) -> bool:
    """Move trips between the seed's truck and another."""
    return _exchange_trips(state, seed, TRUCK)


@kernel
def draw_tier(state: State, seed: int) -> int:
    """One of the tiers that the seed's freight travels on."""
    return below(state, 2) if state.stops[seed].truck_stop != NONE else FREIGHTER


@kernel
def _home_for(state: State, type_index: int, preferred: int) -> int:
    first, last = homes_of(state, state.types[type_index].tier)
    for step in range(last - first):
        site = first + (preferred - first + step) % (last - first)
        if may_start(state, type_index, site) and may_end(state, type_index, site):
            return site
    return NONE


@kernel
def change_type(state: State, seed: int) -> bool:
    """Hand the day of the seed's truck or freighter, or its tail, to a new one of any type."""
    tier = draw_tier(state, seed)
    stop, type_index = carrier_of(state, seed, tier), below(state, len(state.types))
    while state.types[type_index].tier != tier:
        type_index = (type_index + 1) % len(state.types)
    old = state.vehicles[state.stops[stop].vehicle]
    first = old.start
    if state.totals.vehicles[tier] < state.settings.vehicle_cap[tier] and chance(state, 0.2):
        first = state.stops[state.trips[state.stops[stop].trip].loading].prev
    whole = first == old.start
    if old.pin != UNPINNED or (whole and type_index == old.type):
        return False
    returns = state.stops[old.start].place == state.stops[old.end].place
    leaves_room = whole and (returns or state.types[old.type].ends_at == ENDS_ANYWHERE)
    count_homes(state, old, -int(leaves_room))
    home = _home_for(state, type_index, state.stops[old.start].place)
    has_one = is_available(state, type_index)
    count_homes(state, old, int(leaves_room))
    if home == NONE or not has_one:
        return False
    start = state.vehicles[new_vehicle(state, type_index, home, home)].start
    return _swap_runs(state, (first, state.stops[old.end].prev), (start, start))

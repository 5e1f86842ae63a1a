"""Moves that keep the deliveries, and change how freight reaches them."""

from daybefore._search.kernels.basics.journal import edit, edit_stop
from daybefore._search.kernels.basics.random_numbers import below, chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.loads import add_load, recount_release
from daybefore._search.kernels.editing.removal import (
    add_pending,
    choose_trip,
    choose_visit,
    detach,
    drop_rests_around,
    remove_demand,
)
from daybefore._search.kernels.editing.stops import move_to, type_of
from daybefore._search.kernels.editing.trips import add_trip
from daybefore._search.kernels.editing.vehicles import drive_price, may_call, set_homes
from daybefore._search.kernels.insertion.best_first import insert_feed
from daybefore._search.kernels.insertion.recreate import headroom, sort_by_key
from daybefore._search.kernels.moves.homes import best_depots
from daybefore._search.kernels.moves.strings import neighbour
from daybefore._search.kernels.records.day import NEVER, NONE, SATELLITE, TRUCK
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER, DAY_PINNED, EARLIEST, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import retime


@kernel
def _is_tied_to_feed(state: State, stop: Stop) -> bool:
    is_split = state.stops[stop.demand].sibling != NONE
    return (is_split and state.shape.one_truck_stop) or state.demands[
        stop.demand
    ].pinned_truck_stop != NONE


@kernel
def detach_chosen(state: State) -> None:
    """Take the chosen customers' freight off its trucks, and list them to be fed again."""
    control = state.control
    for position in range(control.chosen_count):
        index = state.chosen[position]
        if not _is_tied_to_feed(state, state.stops[index]) and control.unfed_count < len(
            state.unfed
        ):
            detach(state, index)
            state.unfed[control.unfed_count].number = index
            control.unfed_count += 1
    control.chosen_count = 0


@kernel
def _needs_feed(state: State, stop: Stop) -> bool:
    if stop.kind != CUSTOMER or stop.feed != NONE:
        return False
    return state.sites[state.stops[state.trips[stop.trip].loading].place].kind == SATELLITE


@kernel
def _order_unfed(state: State) -> None:
    """Sort by trip at random, by satellite at random, by loading time, or by size."""
    order, salt = below(state, 5), 1 + below(state, 1000)
    for position in range(state.control.unfed_count):
        entry = state.unfed[position]
        stop = state.stops[entry.number]
        loading, bulk = state.stops[state.trips[stop.trip].loading], state.demands[stop.demand].bulk
        if order < 2:
            entry.key = (
                stop.trip if order == 0 else loading.place
            ) * salt * 0.618034 % 1 - 1e-6 * bulk
        elif order < 4:
            entry.key = loading.at[EARLIEST] * (1 if order == 2 else -1)
        else:
            entry.key = -bulk * (1 + 0.2 * uniform(state))
    sort_by_key(state.unfed, state.control.unfed_count)


@kernel
def feed_again(state: State) -> bool:
    """Find a truck for each unfed customer. A few that find none join the pending demands."""
    control, failures = state.control, 0
    _order_unfed(state)
    for position in range(control.unfed_count):
        index = state.unfed[position].number
        stop, limit = state.stops[index], headroom(state)
        if not _needs_feed(state, stop) or insert_feed(state, index, limit):
            continue
        demand, failures = stop.demand, failures + 1
        if failures > state.tuning.mean_removed or state.demands[demand].locked:
            return False
        remove_demand(state, demand)
        add_pending(state, demand, False)
        if not retime(state):
            return False
    return True


@kernel
def _choose_truck_trip(state: State, trip: int) -> None:
    visit = state.stops[state.trips[trip].loading].next
    while state.stops[visit].kind == ARRIVAL:
        choose_visit(state, visit)
        visit = state.stops[state.stops[visit].next].next


@kernel
def _detach_light_trip(state: State, site: int) -> None:
    """Empty one of the lighter truck trips that call at a site, for the others to absorb."""
    index, best, best_items = state.site_use[site].first_visit[TRUCK], NONE, NEVER
    while index != NONE:
        items = state.trips[state.stops[index].trip].items * (1 + uniform(state))
        if items < best_items:
            best, best_items = state.stops[index].trip, items
        index = state.stops[index].next_here
    if best != NONE and state.trips[best].items < 4 * state.tuning.mean_removed:
        _choose_truck_trip(state, best)
        detach_chosen(state)


@kernel
def detach_trucks(state: State, seed: int) -> bool:
    """Empty a few truck stops that feed a seed's neighbours, or those stops' whole trips."""
    whole_trips, by_time = chance(state, 0.5), chance(state, 0.5)
    left = 1 + below(state, 3)
    state.control.scan += 1
    for step in range(state.shape.neighbours):
        stop = state.stops[neighbour(state, seed, step, by_time)]
        if stop.kind != CUSTOMER or stop.feed == NONE or (step > 0 and chance(state, 0.5)):
            continue
        visit, trip = stop.feed, state.stops[stop.feed].trip
        if state.trip_marks[trip] == state.control.scan:
            continue
        state.trip_marks[trip] = state.control.scan
        if whole_trips:
            _choose_truck_trip(state, trip)
        else:
            choose_visit(state, visit)
        left -= 1
        if left == 0:
            break
    detach_chosen(state)
    return state.control.unfed_count > 0


@kernel
def may_load_from(state: State, first: int, site: int) -> bool:
    """Whether a customer stop, and the rest of its trip, could be loaded afresh at a site."""
    stop = state.stops[first]
    vehicle = state.vehicles[stop.vehicle]
    if vehicle.pin == DAY_PINNED or not may_call(state, vehicle.type, site):
        return False
    while stop.kind == CUSTOMER:
        if (
            _is_tied_to_feed(state, stop)
            or not state.passes[stop.demand * state.shape.sites + site]
        ):
            return False
        stop = state.stops[stop.next]
    return True


@kernel
def _pick_source(state: State, first: int, origin: int, shunned: int) -> int:
    """A site, other than `shunned`, to load at between a place and a customer: a near one."""
    stop = state.stops[first]
    demand, kind = state.demands[stop.demand], type_of(state, stop)
    best, best_price = NONE, NEVER
    for source in range(min(demand.source_count, state.tuning.sources_scanned)):
        site = state.sources[demand.first_source + source]
        price = drive_price(state, kind, origin, site) + drive_price(state, kind, site, stop.place)
        price *= 1 + uniform(state)
        if site != shunned and price < best_price and may_load_from(state, first, site):
            best, best_price = site, price
    return best


@kernel
def _move_loading(state: State, trip: int, site: int) -> None:
    loading = state.trips[trip].loading
    choose_trip(state, loading, NONE)
    detach_chosen(state)
    drop_rests_around(state, trip)
    move_to(state, loading, site)
    recount_release(state, trip)
    if state.vehicles[state.stops[loading].vehicle].trips == 1:
        start, end = best_depots(state, state.stops[loading].vehicle)
        set_homes(state, state.stops[loading].vehicle, start, end)


@kernel
def change_source(state: State, seed: int) -> bool:
    """Load the seed's trip somewhere else; at times, with other trips from the same site.

    Moving several trips at once is what closes one satellite, or makes another worth opening.
    """
    trip = state.stops[seed].trip
    loading = state.stops[state.trips[trip].loading]
    old, others = loading.place, 0 if chance(state, 0.6) else 1 + below(state, 8)
    site = _pick_source(state, loading.next, state.stops[loading.prev].place, old)
    if site == NONE:
        return False
    _move_loading(state, trip, site)
    same_site = chance(state, 0.5)
    for step in range(state.shape.neighbours):
        stop = state.stops[neighbour(state, seed, step, False)]
        if others == 0 or stop.kind != CUSTOMER:
            continue
        loading = state.stops[state.trips[stop.trip].loading]
        if loading.place != old:
            continue
        others -= 1
        if not same_site:
            site = _pick_source(state, loading.next, state.stops[loading.prev].place, old)
        if site != NONE and may_load_from(state, loading.next, site):
            _move_loading(state, stop.trip, site)
    if chance(state, 0.5):
        _detach_light_trip(state, old)
    return True


@kernel
def split_trip(state: State, seed: int) -> bool:
    """Have the seed's freighter load again just before it."""
    stop = state.stops[seed]
    before, old = stop.prev, stop.trip
    full = state.vehicles[stop.vehicle].trips >= type_of(state, stop).max_trips
    if full or state.stops[before].kind != CUSTOMER:
        return False
    site = _pick_source(state, seed, state.stops[before].place, NONE)
    if site == NONE:
        return False
    last = state.trips[old].last
    loading = add_trip(state, before, site)
    choose_trip(state, loading, NONE)
    detach_chosen(state)
    new = state.stops[loading].trip
    while stop.kind == CUSTOMER:
        edit_stop(state, seed).trip = new
        add_load(state, old, stop.demand, -stop.pieces)
        add_load(state, new, stop.demand, stop.pieces)
        seed = stop.next
        stop = state.stops[seed]
    edit(state, state.trips[new]).last = last
    recount_release(state, old)
    return True

"""Moves that keep the customers' order, and change how freight reaches them or leaves them."""

from daybefore._search.kernels.basics.heap import sort_by_key
from daybefore._search.kernels.basics.journal import edit, edit_stop
from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import below, chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import (
    add_pending,
    choose_tail,
    choose_transfer,
    choose_trip,
    choose_visit,
)
from daybefore._search.kernels.editing.loads import add_load, recount_release
from daybefore._search.kernels.editing.removal import detach, drop_waits_around, remove_demand
from daybefore._search.kernels.editing.stops import holds_bay, move_to, type_of
from daybefore._search.kernels.editing.trips import add_trip, transfer_stop
from daybefore._search.kernels.editing.vehicles import drive_price, may_call, set_homes
from daybefore._search.kernels.insertion.best_first import find_truck
from daybefore._search.kernels.insertion.recreate import headroom
from daybefore._search.kernels.moves.homes import best_depots
from daybefore._search.kernels.records.day import NEVER, NONE, TRUCK
from daybefore._search.kernels.records.plan import (
    AHEAD,
    CUSTOMER,
    EARLIEST,
    FINISHING,
    UNLOADING,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import retime


@kernel
def _is_tied_to_truck(state: State, stop: Stop) -> bool:
    is_split = state.stops[stop.demand].sibling != NONE
    is_pinned = state.demands[stop.demand].pinned_truck_stop != NONE
    return is_pinned or (is_split and state.shape.one_truck_stop)


@kernel
def detach_chosen(state: State) -> None:
    """Take the chosen customers' freight off its trucks, and list them to be given others."""
    control = state.control
    for position in range(control.chosen_count):
        index = state.chosen[position]
        if not _is_tied_to_truck(state, state.stops[index]):
            if control.truckless_count == len(state.truckless):
                raise MemoryError("One move unloaded more trucks than the search allows.")
            detach(state, index)
            state.truckless[control.truckless_count].number = index
            control.truckless_count += 1
    control.chosen_count = 0


@kernel
def _needs_truck(state: State, stop: Stop) -> bool:
    if stop.kind != CUSTOMER or stop.truck_stop != NONE:
        return False
    return holds_bay(state, state.stops[transfer_stop(state, stop)])


@kernel
def _order_truckless(state: State) -> None:
    """Sort by trip at random, by satellite at random, by the time of the hand-over, or by size."""
    order, salt = below(state, 5), 1 + below(state, 1000)
    for position in range(state.control.truckless_count):
        entry = state.truckless[position]
        stop = state.stops[entry.number]
        transfer, bulk = state.stops[transfer_stop(state, stop)], state.demands[stop.demand].bulk
        if order < 2:
            group = stop.trip if order == 0 else transfer.place
            entry.key = group * salt * 0.618034 % 1 - 1e-6 * bulk
        elif order < 4:
            entry.key = transfer.at[EARLIEST] * (1 if order == 2 else -1)
        else:
            entry.key = -bulk * (1 + 0.2 * uniform(state))
    sort_by_key(state.truckless, state.control.truckless_count)


@kernel
def find_trucks(state: State) -> bool:
    """Find a truck for each listed customer. A few that find none join the pending demands."""
    control, failures = state.control, 0
    _order_truckless(state)
    for position in range(control.truckless_count):
        index = state.truckless[position].number
        stop, limit = state.stops[index], headroom(state)
        if not _needs_truck(state, stop) or find_truck(state, index, limit):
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
def _detach_light_trip(state: State, site: int) -> None:
    """Empty one of the lighter truck trips that call at a site, for the others to absorb."""
    index, best, best_items = state.site_use[site].first_visit[TRUCK], NONE, NEVER
    while index != NONE:
        items = state.trips[state.stops[index].trip].items * (1 + uniform(state))
        if items < best_items:
            best, best_items = state.stops[index].trip, items
        index = state.stops[index].next_here
    if best != NONE and state.trips[best].items < 4 * state.tuning.mean_removed:
        choose_trip(state, best)
        detach_chosen(state)


@kernel
def change_trucks(state: State, seed: int) -> bool:
    """Empty a few truck stops that serve a seed's neighbours, or those stops' whole trips."""
    whole_trips, by_time = chance(state, 0.5), chance(state, 0.5)
    left = 1 + below(state, 3)
    state.control.scan += 1
    for step in range(state.shape.neighbours):
        stop = state.stops[neighbour(state, seed, step, by_time)]
        if stop.kind != CUSTOMER or stop.truck_stop == NONE or (step > 0 and chance(state, 0.5)):
            continue
        trip = state.stops[stop.truck_stop].trip
        if state.trip_marks[trip] == state.control.scan:
            continue
        state.trip_marks[trip] = state.control.scan
        if whole_trips:
            choose_trip(state, trip)
        else:
            choose_visit(state, stop.truck_stop)
        left -= 1
        if left == 0:
            break
    detach_chosen(state)
    return state.control.truckless_count > 0


@kernel
def is_open_trip(state: State, stop: Stop) -> bool:
    """Whether a move may change what the freighter trip of a stop carries."""
    is_ahead = state.stops[state.trips[stop.trip].loading].progress == AHEAD
    return is_ahead and state.vehicles[stop.vehicle].pin < FINISHING


@kernel
def may_pass(state: State, first: int, site: int, is_pickup: bool) -> bool:
    """Whether a trip's deliveries or pickups, from a stop on, could pass through a site."""
    stop = state.stops[first]
    while stop.kind == CUSTOMER:
        if state.demands[stop.demand].is_pickup == is_pickup and (
            _is_tied_to_truck(state, stop)
            or not state.passes[stop.demand * state.shape.sites + site]
        ):
            return False
        stop = state.stops[stop.next]
    return True


@kernel
def _may_move(state: State, transfer: Stop, site: int) -> bool:
    first = state.stops[state.trips[transfer.trip].loading].next
    if not (
        is_open_trip(state, transfer)
        and may_call(state, state.vehicles[transfer.vehicle].type, site)
    ):
        return False
    return may_pass(state, first, site, transfer.kind == UNLOADING)


@kernel
def _pick_source(state: State, customer: Stop, ends: tuple[int, int], shunned: int) -> int:
    """A site, other than `shunned`, for a customer's trip to call at between two places."""
    demand, kind = state.demands[customer.demand], type_of(state, customer)
    transfer, best, best_price = state.stops[transfer_stop(state, customer)], NONE, NEVER
    for source in range(min(demand.source_count, state.tuning.sources_scanned)):
        site = state.sources[demand.first_source + source]
        price = drive_price(state, kind, ends[0], site) + drive_price(state, kind, site, ends[1])
        price *= 1 + uniform(state)
        if site != shunned and price < best_price and _may_move(state, transfer, site):
            best, best_price = site, price
    return best


@kernel
def _other_source(state: State, customer: Stop) -> int:
    transfer = state.stops[transfer_stop(state, customer)]
    before, after = state.stops[transfer.prev], state.stops[transfer.next]
    before = state.stops[before.prev] if transfer.merged else before
    return _pick_source(state, customer, (before.place, after.place), transfer.place)


@kernel
def _move_transfer(state: State, index: int, site: int) -> None:
    stop = state.stops[index]
    choose_transfer(state, index, NONE)
    detach_chosen(state)
    drop_waits_around(state, stop.trip)
    move_to(state, index, site)
    recount_release(state, stop.trip)
    if state.vehicles[stop.vehicle].trips == 1:
        start, end = best_depots(state, stop.vehicle)
        set_homes(state, stop.vehicle, start, end)


@kernel
def _move_stop(state: State, index: int, site: int) -> None:
    """Move a loading or an unloading, and if it can, the other half of the same stop."""
    stop = state.stops[index]
    other = stop.prev if stop.merged else (stop.next if state.stops[stop.next].merged else NONE)
    _move_transfer(state, index, site)
    if other != NONE and _may_move(state, state.stops[other], site):
        _move_transfer(state, other, site)


@kernel
def change_source(state: State, seed: int) -> bool:
    """Load or unload the seed's trip somewhere else; at times, with other trips from that site.

    Moving several trips at once is what closes one satellite, or makes another worth opening.
    """
    transfer, site = (
        transfer_stop(state, state.stops[seed]),
        _other_source(state, state.stops[seed]),
    )
    old, others = state.stops[transfer].place, 0 if chance(state, 0.6) else 1 + below(state, 8)
    if site == NONE:
        return False
    _move_stop(state, transfer, site)
    same_site = chance(state, 0.5)
    for step in range(state.shape.neighbours):
        stop = state.stops[neighbour(state, seed, step, False)]
        if others == 0 or stop.kind != CUSTOMER:
            continue
        transfer = transfer_stop(state, stop)
        if state.stops[transfer].place != old:
            continue
        others -= 1
        if not same_site:
            site = _other_source(state, stop)
        if site != NONE and _may_move(state, state.stops[transfer], site):
            _move_stop(state, transfer, site)
    if chance(state, 0.5):
        _detach_light_trip(state, old)
    return True


@kernel
def split_trip(state: State, seed: int) -> bool:
    """Have the seed's freighter load again just before it, on a trip with no pickups."""
    stop = state.stops[seed]
    before, old = stop.prev, stop.trip
    full = state.vehicles[stop.vehicle].trips >= type_of(state, stop).max_trips
    if full or state.stops[before].kind != CUSTOMER or state.trips[old].pickups > 0:
        return False
    site = _pick_source(state, stop, (state.stops[before].place, stop.place), NONE)
    if site == NONE:
        return False
    last = state.trips[old].last
    choose_tail(state, before)
    detach_chosen(state)
    new = state.stops[add_trip(state, before, site)].trip
    while stop.kind == CUSTOMER:
        add_load(state, seed, stop.demand, -stop.pieces)
        edit_stop(state, seed).trip = new
        add_load(state, seed, stop.demand, stop.pieces)
        seed = stop.next
        stop = state.stops[seed]
    edit(state, state.trips[new]).last = last
    recount_release(state, old)
    return True

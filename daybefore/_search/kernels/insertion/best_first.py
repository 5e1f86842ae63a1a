"""Inserting one demand: take the cheapest candidate, work it out further, and try it."""

from daybefore._search.kernels.basics.journal import checkpoint, journal_is_full
from daybefore._search.kernels.basics.random_numbers import chance
from daybefore._search.kernels.compiler.jit import inlined, kernel, switch
from daybefore._search.kernels.editing.handovers import assign_truck
from daybefore._search.kernels.editing.stops import move_to
from daybefore._search.kernels.editing.trips import (
    add_customer,
    add_trip,
    add_unloading,
    add_visit,
    transfer_stop,
)
from daybefore._search.kernels.editing.vehicles import follow_trips, new_vehicle
from daybefore._search.kernels.insertion.candidates import (
    AT_TRUCK_STOP,
    NEW_TRUCK,
    NEW_TRUCK_TRIP,
    NO_TRUCK,
    Step,
    clear_candidates,
    take_cheapest,
)
from daybefore._search.kernels.insertion.detours import describe_customer
from daybefore._search.kernels.insertion.freighter_stops import (
    add_freighter_candidate,
    list_far_positions,
    list_near_positions,
)
from daybefore._search.kernels.insertion.freighter_trips import (
    day_ends,
    list_freighter_trips,
    list_new_freighters,
    list_trip_bounds,
)
from daybefore._search.kernels.insertion.truck_stops import list_truck_detours, list_truck_stops
from daybefore._search.kernels.insertion.truck_trips import list_new_trucks, list_truck_trips
from daybefore._search.kernels.records.day import FREIGHTER, NEVER, NONE
from daybefore._search.kernels.records.plan import Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Candidate, Request
from daybefore._search.kernels.time_bounds.propagation import retime, rollback
from daybefore._search.kernels.timetable.bays import settle
from daybefore._search.kernels.timetable.breaks import has_room_for_breaks
from daybefore._search.kernels.timetable.finishing import finish
from daybefore._search.kernels.timetable.peak import weigh_stop
from daybefore._search.kernels.timetable.time_costs import ROUGHLY, price_vehicle
from daybefore._search.kernels.timetable.waiting_limits import enforce_wait_limit

_STEPS = {
    Step.FAR_POSITIONS: list_far_positions,
    Step.FREIGHTER_TRIPS: list_freighter_trips,
    Step.NEW_FREIGHTERS: list_new_freighters,
    Step.TRUCK_STOPS: list_truck_stops,
    Step.TRUCK_DETOURS: list_truck_detours,
    Step.TRUCK_TRIPS: list_truck_trips,
    Step.NEW_TRUCKS: list_new_trucks,
}
_take_step = switch([_STEPS[step] for step in sorted(_STEPS)])

_PATIENCE_PER_TRY = 4  # Against 1 for a step.


@kernel
def _build_freighter_side(state: State, candidate: Candidate) -> int:
    after, demand = candidate.after, state.demands[state.request.demand]
    if after == NONE:
        last_place = candidate.site if demand.is_pickup else demand.place
        start, end = day_ends(state, candidate.type, candidate.depot, last_place)
        after = state.vehicles[new_vehicle(state, candidate.type, start, end)].start
    if candidate.trip == NONE:
        after = add_trip(state, after, candidate.loading_site)
    index = state.stops[after].trip
    trip = state.trips[index]
    if state.stops[trip.loading].place != candidate.loading_site:
        move_to(state, trip.loading, candidate.loading_site)
    customer = add_customer(state, after, state.request.demand, candidate.pieces)
    if demand.is_pickup and trip.unloading == NONE:
        unloading = add_unloading(state, index, candidate.site)
        if state.stops[state.stops[unloading].next].merged:
            enforce_wait_limit(state, unloading)
    return customer


@kernel
def _build_truck_side(state: State, candidate: Candidate) -> int:
    after = arrival = candidate.truck_after
    if candidate.truck_way == NEW_TRUCK:
        home = state.types[candidate.truck_type].home
        home = candidate.zone if home == NONE else home
        after = state.vehicles[new_vehicle(state, candidate.truck_type, home, home)].start
    if candidate.truck_way in (NEW_TRUCK, NEW_TRUCK_TRIP):
        after = add_trip(state, after, candidate.zone)
    if candidate.truck_way != AT_TRUCK_STOP:
        arrival = add_visit(state, after, candidate.site)
        enforce_wait_limit(state, after)
    stop, is_pickup = state.stops[arrival], state.demands[state.request.demand].is_pickup
    needs_unloading = is_pickup and state.trips[stop.trip].unloading == NONE
    if needs_unloading:
        add_unloading(state, stop.trip, candidate.return_zone)
    if needs_unloading or candidate.truck_way != AT_TRUCK_STOP:
        enforce_wait_limit(state, stop.next)
        follow_trips(state, stop.vehicle)
    return arrival


@inlined
def _leaves_room_for_breaks(state: State, customer: Stop) -> bool:
    if not state.shape.has_breaks:
        return True
    truck = NONE if customer.truck_stop == NONE else state.stops[customer.truck_stop].vehicle
    return has_room_for_breaks(state, customer.vehicle) and (
        truck == NONE or has_room_for_breaks(state, truck)
    )


@kernel
def _try_candidate(state: State, candidate: Candidate) -> int:
    """Carry out a candidate. Returns the customer stop, or NONE if it does not fit after all."""
    position, customer = checkpoint(state), state.request.customer
    careful = state.control.careful and customer == NONE
    if customer == NONE:
        customer = _build_freighter_side(state, candidate)
    if candidate.truck_way != NO_TRUCK:
        assign_truck(state, customer, _build_truck_side(state, candidate))
    if retime(state):
        if careful:
            fits = finish(state) and settle(state)
        else:
            fits = _leaves_room_for_breaks(state, state.stops[customer])
        if fits and state.settings.peak_price > 0:
            weigh_stop(state, customer)
            weigh_stop(state, state.stops[customer].next)
        if fits and state.totals.overrun_price > 0:
            price_vehicle(state, state.stops[customer].vehicle, ROUGHLY)
        if fits:
            return customer
    rollback(state, position)
    return NONE


@kernel
def _take_best(state: State) -> int:
    """Work through the candidates until one fits. Returns the customer stop, or NONE."""
    patience = state.tuning.careful_patience if state.control.careful else state.tuning.patience
    patience = len(state.ranking) // 2 if state.request.wide else patience
    while state.control.candidate_count > 0 and patience > 0 and not journal_is_full(state):
        candidate = take_cheapest(state)
        if candidate.step != Step.READY.value:
            _take_step(state, candidate.step, 0)
            patience -= 1
            continue
        customer = _try_candidate(state, candidate)
        if customer != NONE:
            return customer
        patience -= _PATIENCE_PER_TRY
    return NONE


@kernel
def _open_request(state: State, demand_index: int, pieces: int, limit: float) -> Request:
    request = state.request
    request.demand, request.pieces, request.least_pieces = demand_index, pieces, pieces
    request.limit, request.customer, request.risk = limit, NONE, 0.0
    request.only_site, request.only_truck_stop = state.demands[demand_index].pinned_site, NONE
    return request


@kernel
def _insert_parts(state: State, demand_index: int, limit: float) -> bool:
    demand, cost = state.demands[demand_index], state.totals.cost
    request = _open_request(state, demand_index, demand.pieces, limit)
    describe_customer(state)
    for parts_left in range(demand.max_parts, 0, -1):
        request.least_pieces = (request.pieces + parts_left - 1) // parts_left
        clear_candidates(state)
        if not request.new_trip:
            list_near_positions(state)
        list_trip_bounds(state)
        customer = _take_best(state)
        if customer == NONE:
            return False
        stop = state.stops[customer]
        request.pieces -= stop.pieces
        if request.pieces == 0:
            break
        request.limit, request.new_trip = min(limit - (state.totals.cost - cost), NEVER / 2), False
        if state.shape.one_truck_stop:
            request.only_truck_stop = stop.truck_stop
            request.only_site = state.stops[transfer_stop(state, stop)].place
    return True


@kernel
def insert_demand(state: State, demand_index: int, limit: float, wide: bool) -> bool:
    """Insert all of a demand where it costs least, if that is within `limit`; or none of it."""
    demand, request = state.demands[demand_index], state.request
    request.wide = wide or demand.pinned_vehicle[FREIGHTER] != NONE
    position = checkpoint(state) if demand.pieces > 1 else 0
    whole_first = demand.pieces > 1 and chance(state, 0.6)
    for attempt in range(2 if demand.pieces > 1 else 1):
        request.whole = whole_first == (attempt == 0)
        if _insert_parts(state, demand_index, limit):
            return True
        if demand.pieces > 1:
            rollback(state, position)
    return False


@kernel
def find_truck(state: State, customer: int, limit: float) -> bool:
    """Find the cheapest truck for a customer stop that has none."""
    stop = state.stops[customer]
    request = _open_request(state, stop.demand, stop.pieces, limit)
    request.customer, request.wide, request.whole = customer, False, False
    request.price_limit = NEVER
    site, type_index = (
        state.stops[transfer_stop(state, stop)].place,
        state.vehicles[stop.vehicle].type,
    )
    clear_candidates(state)
    add_freighter_candidate(state, 0.0, 0.0, stop.pieces, site, type_index).trip = stop.trip
    return _take_best(state) != NONE

"""Inserting one demand: take the cheapest offer, work it out further, and try it."""

from daybefore._search.kernels.basics.journal import checkpoint, journal_is_full
from daybefore._search.kernels.basics.random_numbers import chance
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import feed
from daybefore._search.kernels.editing.trips import add_customer, add_trip, add_visit
from daybefore._search.kernels.editing.vehicles import follow_trips, nearest_end, new_vehicle
from daybefore._search.kernels.insertion.candidates import (
    AT_VISIT,
    FIND_FEED,
    FIND_FREIGHTERS,
    FIND_POSITIONS,
    FIND_TRIPS,
    FIND_TRUCK_TRIPS,
    FIND_VISITS,
    FIRST_OFFER,
    NEW_TRUCK,
    NEW_VISIT,
    NO_FEED,
    READY,
    take_cheapest,
)
from daybefore._search.kernels.insertion.freighter_stops import (
    add_freighter_offer,
    bound_loading,
    offer_far_positions,
    offer_positions,
)
from daybefore._search.kernels.insertion.freighter_trips import (
    offer_bounds,
    offer_new_freighters,
    offer_new_trips,
)
from daybefore._search.kernels.insertion.truck_stops import offer_feeds, offer_new_visits
from daybefore._search.kernels.insertion.truck_trips import offer_new_truck_trips, offer_new_trucks
from daybefore._search.kernels.records.day import ENDS_ANYWHERE, FREIGHTER, NONE
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Offer, Request
from daybefore._search.kernels.time_bounds.propagation import retime, rollback
from daybefore._search.kernels.timetable.bays import settle
from daybefore._search.kernels.timetable.waiting_limits import close_gaps, tie


@kernel
def _build_delivery(state: State, offer: Offer) -> int:
    after, demand = offer.after, state.request.demand
    if after == NONE:
        end = offer.depot
        if state.types[offer.type].ends_at == ENDS_ANYWHERE:
            end = nearest_end(state, offer.type, state.demands[demand].place, NONE)
        after = state.vehicles[new_vehicle(state, offer.type, offer.depot, end)].start
    if offer.loading == NONE:
        after = add_trip(state, after, offer.site)
    return add_customer(state, after, demand, offer.pieces)


@kernel
def _build_visit(state: State, offer: Offer) -> int:
    after = offer.truck_after
    if offer.feed == AT_VISIT:
        return after
    if offer.feed == NEW_TRUCK:
        after = state.vehicles[new_vehicle(state, offer.truck_type, offer.zone, offer.zone)].start
    if offer.feed != NEW_VISIT:
        after = add_trip(state, after, offer.zone)
    arrival = add_visit(state, after, offer.site)
    tie(state, after)
    tie(state, state.stops[arrival].next)
    follow_trips(state, state.stops[arrival].vehicle)
    return arrival


@kernel
def finish(state: State) -> bool:
    """Close every gap, and hold the touched vehicles to their range."""
    if not close_gaps(state, False):
        return False
    for position in range(state.control.touched_count if state.shape.has_ranges else 0):
        stop = state.stops[state.touched[position]]
        vehicle = state.vehicles[stop.vehicle]
        if vehicle.used and vehicle.metres > state.types[vehicle.type].range + 5e-7:
            state.control.failed_stop = vehicle.end
            return False
    return True


@kernel
def _try_offer(state: State, offer: Offer) -> int:
    """Carry out an offer. Returns the customer stop, or NONE if the times do not fit after all."""
    position, customer = checkpoint(state), state.request.customer
    if customer == NONE:
        customer = _build_delivery(state, offer)
    if offer.feed != NO_FEED:
        feed(state, customer, _build_visit(state, offer))
    careful = state.control.careful and state.request.customer == NONE
    if retime(state) and (not careful or (finish(state) and settle(state))):
        return customer
    rollback(state, position)
    return NONE


@kernel
def _work_out(state: State, offer: Offer) -> None:
    if offer.step == FIND_FEED:
        if offer.loading != NONE:
            bound_loading(state, offer)
        offer_feeds(state)
    elif offer.step == FIND_VISITS:
        offer_new_visits(state)
    elif offer.step == FIND_POSITIONS:
        offer_far_positions(state)
    elif offer.step == FIND_TRIPS:
        offer_new_trips(state)
    elif offer.step == FIND_FREIGHTERS:
        offer_new_freighters(state)
    elif offer.step == FIND_TRUCK_TRIPS:
        offer_new_truck_trips(state)
    else:
        offer_new_trucks(state)


@kernel
def _take_best_offer(state: State) -> int:
    """Work through the offers until one fits. Returns the customer stop, or NONE."""
    patience = state.tuning.patience * (30 if state.request.wide else 1)
    while state.control.offer_count > FIRST_OFFER and patience > 0 and not journal_is_full(state):
        offer = take_cheapest(state)
        if offer.step != READY:
            _work_out(state, offer)
            patience -= 1
            continue
        customer = _try_offer(state, offer)
        if customer != NONE:
            return customer
        patience -= 4
    return NONE


@kernel
def _insert_part(state: State) -> int:
    state.control.offer_count = FIRST_OFFER
    if not state.request.new_trip:
        offer_positions(state)
    offer_bounds(state)
    return _take_best_offer(state)


@kernel
def _open_request(state: State, demand_index: int, pieces: int, limit: float) -> Request:
    request, demand = state.request, state.demands[demand_index]
    request.demand, request.pieces, request.least_pieces = demand_index, pieces, pieces
    request.limit, request.customer, request.only_feed = limit, NONE, demand.pinned_truck_stop
    request.only_site = (
        NONE if demand.pinned_truck_stop == NONE else state.stops[demand.pinned_truck_stop].place
    )
    return request


@kernel
def _insert_parts(state: State, demand_index: int, limit: float) -> bool:
    demand, cost = state.demands[demand_index], state.totals.cost
    request = _open_request(state, demand_index, demand.pieces, limit)
    for parts_left in range(demand.max_parts, 0, -1):
        request.least_pieces = (request.pieces + parts_left - 1) // parts_left
        customer = _insert_part(state)
        if customer == NONE:
            return False
        stop = state.stops[customer]
        request.pieces -= stop.pieces
        if request.pieces == 0:
            break
        request.limit, request.new_trip = limit - (state.totals.cost - cost), False
        if state.shape.one_truck_stop:
            request.only_feed = stop.feed
            request.only_site = state.stops[state.trips[stop.trip].loading].place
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
def insert_feed(state: State, customer: int, limit: float) -> bool:
    """Find the cheapest truck for a customer stop that has none."""
    stop = state.stops[customer]
    request = _open_request(state, stop.demand, stop.pieces, limit)
    request.customer, request.wide, request.whole = customer, False, False
    loading = state.trips[stop.trip].loading
    state.control.offer_count = FIRST_OFFER
    type_index, site = state.vehicles[stop.vehicle].type, state.stops[loading].place
    add_freighter_offer(state, 0.0, stop.pieces, site, type_index).loading = loading
    return _take_best_offer(state) != NONE

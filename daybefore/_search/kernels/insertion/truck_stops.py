"""Offers to bring the current offer's freight by a truck trip that exists."""

from daybefore._search.kernels.basics.random_numbers import chance, uniform
from daybefore._search.kernels.basics.travel import arrival, arrival_at, distant_leg
from daybefore._search.kernels.basics.windows import next_opening
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.handovers import handover_between, is_idle
from daybefore._search.kernels.editing.loads import pieces_that_fit
from daybefore._search.kernels.editing.stops import type_of
from daybefore._search.kernels.editing.vehicles import may_call, nearest_end
from daybefore._search.kernels.insertion.candidates import (
    AT_VISIT,
    CURRENT,
    FIND_TRUCK_TRIPS,
    FIND_VISITS,
    NEW_VISIT,
    READY,
    add_bound,
    add_offer,
    has_reserves,
    stretch,
    time_price,
)
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    NEVER,
    NONE,
    TOLERANCE_S,
    TRUCK,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    DAY_PINNED,
    DEPARTURE,
    EARLIEST,
    END,
    LATEST,
    LOADING,
    ROUTE_PINNED,
    Stop,
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import overlap_s, reach_of_bond, room_after

_TIE_BREAK = 1e-5


@inlined
def pieces_to_bring(state: State, type_index: int, trip: int) -> int:
    """How many of the current offer's pieces a truck trip would bring; 0 if those are too few."""
    request, offered = state.request, state.offers[CURRENT].pieces
    if state.shape.one_truck_stop:
        fit = pieces_that_fit(state, type_index, trip, request.demand, request.pieces)
        return offered if fit == request.pieces else 0
    pieces = pieces_that_fit(state, type_index, trip, request.demand, offered)
    if pieces == offered or pieces == 0:
        return pieces
    empty = pieces_that_fit(state, type_index, NONE, request.demand, offered)
    return 0 if pieces < request.least_pieces or (request.whole and pieces < empty) else pieces


@inlined
def may_ride(state: State, vehicle: Vehicle) -> bool:
    """Whether the pins let the requested demand ride a truck."""
    pinned = state.demands[state.request.demand].pinned_vehicle[TRUCK]
    return vehicle.origin == pinned if pinned != NONE else vehicle.pin != DAY_PINNED


@inlined
def _pieces_by_trip(state: State, stop: Stop) -> int:
    zone, vehicle = state.demands[state.request.demand].zone, state.vehicles[stop.vehicle]
    if zone != NONE and state.stops[state.trips[stop.trip].loading].place != zone:
        return 0
    return pieces_to_bring(state, vehicle.type, stop.trip) if may_ride(state, vehicle) else 0


@kernel
def _earliest_with_release(state: State, index: int) -> float:
    """A lower bound on a truck stop's time, if its trip waits for the requested demand."""
    current = state.trips[state.stops[index].trip].loading
    stop, time = state.stops[current], state.demands[state.request.demand].release
    if time > stop.at[LATEST] + TOLERANCE_S:
        return NEVER
    while time > stop.at[EARLIEST]:
        if current == index:
            return time
        current = stop.next
        time = arrival_at(state, state.stops[current], time + stop.work)
        stop = state.stops[current]
    return -NEVER


@kernel
def _fill_bonus(state: State, trip: int) -> float:
    """A discount that draws freight to a trip that is below its least load, half of the time."""
    is_short = state.trips[trip].shortfall > 0 and chance(state, 0.5)
    return state.settings.absence_price if is_short else 0.0


@kernel
def _offer_visit(state: State, index: int) -> None:
    """Offer a truck's stop at the satellite. One that already feeds this loading comes first."""
    current, stop = state.offers[CURRENT], state.stops[index]
    sorting = state.sites[current.site].sorting
    overlap = overlap_s(state, current.site, state.types[current.type].load_s)
    last = min(current.late, state.stops[stop.next].at[LATEST] - overlap) + TOLERANCE_S
    if max(current.early, stop.at[EARLIEST] + sorting) > last:
        return
    pieces = _pieces_by_trip(state, stop)
    if pieces == 0 or _earliest_with_release(state, index) + sorting > last:
        return
    linked = current.loading != NONE and handover_between(state, current.loading, index) != NONE
    offer = add_offer(state, READY, current.cost, pieces)
    offer.feed, offer.truck_after = AT_VISIT, index
    offer.price -= _TIE_BREAK * (2 if linked else uniform(state)) + _fill_bonus(state, stop.trip)
    if not linked:
        offer.price += state.settings.handover_price
    if is_idle(state, stop):
        offer.price -= state.settings.idle_price


@kernel
def offer_feeds(state: State) -> None:
    """Offer the trucks that stop at the satellite anyway, and a bound on all other ways."""
    current = state.offers[CURRENT]
    if state.request.only_feed != NONE:
        _offer_visit(state, state.request.only_feed)
        return
    index = state.site_use[current.site].first_visit[TRUCK]
    while index != NONE:
        _offer_visit(state, index)
        index = state.stops[index].next_here
    add_bound(
        state, FIND_VISITS, -state.settings.absence_price if state.totals.short_trips else 0.0
    )


@kernel
def meeting(state: State, kind: VehicleType, arrive: float) -> tuple[float, float]:
    """A truck's first arrival and departure for the current offer, if it can come by `arrive`."""
    current = state.offers[CURRENT]
    site = state.sites[current.site]
    overlap = overlap_s(state, current.site, state.types[current.type].load_s)
    arrive = max(arrive, current.early + overlap - site.max_stay)
    first, count = site.first_window[TRUCK], site.window_count[TRUCK]
    stay = max(kind.unload_s, site.sorting + overlap)
    arrive = next_opening(state, first, count, arrive, stay)
    if arrive + site.sorting > current.late + TOLERANCE_S or stay > site.max_stay + TOLERANCE_S:
        return NEVER, NEVER
    return arrive, max(arrive + stay, current.early + overlap)


@kernel
def next_place(state: State, before: Stop) -> int:
    """Where a truck would drive from the satellite, if it called there after a stop."""
    after = state.stops[before.next]
    if after.kind == END and type_of(state, after).ends_at == ENDS_ANYWHERE:
        type_index = state.vehicles[after.vehicle].type
        return nearest_end(state, type_index, state.offers[CURRENT].site, after.place)
    return after.place


@kernel
def _offer_detour(state: State, index: int, pieces: int) -> None:
    """Offer a new stop at the satellite, right after a truck's loading or departure."""
    current, before = state.offers[CURRENT], state.stops[index]
    after, vehicle, site = state.stops[before.next], state.vehicles[before.vehicle], current.site
    if before.place == site or after.place == site:
        return
    kind, room = state.types[vehicle.type], room_after(state, before)
    if room[0] > current.late or room[1] < current.early - state.sites[site].storage:
        return
    ready = max(room[0], _earliest_with_release(state, index) + before.work)
    metres_in, seconds_in = distant_leg(state, kind, before.place, site)
    arrive, leave = meeting(
        state, kind, arrival(state, kind, (before.place, site), seconds_in, ready)
    )
    if arrive == NEVER:
        return
    target = next_place(state, before)
    metres_out, seconds_out = distant_leg(state, kind, site, target)
    if arrival(state, kind, (site, target), seconds_out, leave) > room[1] + TOLERANCE_S:
        return
    last_leave, first_reach = reach_of_bond(state, before)
    last_arrive = current.late - state.sites[site].sorting
    if before.kind == DEPARTURE:
        last_arrive = min(
            last_arrive, arrival(state, kind, (before.place, site), seconds_in, last_leave)
        )
    last_leave = last_arrive + state.sites[site].max_stay
    if arrive > last_arrive + TOLERANCE_S or (
        after.kind == ARRIVAL
        and arrival(state, kind, (site, target), seconds_out, last_leave)
        < first_reach - TOLERANCE_S
    ):
        return
    metres, driving = metres_in + metres_out - after.metres, seconds_in + seconds_out - after.drive
    if not has_reserves(kind, vehicle, metres, driving * state.profiles[kind.profile].quickest):
        return
    cost = metres * kind.per_metre
    if kind.timed:
        longer = stretch(state, vehicle, last_arrive - seconds_in, leave + seconds_out)
        cost += time_price(
            state, kind, metres, max(driving + leave - arrive, longer), (arrive, last_arrive)
        )
    offer = add_offer(state, READY, current.cost + cost, pieces)
    offer.feed, offer.truck_after = NEW_VISIT, index
    offer.price -= _fill_bonus(state, before.trip)


@inlined
def _offer_detours(state: State, stop: Stop) -> None:
    """Offer a new stop after a truck's stop at another satellite, and before it if it is first."""
    pieces = _pieces_by_trip(state, stop)
    if pieces == 0:  # Most trips are full or from another zone, and that is the quickest to see.
        return
    current, vehicle = state.offers[CURRENT], state.vehicles[stop.vehicle]
    if vehicle.pin >= ROUTE_PINNED or not may_call(state, vehicle.type, current.site):
        return
    if state.trips[stop.trip].visits >= state.types[vehicle.type].max_stops:
        return
    early, leaving = current.early - state.sites[current.site].storage, state.stops[stop.next]
    in_time = stop.at[EARLIEST] + stop.work <= current.late
    if in_time and state.stops[leaving.next].at[LATEST] >= early:
        _offer_detour(state, stop.next, pieces)
    if stop.at[LATEST] >= early and state.stops[stop.prev].kind == LOADING:
        _offer_detour(state, stop.prev, pieces)


@kernel
def offer_new_visits(state: State) -> None:
    """Offer a detour to each truck trip that calls at a satellite nearby."""
    current, shape = state.offers[CURRENT], state.shape
    most = shape.satellites if state.request.wide else state.tuning.satellites_scanned
    for step in range(1, min(shape.satellites, most)):
        near = state.near_satellites[(current.site - shape.zones) * shape.satellites + step]
        index = state.site_use[near].first_visit[TRUCK]
        while index != NONE:
            _offer_detours(state, state.stops[index])
            index = state.stops[index].next_here
    bound = NEVER
    for type_index in range(len(state.types)):
        if state.types[type_index].tier == TRUCK:
            bound = min(bound, state.types[type_index].per_trip)
    add_bound(state, FIND_TRUCK_TRIPS, bound)

"""Candidates that carry the current candidate's freight on a truck trip that exists."""

from daybefore._search.kernels.basics.random_numbers import chance, uniform
from daybefore._search.kernels.basics.travel import arrival, distant_leg
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.handovers import handover_between, is_idle
from daybefore._search.kernels.editing.loads import fits_along, pieces_that_fit
from daybefore._search.kernels.editing.stops import type_of
from daybefore._search.kernels.editing.vehicles import may_call, nearest_end
from daybefore._search.kernels.insertion.candidates import (
    AT_TRUCK_STOP,
    CURRENT,
    NEW_TRUCK_STOP,
    Step,
    add_bound,
    add_candidate,
    may_join,
)
from daybefore._search.kernels.insertion.detours import (
    MEET,
    UNLOAD_TRUCK,
    describe_site,
    price_detour,
)
from daybefore._search.kernels.insertion.freighter_stops import existing_transfer, time_transfer
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    NEVER,
    NONE,
    TOLERANCE_S,
    TRUCK,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    AHEAD,
    ARRIVAL,
    BEGUN,
    DEPARTURE,
    EARLIEST,
    END,
    LATEST,
    LOADING,
    ROUTE_PINNED,
    TRIPS,
    Stop,
    Trip,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Candidate, NewStop
from daybefore._search.kernels.time_bounds.arcs import (
    handover_margins,
    room_after,
    wait_limits_around,
)
from daybefore._search.kernels.time_bounds.walks import earliest_along
from daybefore._search.kernels.timetable.forecast import late_chance, risk_of_delay

_TIE_BREAK = 1e-5


@inlined
def pieces_to_bring(state: State, type_index: int, trip: int) -> int:
    """How many of the current candidate's pieces a truck trip would take; 0 if too few."""
    request, wanted = state.request, state.candidates[CURRENT].pieces
    if state.shape.one_truck_stop:
        fit = pieces_that_fit(state, type_index, trip, request.demand, request.pieces)
        return wanted if fit == request.pieces else 0
    pieces = pieces_that_fit(state, type_index, trip, request.demand, wanted)
    if pieces == wanted or pieces == 0:
        return pieces
    empty = pieces_that_fit(state, type_index, NONE, request.demand, wanted)
    return 0 if pieces < request.least_pieces or (request.whole and pieces < empty) else pieces


@inlined
def _pieces_by_trip(state: State, stop: Stop) -> int:
    demand, trip = state.demands[state.request.demand], state.trips[stop.trip]
    at_zone = trip.unloading if demand.is_pickup else trip.loading
    if demand.zone != NONE and at_zone != NONE and state.stops[at_zone].place != demand.zone:
        return 0
    if not may_join(state, state.stops[trip.loading], TRUCK):
        return 0
    return pieces_to_bring(state, state.vehicles[stop.vehicle].type, stop.trip)


@inlined
def _current_margins(state: State) -> tuple[float, float]:
    current, is_pickup = state.candidates[CURRENT], state.demands[state.request.demand].is_pickup
    return handover_margins(state.sites[current.site], is_pickup, state.types[current.type].load_s)


@kernel
def _earliest_with_release(state: State, index: int) -> float:
    """A lower bound on a truck stop's time, if its trip waits for the requested demand."""
    loading = state.trips[state.stops[index].trip].loading
    release = state.demands[state.request.demand].release
    if release > state.stops[loading].at[LATEST] + TOLERANCE_S:
        return NEVER
    return earliest_along(state, loading, release, index)


@kernel
def _price_return(state: State, trip: Trip) -> tuple[int, float]:
    """The zone where a truck trip would unload its first pickup, and what that detour costs."""
    last, zone = state.stops[trip.last], state.demands[state.request.demand].zone
    then, type_index = state.stops[last.next], state.vehicles[last.vehicle].type
    kind, zone = state.types[type_index], then.place if zone == NONE else zone
    is_fixed = state.vehicles[last.vehicle].pin >= ROUTE_PINNED or then.progress != AHEAD
    if not may_call(state, type_index, zone) or (is_fixed and zone != then.place):
        return zone, NEVER
    describe_site(state, UNLOAD_TRUCK, kind, zone, 0.0)
    ends_there = then.kind == END and kind.ends_at == ENDS_ANYWHERE
    rows, ends = (UNLOAD_TRUCK, UNLOAD_TRUCK), (last.place, zone if ends_there else then.place)
    return zone, price_detour(state, kind, trip.last, rows, ends, room_after(state, last))


@kernel
def _list_on_trip(
    state: State, index: int, way: int, pieces: int, cost: float, risk: float
) -> Candidate:
    """List a truck's stop, or a new one after it, unless the rest of its trip has no room."""
    stop, demand = state.stops[index], state.demands[state.request.demand]
    trip, zone = state.trips[stop.trip], NONE
    if trip.pickups > 0 or demand.is_pickup:
        aboard_until = stop.prev if way == AT_TRUCK_STOP and not demand.is_pickup else index
        if not fits_along(state, aboard_until, state.request.demand, pieces):
            cost = NEVER
        elif demand.is_pickup and trip.unloading == NONE:
            zone, extra = _price_return(state, trip)
            cost += extra
    candidate = add_candidate(state, Step.READY.value, cost, risk, pieces)
    candidate.truck_way, candidate.truck_after, candidate.return_zone = way, index, zone
    if trip.shortfall > 0 and chance(state, 0.5):  # Draw freight to a trip below its least load.
        candidate.price -= state.settings.absence_price
    return candidate


@kernel
def _risk_of_meeting(state: State, index: int) -> float:
    """The late stops that a new hand-over adds, by either vehicle's waiting for the other."""
    current, stop, truck = state.candidates[CURRENT], state.stops[index], state.forecasts[index]
    (lead, lag), transfer = _current_margins(state), existing_transfer(state, current)
    own_lag = state.settings.usual_lag if transfer == NONE else state.forecasts[transfer].lag
    ready = stop.at[EARLIEST] + truck.lag + lead
    risk = 0.0
    if ready > current.early + own_lag:
        spread = max(truck.spread, state.settings.usual_spread) + 200
        risk = late_chance(current.late - ready, spread)
        risk -= late_chance(current.late - current.early - own_lag, spread)
    leaves = state.stops[stop.next].at[EARLIEST] + state.forecasts[stop.next].lag
    return risk + risk_of_delay(state, stop.next, current.early + own_lag + lag - leaves)


@kernel
def _list_truck_stop(state: State, index: int, transfer: int) -> None:
    """List a truck's stop at the satellite. One that meets this freighter anyway comes first."""
    current, stop = state.candidates[CURRENT], state.stops[index]
    lead, lag = _current_margins(state)
    last = min(current.late, state.stops[stop.next].at[LATEST] - lag) + TOLERANCE_S
    if max(current.early, stop.at[EARLIEST] + lead) > last:
        return
    pinned = state.demands[state.request.demand].pinned_truck_stop
    if stop.origin != pinned if pinned != NONE else stop.progress == BEGUN:
        return
    pieces = _pieces_by_trip(state, stop)
    if pieces == 0 or _earliest_with_release(state, index) + lead > last:
        return
    is_met = transfer != NONE and handover_between(state, transfer, index) != NONE
    risk = _risk_of_meeting(state, index) if state.shape.has_forecast and not is_met else 0.0
    candidate = _list_on_trip(state, index, AT_TRUCK_STOP, pieces, 0.0, risk)
    candidate.price -= _TIE_BREAK * (2 if is_met else uniform(state))
    if not is_met:
        candidate.price += state.settings.handover_price
    if is_idle(state, stop):
        candidate.price -= state.settings.idle_price


@kernel
def list_truck_stops(state: State, _: int) -> bool:
    """List the trucks that stop at the satellite anyway, and a bound on all other ways."""
    current, request = state.candidates[CURRENT], state.request
    transfer = existing_transfer(state, current)
    if transfer != NONE:
        time_transfer(state, current, transfer)
    if request.only_truck_stop != NONE:
        _list_truck_stop(state, request.only_truck_stop, transfer)
        return True
    index = state.site_use[current.site].first_visit[TRUCK]
    while index != NONE:
        _list_truck_stop(state, index, transfer)
        index = state.stops[index].next_here
    if state.demands[request.demand].pinned_truck_stop == NONE:
        bonus = state.settings.absence_price if state.totals.short_trips else 0.0
        least = state.settings.handover_price * state.tuning.least_detour
        add_bound(state, Step.TRUCK_DETOURS.value, least - bonus)
    return True


@kernel
def describe_meeting(state: State, kind: VehicleType) -> NewStop:
    """Make the row MEET a truck's stop that meets the current candidate's freighter."""
    current, (lead, lag) = state.candidates[CURRENT], _current_margins(state)
    max_stay = state.sites[current.site].max_stay
    stop = describe_site(state, MEET, kind, current.site, max(kind.unload_s, lead + lag))
    stop.leave_from = current.early + lag
    stop.opens = max(stop.opens, stop.leave_from - max_stay)
    stop.closes = min(
        stop.closes, current.late - lead if stop.work <= max_stay + TOLERANCE_S else -NEVER
    )
    return stop


@kernel
def next_place(state: State, before: Stop, origin: int) -> int:
    """Where a truck would drive from a place, if it called there after a stop."""
    after = state.stops[before.next]
    if after.kind == END and type_of(state, after).ends_at == ENDS_ANYWHERE:
        return nearest_end(state, state.vehicles[after.vehicle].type, origin, after.place)
    return after.place


@kernel
def _keeps_wait_limits(state: State, before: Stop, meeting: NewStop) -> bool:
    """A truck cannot wait between satellites, so a new stop must be near its neighbours in time."""
    after, kind = state.stops[before.next], type_of(state, before)
    last_leave, first_reach = wait_limits_around(state, before)
    last_arrive = meeting.closes
    if last_leave < NEVER:
        ends = (before.place, meeting.place)
        last_arrive = min(last_arrive, arrival(state, kind, ends, meeting.drive, last_leave))
    last_leave, ends = (
        last_arrive + state.sites[meeting.place].max_stay,
        (meeting.place, after.place),
    )
    return meeting.early <= last_arrive + TOLERANCE_S and (
        after.kind != ARRIVAL
        or arrival(state, kind, ends, state.request.exit_s, last_leave) >= first_reach - TOLERANCE_S
    )


@kernel
def _list_detour(state: State, index: int, pieces: int) -> None:
    """List a new stop at the satellite, right after a truck's loading or departure."""
    site, before = state.candidates[CURRENT].site, state.stops[index]
    after, kind = state.stops[before.next], type_of(state, before)
    if before.place == site or after.place == site or after.progress != AHEAD:
        return
    meeting, room = describe_meeting(state, kind), room_after(state, before)
    if room[0] > meeting.closes or room[1] < meeting.leave_from:
        return
    room = (max(room[0], _earliest_with_release(state, index) + before.work), room[1])
    ends = (before.place, next_place(state, before, site))
    cost = price_detour(state, kind, index, (MEET, MEET), ends, room)
    if cost < NEVER and _keeps_wait_limits(state, before, meeting):
        _list_on_trip(state, index, NEW_TRUCK_STOP, pieces, cost, state.request.risk)


@inlined
def _pieces_by_detour(state: State, stop: Stop) -> int:
    pieces, vehicle = _pieces_by_trip(state, stop), state.vehicles[stop.vehicle]
    if pieces == 0:
        return 0
    has_stops_left = state.trips[stop.trip].visits < state.types[vehicle.type].max_stops
    is_free = vehicle.pin < ROUTE_PINNED and has_stops_left
    return (
        pieces if is_free and may_call(state, vehicle.type, state.candidates[CURRENT].site) else 0
    )


@inlined
def _list_detours_around(state: State, stop: Stop) -> None:
    """List a new stop after a truck's stop at another satellite, and before it if it is first."""
    current, storage = (
        state.candidates[CURRENT],
        state.sites[state.candidates[CURRENT].site].storage,
    )
    first, last = current.early - storage, current.late + storage
    after = (
        stop.at[EARLIEST] <= last and state.stops[state.stops[stop.next].next].at[LATEST] >= first
    )
    before = stop.at[LATEST] >= first and state.stops[stop.prev].kind == LOADING
    pieces = _pieces_by_detour(state, stop) if after or before else 0
    if pieces > 0 and after:
        _list_detour(state, stop.next, pieces)
    if pieces > 0 and before:
        _list_detour(state, stop.prev, pieces)


@kernel
def _list_detours_of_loaded_trip(state: State) -> None:
    """Freight that is on a truck already can be handed over anywhere along that trip."""
    for number in range(state.pools[TRIPS].used):
        trip = state.trips[number]
        pieces = _pieces_by_detour(state, state.stops[trip.loading]) if trip.tier == TRUCK else 0
        index = trip.loading
        while pieces > 0 and state.stops[index].kind in (LOADING, DEPARTURE):
            _list_detour(state, index, pieces)
            index = state.stops[index].next
            if state.stops[index].kind != ARRIVAL:
                break
            index = state.stops[index].next


@inlined
def _least_trip_cost(state: State) -> float:
    """A new truck trip seldom adds less than the way from the demand's zone to the satellite."""
    least, zone = NEVER, state.demands[state.request.demand].zone
    site = state.candidates[CURRENT].site
    for type_index in range(len(state.types)):
        kind = state.types[type_index]
        if kind.tier == TRUCK:
            metres = 0.0 if zone == NONE else distant_leg(state, kind, zone, site)[0]
            least = min(least, kind.per_trip + metres * kind.per_metre)
    return least


@kernel
def list_truck_detours(state: State, _: int) -> bool:
    """List a detour to each truck trip that calls at a satellite nearby."""
    current, shape = state.candidates[CURRENT], state.shape
    if state.demands[state.request.demand].pinned_loading[TRUCK] != NONE:
        _list_detours_of_loaded_trip(state)
        return True
    most = shape.satellites if state.request.wide else state.tuning.satellites_scanned
    for step in range(1, min(shape.satellites, most)):
        near = state.near_satellites[(current.site - shape.zones) * shape.satellites + step]
        index = state.site_use[near].first_visit[TRUCK]
        while index != NONE:
            _list_detours_around(state, state.stops[index])
            index = state.stops[index].next_here
    if not state.settings.no_new_truck_trips:
        add_bound(state, Step.TRUCK_TRIPS.value, _least_trip_cost(state))
    return True

"""Candidates that serve a demand on a freighter trip that exists."""

from daybefore._search.kernels.basics.random_numbers import chance
from daybefore._search.kernels.basics.travel import arrival, departure, distant_leg
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.loads import fits_along, pieces_that_fit
from daybefore._search.kernels.editing.stops import (
    change_price,
    holds_bay,
    parking_s,
    type_of,
    work_at,
)
from daybefore._search.kernels.editing.vehicles import may_call
from daybefore._search.kernels.insertion.candidates import Step, add_bound, add_candidate, may_join
from daybefore._search.kernels.insertion.detours import (
    LOAD,
    SERVE,
    UNLOAD,
    describe_site,
    measure_detour,
    price_detour,
    price_measured_detour,
)
from daybefore._search.kernels.records.day import (
    FREIGHTER,
    NEVER,
    NONE,
    SATELLITE,
    TOLERANCE_S,
    ZONE,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    AHEAD,
    CUSTOMER,
    EARLIEST,
    ENFORCED,
    LATEST,
    LOADING,
    TRIPS,
    UNLOADING,
    Trip,
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Candidate, NewStop
from daybefore._search.kernels.time_bounds.arcs import room_after
from daybefore._search.kernels.time_bounds.walks import earliest_along, latest_along
from daybefore._search.kernels.timetable.overruns import further_overrun_cost
from daybefore._search.kernels.timetable.waiting_limits import wait_price

_NEAR_SOURCES = 3


@inlined
def may_transfer_at(state: State, site: int) -> bool:
    """Whether a freighter may load the requested demand at a site, or unload it if a pickup."""
    request = state.request
    elsewhere = request.only_site != NONE and request.only_site != site
    if elsewhere or site == state.control.banned_site:
        return False
    return state.passes[request.demand * state.shape.sites + site]


@inlined
def sources_to_try(state: State, usual: int) -> tuple[int, int]:
    """The range of `State.sources` to try for the requested demand."""
    demand = state.demands[state.request.demand]
    everywhere = state.request.wide or state.request.only_site != NONE
    count = demand.source_count if everywhere else min(demand.source_count, usual)
    return demand.first_source, demand.first_source + count


@inlined
def pieces_to_take(state: State, type_index: int, trip: int) -> int:
    """How many of the requested pieces a trip would take; 0 if those are too few."""
    request = state.request
    pieces = pieces_that_fit(state, type_index, trip, request.demand, request.pieces)
    if pieces == 0 or pieces == request.pieces:
        return pieces
    if request.whole and pieces < pieces_that_fit(
        state, type_index, NONE, request.demand, request.pieces
    ):
        return 0
    return pieces if pieces >= request.least_pieces else 0


@kernel
def add_freighter_candidate(
    state: State, cost: float, risk: float, pieces: int, site: int, type_index: int
) -> Candidate:
    """List a candidate whose freighter's side is priced. Only a satellite needs a truck too."""
    step = Step.TRUCK_STOPS if state.sites[site].kind == SATELLITE else Step.READY
    candidate = add_candidate(state, step.value, cost, risk, pieces)
    candidate.site, candidate.loading_site, candidate.type = site, site, type_index
    return candidate


@kernel
def _ready_with_release(state: State, loading: int, index: int) -> float:
    """When a freighter can leave a stop, if its loading waits for the requested demand."""
    release = state.demands[state.request.demand].release
    return earliest_along(state, loading, release, index) + state.stops[index].work


@inlined
def _price_position(state: State, index: int, loading: int, to_beat: float) -> float:
    """What it costs to serve right after a stop, if that fits and is less than `to_beat`.

    With a `loading`, the trip waits there for the demand's release.
    """
    before = state.stops[index]
    after, kind = state.stops[before.next], type_of(state, before)
    ends, room = (before.place, after.place), room_after(state, before)
    # Where no detour is a short cut, most gaps of a full day are plainly too short.
    least = state.new_stops[SERVE].work + after.drive * state.profiles[kind.profile].least_share
    if room[1] - room[0] < least - 2 * TOLERANCE_S:
        return NEVER
    metres = measure_detour(state, kind, (SERVE, SERVE), ends)
    if (metres - after.metres) * kind.per_metre >= to_beat:
        return NEVER
    if loading != NONE:
        room = (max(room[0], _ready_with_release(state, loading, index)), room[1])
    cost = price_measured_detour(state, kind, index, (SERVE, SERVE), ends, room, metres)
    if kind.linger_s < NEVER and after.kind == LOADING and holds_bay(state, after):
        served, type_index = state.new_stops[SERVE], state.vehicles[before.vehicle].type
        leave, reach = served.closes + served.work + kind.linger_s, after.at[EARLIEST] - after.wait
        cost += wait_price(state, type_index, (served.place, after.place), leave, reach)
    return cost


@kernel
def _best_position(state: State, trip: Trip, pieces: int) -> tuple[int, float, float, float, float]:
    """The cheapest stop of a trip to serve after, or NONE. A few are skipped at random (blinks).

    Returns it with the cost, the risk, and the first and last start of service.
    """
    demand, request = state.demands[state.request.demand], state.request
    best, best_price = (NONE, NEVER, 0.0, 0.0, 0.0), request.limit + 1e-6
    best_price += NEVER if state.shape.has_forecast else 0.0
    index, first, waits_at = trip.loading, state.stops[trip.loading], NONE
    if demand.release > first.at[EARLIEST] and state.sites[first.place].kind == ZONE:
        if demand.release > first.at[LATEST] + TOLERANCE_S:
            return best
        waits_at = trip.loading
    both_ways = trip.pickups > 0 or demand.is_pickup
    while True:
        before = state.stops[index]
        after, is_limited = state.stops[before.next], before.wait_limit == ENFORCED
        if before.at[EARLIEST] + before.work > demand.closes + TOLERANCE_S and not is_limited:
            break
        in_time = is_limited or after.at[LATEST] + TOLERANCE_S >= demand.opens + demand.service_s
        if in_time and after.progress == AHEAD:
            cost = _price_position(state, index, waits_at, best_price)
            price = cost + request.risk * state.settings.late_price
            if (
                price < min(best_price, NEVER / 2)
                and (not both_ways or fits_along(state, index, request.demand, pieces))
                and not chance(state, state.tuning.blink_rate)
            ):
                served = state.new_stops[SERVE]
                best, best_price = (index, cost, request.risk, served.early, served.late), price
        if after.kind != CUSTOMER:
            break
        index = before.next
    return best


@kernel
def describe_unloading(state: State, kind: VehicleType, site: int, then: int) -> NewStop:
    """Make the row UNLOAD a stop at a site. A loading there next would be the same stop."""
    is_merged = then != NONE and state.stops[then].place == site
    is_merged = is_merged and holds_bay(state, state.stops[then])
    work = 0.0 if is_merged else work_at(state, kind, UNLOADING, site)
    stop = describe_site(state, UNLOAD, kind, site, work)
    if is_merged:
        stop.opens = max(stop.opens, state.stops[then].at[EARLIEST])
    return stop


@kernel
def _list_unloading(state: State, index: int, after: int, site: int, cost: float) -> None:
    """List a pickup, priced at `cost` after a stop, with a new stop to unload it at a site."""
    trip, request = state.trips[index], state.request
    last, type_index = state.stops[trip.last], state.vehicles[state.stops[after].vehicle].type
    kind, then = state.types[type_index], state.stops[last.next]
    if then.progress != AHEAD or not (
        may_transfer_at(state, site) and may_call(state, type_index, site)
    ):
        return
    unloading, room = describe_unloading(state, kind, site, last.next), room_after(state, last)
    rows, risk = (SERVE, UNLOAD), 0.0
    if after == trip.last:
        cost = 0.0
    else:
        _price_position(state, after, NONE, NEVER)
        rows, risk = (UNLOAD, UNLOAD), request.risk
        ready = _ready_after_pickup(state, after, state.new_stops[SERVE].early, trip.last)
        room = (max(room[0], ready + last.work), room[1])
    cost += price_detour(state, kind, trip.last, rows, (last.place, then.place), room)
    candidate = add_freighter_candidate(state, cost, risk + request.risk, 1, site, type_index)
    candidate.after, candidate.trip = after, index
    candidate.loading_site = state.stops[trip.loading].place
    candidate.early, candidate.late = unloading.early, unloading.late


@kernel
def _ready_after_pickup(state: State, after: int, served: float, target: int) -> float:
    """A lower bound on a later stop's time, with the requested demand served after a stop."""
    demand, index = state.demands[state.request.demand], state.stops[after].next
    stop = state.stops[index]
    kind, ends = type_of(state, stop), (demand.place, stop.place)
    seconds = distant_leg(state, kind, demand.place, stop.place)[1]
    time = arrival(state, kind, ends, seconds, served + demand.service_s)
    time += parking_s(state, kind, demand.place, stop.place) if stop.kind == CUSTOMER else 0.0
    return earliest_along(state, index, time, target)


@kernel
def _list_first_of_its_kind(state: State, index: int, pieces: int) -> None:
    """List a trip's first pickup, which needs an unloading, or first delivery, a loading."""
    trip, demand = state.trips[index], state.demands[state.request.demand]
    after, cost, risk, _, late = _best_position(state, trip, pieces)
    if after == NONE:
        return
    loading = state.stops[trip.loading]
    kind, type_index = type_of(state, loading), state.vehicles[loading.vehicle].type
    next_site = state.stops[state.stops[trip.last].next].place
    if demand.is_pickup:
        _list_unloading(state, index, after, next_site, cost)
    for source in range(*sources_to_try(state, _NEAR_SOURCES)):
        site = state.sources[source]
        if demand.is_pickup:
            if site != next_site:
                _list_unloading(state, index, after, site, cost)
        elif may_transfer_at(state, site) and may_call(state, type_index, site):
            before, first = state.stops[loading.prev], state.stops[loading.next]
            new = describe_site(state, LOAD, kind, site, kind.load_s)
            room = (room_after(state, before)[0], first.at[LATEST])
            ends = (before.place, first.place)
            extra = price_detour(state, kind, loading.prev, (LOAD, LOAD), ends, room)
            extra -= first.metres * kind.per_metre
            candidate = add_freighter_candidate(state, cost + extra, risk, pieces, site, type_index)
            candidate.after, candidate.trip = after, index
            candidate.early, candidate.late = new.early, min(new.late, late)


@inlined
def _is_full(state: State, vehicle: Vehicle, busy: float) -> bool:
    """Whether a day with so much work would be too long, or its overrun too dear."""
    if busy <= state.types[vehicle.type].max_duration + TOLERANCE_S:
        return False
    price = vehicle.overrun_price
    return price == 0 or further_overrun_cost(state, vehicle, busy) > state.request.limit


@inlined
def _list_trip(state: State, index: int) -> bool:
    """List the best position in a trip. False if it was seen, has no room, or is a truck's."""
    trip, demand = state.trips[index], state.demands[state.request.demand]
    if state.trip_marks[index] == state.control.trip_scan or trip.tier != FREIGHTER:
        return False
    state.trip_marks[index] = state.control.trip_scan
    loading = state.stops[trip.loading]
    vehicle, transfer = state.vehicles[loading.vehicle], trip.loading
    if _is_full(state, vehicle, vehicle.busy + demand.service_s):
        return False
    pieces = pieces_to_take(state, vehicle.type, index)
    if pieces == 0 or not may_join(state, loading, FREIGHTER):
        return False
    if demand.is_pickup:
        transfer = trip.unloading
    elif trip.items == trip.pickups and loading.progress == AHEAD:
        transfer = transfer if may_transfer_at(state, loading.place) else NONE
    if transfer == NONE:
        _list_first_of_its_kind(state, index, pieces)
        return True
    site = state.stops[transfer].place
    if not may_transfer_at(state, site):
        return False
    after, cost, risk, early, late = _best_position(state, trip, pieces)
    if after != NONE:
        cost += change_price(state, state.request.demand, vehicle.origin)
        candidate = add_freighter_candidate(state, cost, risk, pieces, site, vehicle.type)
        candidate.after, candidate.trip, candidate.loading_site = after, index, loading.place
        candidate.early, candidate.late = early, late
    return True


@kernel
def list_far_positions(state: State, _: int) -> bool:
    """List every trip that `list_near_positions` passed over."""
    for trip in range(state.pools[TRIPS].used):
        _list_trip(state, trip)
    return True


@kernel
def list_near_positions(state: State) -> None:
    """List the ruined trips and those of the demand's neighbours, and a bound on all others."""
    control, request, tuning = state.control, state.request, state.tuning
    control.scan += 1
    control.trip_scan = control.scan
    for position in range(control.ruined_count):
        _list_trip(state, state.ruined[position])
    trips_left, width = tuning.trips_scanned, state.shape.neighbours
    for step in range(min(width, tuning.neighbours_scanned)):
        stop = state.stops[state.near_in_time[request.demand * width + step]]
        if stop.kind == CUSTOMER and _list_trip(state, stop.trip):
            trips_left -= 1
            if trips_left == 0:
                break
    if request.wide:
        list_far_positions(state, 0)
    elif chance(state, tuning.far_rate):
        add_bound(state, Step.FAR_POSITIONS.value, state.settings.far_price)


@kernel
def existing_transfer(state: State, candidate: Candidate) -> int:
    """The stop of the plan at which a candidate's freighter meets the truck, or NONE if new."""
    if candidate.trip == NONE:
        return NONE
    trip = state.trips[candidate.trip]
    index = trip.unloading if state.demands[state.request.demand].is_pickup else trip.loading
    return index if index != NONE and state.stops[index].place == candidate.site else NONE


@kernel
def time_transfer(state: State, candidate: Candidate, transfer: int) -> None:
    """Turn a candidate's times of service into those at which its stop can meet a truck."""
    served_from, served_by = candidate.early, candidate.late
    candidate.early, candidate.late = (
        state.stops[transfer].at[EARLIEST],
        state.stops[transfer].at[LATEST],
    )
    demand = state.demands[state.request.demand]
    if state.request.customer != NONE:
        return
    if demand.is_pickup:
        ready = _ready_after_pickup(state, candidate.after, served_from, transfer)
        candidate.early = max(candidate.early, ready)
        return
    kind, before = state.types[candidate.type], state.stops[candidate.after]
    seconds = distant_leg(state, kind, before.place, demand.place)[1]
    reach = served_by - parking_s(state, kind, before.place, demand.place)
    time = departure(state, kind, (before.place, demand.place), seconds, reach) - before.work
    candidate.late = min(candidate.late, latest_along(state, candidate.after, time, transfer))

"""Whether some new stops can go between two others, when, and at what price.

Every kind of insertion, on both tiers, is such a detour. The caller describes its stops in rows of
`State.new_stops` that follow each other. The answer goes by the neighbours' earliest and latest
times, so it takes constant time, and trying the insertion has the last word.
"""

from daybefore._search.kernels.basics.travel import arrival, departure, leg, leg_towards
from daybefore._search.kernels.basics.windows import last_opening, next_opening
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import parking_s
from daybefore._search.kernels.records.day import (
    DEPOT,
    FREIGHTER,
    NEVER,
    NONE,
    TOLERANCE_S,
    VehicleType,
)
from daybefore._search.kernels.records.plan import CUSTOMER, EARLIEST, LATEST, START
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import NewStop
from daybefore._search.kernels.time_bounds.walks import earliest_along, latest_along
from daybefore._search.kernels.timetable.forecast import late_chance, own_window, risk_of_delay
from daybefore._search.kernels.timetable.overruns import further_overrun_cost, least_length
from daybefore._search.kernels.timetable.peak import peak_share
from daybefore._search.kernels.timetable.time_costs import hours_cost, nuisance_per_metre

LOAD, SERVE, UNLOAD, LOAD_TRUCK, MEET, UNLOAD_TRUCK = range(6)
"""Rows of `State.new_stops`: a freighter's trip of one customer, and a truck's of one satellite."""

_SHORTER_WINS = 1e-9  # The price of a second, where nothing else tells two detours apart.
_DELAY_WEIGHT = 0.7  # Some of the stops that a detour would hold up have just been taken out.


@kernel
def describe_customer(state: State) -> None:
    """Make the row SERVE the requested demand's stop."""
    stop, demand = state.new_stops[SERVE], state.demands[state.request.demand]
    stop.place, stop.opens, stop.closes = demand.place, demand.opens, demand.closes
    stop.first_window, stop.window_count = demand.first_window, demand.window_count
    stop.work, stop.inside, stop.leave_from = demand.service_s, 0.0, -NEVER


@kernel
def describe_site(state: State, row: int, kind: VehicleType, site: int, work: float) -> NewStop:
    """Make a row a stop whose work lies inside a site's hours."""
    stop, hours = state.new_stops[row], state.sites[site]
    stop.place, stop.work, stop.inside, stop.leave_from = site, work, work, -NEVER
    stop.first_window, stop.window_count = hours.first_window[kind.tier], 0
    stop.opens, stop.closes = -NEVER, NEVER
    if hours.kind != DEPOT:
        stop.window_count = hours.window_count[kind.tier]
        stop.opens = state.windows[stop.first_window].start
        stop.closes = state.windows[stop.first_window + stop.window_count - 1].end - work
    return stop


@inlined
def measure_detour(
    state: State, kind: VehicleType, rows: tuple[int, int], ends: tuple[int, int]
) -> float:
    """Look up the drives from one place, through the rows from first to last, to another.

    Returns their metres.
    """
    origin, total = ends[0], 0.0
    for row in range(rows[0], rows[1] + 1):
        stop = state.new_stops[row]
        metres, stop.drive = leg_towards(state, kind, origin, stop.place)
        origin, total = stop.place, total + metres
    metres, state.request.exit_s = leg(state, kind, origin, ends[1])
    return total + metres


@inlined
def _time_forwards(
    state: State, kind: VehicleType, rows: tuple[int, int], origin: int, time: float
) -> tuple[float, float]:
    """Set each row's earliest start. Returns when the last is left, and the time spent standing."""
    standing = 0.0
    for row in range(rows[0], rows[1] + 1):
        stop = state.new_stops[row]
        stop.parking = parking_s(state, kind, origin, stop.place) if row == SERVE else 0.0
        stop.reached = arrival(state, kind, (origin, stop.place), stop.drive, time) + stop.parking
        time = max(stop.reached, stop.opens)
        if time > stop.closes + TOLERANCE_S:
            return NEVER, 0.0
        if stop.window_count > 1:
            time = next_opening(state, stop.first_window, stop.window_count, time, stop.inside)
        stop.early, origin = time, stop.place
        time, standing = max(time + stop.work, stop.leave_from), standing + stop.parking + stop.work
    return time, standing


@inlined
def _time_backwards(
    state: State, kind: VehicleType, rows: tuple[int, int], origin: int, time: float
) -> tuple[float, float]:
    """Set each row's latest start, if the last is left by `time`.

    Returns when the detour must begin, and the time spent driving to its stops.
    """
    driving = 0.0
    for step in range(rows[1] + 1 - rows[0]):
        stop = state.new_stops[rows[1] - step]
        time = min(time - stop.work, stop.closes)
        if stop.window_count > 1:
            time = last_opening(state, stop.first_window, stop.window_count, time, stop.inside)
        is_first = rows[1] - step == rows[0]
        ends = (origin if is_first else state.new_stops[rows[1] - step - 1].place, stop.place)
        stop.late, driving = time, driving + stop.drive
        time = departure(state, kind, ends, stop.drive, time - stop.parking)
    return time, driving


@kernel
def _shortest_day(state: State, before: int, span: tuple[float, float]) -> float:
    """A lower bound on a day's length, if a detour after a stop lasts at least for a span."""
    stop = state.stops[before]
    vehicle = state.vehicles[stop.vehicle]
    start = latest_along(state, before, span[0] - stop.work, vehicle.start)
    end = earliest_along(state, stop.next, span[1], vehicle.end)
    start = min(start, state.stops[vehicle.start].at[LATEST])
    return max(end, state.stops[vehicle.end].at[EARLIEST]) - start


@kernel
def _length_price(
    state: State, kind: VehicleType, before: int, busy: float, span: tuple[float, float]
) -> float:
    """What the limit on a day's length adds to a detour: nothing, an overrun's price, or NEVER."""
    if before != NONE and state.totals.overrun_price > 0:
        vehicle = state.vehicles[state.stops[before].vehicle]
        return further_overrun_cost(state, vehicle, max(busy, _shortest_day(state, before, span)))
    fits = busy <= kind.max_duration + TOLERANCE_S and (
        before == NONE or _shortest_day(state, before, span) <= kind.max_duration + 2 * TOLERANCE_S
    )
    return 0.0 if fits else NEVER


@kernel
def _time_price(
    state: State, kind: VehicleType, before: int, longer: float, span: tuple[float, float]
) -> float:
    """The pay for a day that gets longer by a detour, which must begin and last within a span."""
    if before == NONE:
        return hours_cost(kind, longer)
    vehicle = state.vehicles[state.stops[before].vehicle]
    start, end = state.stops[vehicle.start].at[LATEST], state.stops[vehicle.end].at[EARLIEST]
    length = least_length(state, vehicle)
    stretched = max(length + longer, max(end, span[1]) - min(start, span[0]))
    return hours_cost(kind, stretched) - hours_cost(kind, length)


@kernel
def _risk(state: State, before: int, rows: tuple[int, int], delay: float) -> float:
    """The late stops that a detour adds: its own customer, and those that it holds up."""
    lag, spread, risk = 0.0, 0.0, 0.0
    if before != NONE:
        risk = risk_of_delay(state, before, delay) * _DELAY_WEIGHT
        if state.stops[before].kind != START:
            lag, spread = state.forecasts[before].lag, state.forecasts[before].spread
    if rows[0] == LOAD:
        lag = max(lag, state.settings.usual_lag)
        spread = max(spread, state.settings.usual_spread)
    if rows[0] <= SERVE <= rows[1]:
        stop = state.new_stops[SERVE]
        closes = own_window(state, state.demands[state.request.demand], stop.early)[1]
        risk += late_chance(closes - stop.reached - lag, spread + 0.1 * stop.drive + 30)
    return risk


@inlined
def price_measured_detour(
    state: State,
    kind: VehicleType,
    before: int,
    rows: tuple[int, int],
    ends: tuple[int, int],
    room: tuple[float, float],
    metres: float,
) -> float:
    """What a measured detour costs, or NEVER. It also sets the rows' times, and `Request.risk`.

    It follows the stop `before`, or with NONE is a new vehicle's whole day. It begins and ends
    within `room`.
    """
    last, exit_s = state.new_stops[rows[1]], state.request.exit_s
    leave, standing = _time_forwards(state, kind, rows, ends[0], room[0])
    driving, day_s, day_metres, parking = exit_s, 0.0, 0.0, 0.0
    if leave == NEVER:
        return NEVER
    if before != NONE:
        after = state.stops[state.stops[before].next]
        vehicle = state.vehicles[after.vehicle]
        parking = parking_s(state, kind, last.place, ends[1]) if after.kind == CUSTOMER else 0.0
        metres, driving = metres - after.metres, driving - after.drive
        day_s, day_metres = vehicle.busy, vehicle.metres
        standing += parking - after.parking
    leave_by = departure(state, kind, (last.place, ends[1]), exit_s, room[1] - parking)
    if leave > leave_by + TOLERANCE_S:
        return NEVER
    begin_by, driven = _time_backwards(state, kind, rows, ends[0], leave_by)
    driving += driven
    day_s += standing + driving * state.profiles[kind.profile].quickest
    cost = metres * kind.per_metre + max(driving, -1e6) * _SHORTER_WINS
    if kind.max_duration < NEVER:
        span = (begin_by, leave + exit_s * state.profiles[kind.profile].quickest + parking)
        cost += _length_price(state, kind, before, day_s, span)
    if cost >= NEVER / 2 or day_metres + metres > kind.range + 1e-7:
        return NEVER
    if state.settings.peak_price > 0 and kind.tier == FREIGHTER:
        share = peak_share(state, last.early, last.late)
        cost += state.settings.peak_price * share * (max(driving, -1e6) + standing)
    if kind.timed:
        longer = max(driving, -1e6) + standing
        cost += _time_price(state, kind, before, longer, (begin_by, leave + exit_s))
        cost += max(metres, 0.0) * min(
            nuisance_per_metre(state, kind, last.early, last.early + 1),
            nuisance_per_metre(state, kind, last.late, last.late + 1),
        )
    if state.shape.has_forecast:
        waiting = max(0.0, leave - room[0] - driven - standing)
        state.request.risk = _risk(state, before, rows, driving + standing + waiting)
    return cost


@kernel
def price_detour(
    state: State,
    kind: VehicleType,
    before: int,
    rows: tuple[int, int],
    ends: tuple[int, int],
    room: tuple[float, float],
) -> float:
    """Measure a detour and price it, for callers outside the innermost loop."""
    metres = measure_detour(state, kind, rows, ends)
    return price_measured_detour(state, kind, before, rows, ends, room, metres)

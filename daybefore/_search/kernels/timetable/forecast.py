"""How late the plan will run under ordinary delays: a quick stand-in for the replay.

Each stop has a likely time and a spread. The spread grows along a day, in line with the vehicle's
pace and as a root of the drives' and stops' own noise. It shrinks where the vehicle waits, and
passes between vehicles at hand-overs. The later of two times is taken at the middle and at a high
quantile, which keeps the tail that decides lateness. `phases.punctuality` corrects the sum of the
risks by real replays.
"""

import math

from daybefore._search.kernels.basics.heap import pop, push
from daybefore._search.kernels.basics.journal import edit
from daybefore._search.kernels.basics.travel import arrival_at
from daybefore._search.kernels.basics.windows import window_around
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import DEPOT, NEVER, NONE, Demand
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    FREE,
    LATEST,
    LOADING,
    PLANNED,
    START,
    STOPS,
    UNLOADING,
    Forecast,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import margins_of
from daybefore._search.kernels.time_bounds.pauses import free_at
from daybefore._search.kernels.timetable.planned_times import drive_times

_HIGH = 1.65  # The high quantile, in spreads above the likely time.
_STEEPNESS = 1.7  # Makes the logistic curve agree with the normal one. Its tail is longer.
# These were fitted to each stop's replayed chance of being late, on four city days.
_WORK_WEIGHT, _PACE_WEIGHT = 1.35, 0.75  # Work has a long tail, which counts for more.
_MEETING_WIDTHS = (1.65, 1.95)  # For `_later`, in spreads: at the middle, and at the high quantile.
_WAITING_WIDTHS = (0.4, 1.7)
_LEAST_SPREAD_S = 1.0
_NEGLIGIBLE_S = 2.0
_MOST_VISITS = 20  # For each stop. Only a ring of stops that take no time could need more.


@inlined
def late_chance(slack: float, spread: float) -> float:
    """The chance that a delay of that spread uses up the slack."""
    return 1 / (1 + math.exp(min(_STEEPNESS * slack / spread, 600.0)))


@inlined
def _later(one: float, other: float, width: float) -> float:
    """The later of two uncertain times: a little later than either, where they are close."""
    overlap = max(0.0, width - abs(one - other))
    return max(one, other) + overlap * overlap / (4 * width + 1e-9)


@inlined
def _high(forecast: Forecast) -> float:
    return forecast.time + _HIGH * forecast.spread


@inlined
def _reach(state: State, stop: Stop) -> tuple[float, float, float]:
    """When the vehicle is ready at a stop, that time's spread, and the part due to its pace."""
    before, ahead, delays = state.stops[stop.prev], state.forecasts[stop.prev], state.delays
    if stop.merged:
        return ahead.time, ahead.spread, ahead.paced
    leave = free_at(state, before, ahead.time)
    drive = arrival_at(state, stop, leave) - leave
    rest = 0.0 if before.pause == NONE else state.pauses[before.pause].duration
    noise = ahead.spread**2 - ahead.paced**2 + (delays.drive * drive) ** 2
    noise += (_WORK_WEIGHT * delays.work) ** 2 * (before.work**2 + stop.parking**2)
    paced = ahead.paced + _PACE_WEIGHT * delays.pace * (before.work + drive + stop.parking)
    spread = max(math.sqrt(max(noise, 0.0) + paced**2), _LEAST_SPREAD_S)
    return leave + drive + stop.parking + rest, spread, paced


@inlined
def _waits_for_truck(state: State, stop: Stop) -> bool:
    return stop.kind == LOADING or state.sites[stop.place].storage == 0


@inlined
def _holds_truck(state: State, stop: Stop) -> bool:
    return stop.kind == UNLOADING or state.sites[stop.place].storage == 0


@kernel
def _meet(state: State, stop: Stop, time: float, high: float) -> tuple[float, float]:
    """A stop's likely and high time, once the vehicles that it waits for are ready."""
    is_truck = stop.kind == DEPARTURE
    index = state.stops[stop.prev].first_handover if is_truck else stop.first_handover
    while index != NONE:
        handover = state.handovers[index]
        index = handover.next_of_arrival if is_truck else handover.next
        freighter = state.stops[handover.freighter_stop]
        if not (_holds_truck(state, freighter) if is_truck else _waits_for_truck(state, freighter)):
            continue
        other = state.forecasts[handover.freighter_stop if is_truck else handover.arrival]
        margin = margins_of(state, freighter)[1 if is_truck else 0]
        noise = _WORK_WEIGHT * state.delays.work * freighter.work if is_truck else 0.0
        spread = math.sqrt(other.spread**2 + noise**2)
        # A freighter that was only waiting for this truck is no new source of delay to it.
        width = min(spread, (high - time) / _HIGH) * (other.own_share if is_truck else 1.0)
        time = _later(time, other.time + margin, width * _MEETING_WIDTHS[0])
        high = _later(high, other.time + margin + _HIGH * spread, width * _MEETING_WIDTHS[1])
    return time, high


@inlined
def own_window(state: State, demand: Demand, time: float) -> tuple[float, float]:
    """The customer's window that holds a time. Lateness counts from its end."""
    return window_around(state, demand.first_own_window, demand.own_window_count, time + 1e-4)


@kernel
def _floor(state: State, stop: Stop, label: int) -> tuple[float, float]:
    """The time before which a stop does not start on the street, and after which it is late."""
    if stop.kind == CUSTOMER:
        return own_window(state, state.demands[stop.demand], stop.at[label])
    if stop.kind == START:
        return drive_times(state, state.stops[stop.next], label)[0], NEVER
    waits = stop.kind in (LOADING, UNLOADING, ARRIVAL) and state.sites[stop.place].kind != DEPOT
    return (stop.at[label] if waits else -NEVER), NEVER


@kernel
def _forecast_stop(state: State, index: int, label: int) -> bool:
    """Work out one stop's forecast from those before it. Returns whether it has changed."""
    stop, old = state.stops[index], state.forecasts[index]
    opens, closes = _floor(state, stop, label)
    reach, spread, paced = (
        (opens, _LEAST_SPREAD_S, 0.0) if stop.kind == START else _reach(state, stop)
    )
    risk = late_chance(closes + 1 - reach, spread) if stop.kind == CUSTOMER else 0.0
    time, high = reach, reach + _HIGH * spread
    if stop.kind in (LOADING, UNLOADING, DEPARTURE):
        time, high = _meet(state, stop, time, high)
    absorbs = max(high, opens) - (reach + _HIGH * spread)
    noise = math.sqrt(max(0.0, spread**2 - paced**2))
    time, high = (
        _later(time, opens, noise * _WAITING_WIDTHS[0]),
        _later(high, opens, noise * _WAITING_WIDTHS[1]),
    )
    new_spread = max((high - time) / _HIGH, _LEAST_SPREAD_S)
    own_share = max(0.0, 1 - absorbs / (2 * spread))
    paced = min(paced * own_share, new_spread * paced / spread)
    changed = abs(time - old.time) + abs(new_spread - old.spread) + abs(paced - old.paced)
    lag = time - stop.at[label]
    if changed + abs(lag - old.lag) + abs(absorbs - old.absorbs) + 1e4 * abs(risk - old.risk) < 0.1:
        return False
    forecast = edit(state, old)
    state.totals.risk += risk - forecast.risk if stop.kind == CUSTOMER else 0.0
    forecast.risk, forecast.lag, forecast.absorbs = risk, lag, absorbs
    if changed < _NEGLIGIBLE_S:
        return False
    forecast.time, forecast.spread = time, new_spread
    forecast.paced, forecast.own_share = paced, own_share
    return True


@kernel
def _put_on_agenda(state: State, index: int, label: int) -> None:
    """A customer's turn comes with that of the loading before it."""
    if state.stops[index].kind == CUSTOMER:
        index = state.trips[state.stops[index].trip].loading
    if not state.marks[index].on_agenda:
        state.marks[index].on_agenda = True
        entry = state.agenda[state.control.agenda_count]
        entry.key, entry.number = state.stops[index].at[label], index
        push(state.agenda, state.control.agenda_count)
        state.control.agenda_count += 1


@kernel
def _put_partners_on_agenda(state: State, stop: Stop, label: int) -> None:
    index = stop.first_handover
    while index != NONE:
        handover = state.handovers[index]
        if stop.kind == ARRIVAL:
            _put_on_agenda(state, handover.freighter_stop, label)
        elif _holds_truck(state, stop):
            _put_on_agenda(state, state.stops[handover.arrival].next, label)
        index = handover.next_of_arrival if stop.kind == ARRIVAL else handover.next


@inlined
def _has_moved(state: State, index: int, label: int) -> bool:
    forecast = state.forecasts[index]
    return abs(forecast.time - forecast.lag - state.stops[index].at[label]) > _NEGLIGIBLE_S


@kernel
def update_forecast(state: State) -> None:
    """Bring the forecast up to date, from the touched stops on, in the order of time."""
    control, label = state.control, PLANNED if state.settings.exact_timing else EARLIEST
    for position in range(control.touched_count if state.shape.has_forecast else 0):
        index = state.touched[position]
        stop = state.stops[index]
        if stop.kind != FREE and (
            state.marks[index].constrained or _has_moved(state, index, label)
        ):
            _put_on_agenda(state, index, label)
            if stop.kind == LOADING and state.stops[stop.prev].kind == START:
                _put_on_agenda(state, stop.prev, label)
    visits_left = _MOST_VISITS * state.pools[STOPS].used
    while control.agenda_count > 0:
        index = pop(state.agenda, control.agenda_count)
        control.agenda_count, visits_left = control.agenda_count - 1, visits_left - 1
        stop, state.marks[index].on_agenda = state.stops[index], False
        changed = visits_left > 0 and _forecast_stop(state, index, label)
        if changed:
            _put_partners_on_agenda(state, stop, label)
        index = stop.next
        while index != NONE and state.stops[index].kind == CUSTOMER:
            changed = _forecast_stop(state, index, label) and visits_left > 0
            index = state.stops[index].next
        if changed and index != NONE:
            _put_on_agenda(state, index, label)


@inlined
def _slack_after(state: State, stop: Stop) -> float:
    after = state.stops[stop.next]
    return after.at[LATEST] - (stop.at[EARLIEST] + stop.work + after.drive + after.parking)


@inlined
def _passed_on(partner: Forecast, gap: float) -> float:
    """The share of a stop's exposure that falls to one which it waits for, `gap` seconds ahead."""
    return partner.exposure * math.exp(-max(gap, 0.0) / partner.scale)


@kernel
def _partners_exposure(state: State, index: int) -> tuple[float, float]:
    """The risk of the other vehicles that wait for a stop, and its growth by the second."""
    stop, exposure, growth = state.stops[index], 0.0, 0.0
    is_truck, number = stop.kind == ARRIVAL, stop.first_handover
    while number != NONE:
        handover = state.handovers[number]
        number = handover.next_of_arrival if is_truck else handover.next
        freighter = state.stops[handover.freighter_stop]
        if _waits_for_truck(state, freighter) if is_truck else _holds_truck(state, freighter):
            departure = state.stops[handover.arrival].next
            other = state.forecasts[handover.freighter_stop if is_truck else departure]
            ready = (
                _high(state.forecasts[index]) + margins_of(state, freighter)[0 if is_truck else 1]
            )
            share = _passed_on(other, _high(other) - ready) if other.scale > 0 else 0.0
            share *= 1 - other.own_share if is_truck else state.forecasts[index].own_share
            exposure, growth = exposure + share, growth + share / max(other.scale, 1.0)
    return exposure, growth


@kernel
def update_exposure(state: State, owner: int) -> None:
    """Work out, from a day's end back, what a delay at each stop would do. It only guides."""
    index, ahead = state.vehicles[owner].end, NONE
    while index != NONE:
        stop, forecast = state.stops[index], state.forecasts[index]
        exposure, growth = _partners_exposure(state, index)
        exposure += forecast.risk + 1e-250
        growth += (forecast.risk + 1e-250) * _STEEPNESS / max(forecast.spread, 60.0)
        if ahead != NONE:
            later = state.forecasts[ahead]
            absorbs = later.absorbs + (forecast.lag if stop.kind == START else 0.0)
            share = _passed_on(later, absorbs)
            exposure, growth = exposure + share, growth + share / later.scale
            forecast.reserve = _slack_after(state, stop) - absorbs
            forecast.reserve += later.scale * math.log(later.exposure)
            forecast.next_scale = later.scale
        forecast.exposure = min(exposure, state.totals.risk + 1e-9) if exposure > 1e-9 else exposure
        forecast.scale = exposure / growth
        index, ahead = stop.prev, index


@inlined
def _saturated(exponent: float) -> float:
    """A risk that grows exponentially while it is small, and then in line."""
    return math.exp(exponent) if exponent < 0 else 1 + exponent


@kernel
def risk_of_delay(state: State, index: int, delay: float) -> float:
    """About how many more stops are late if a vehicle is held up between a stop and the next."""
    forecast = state.forecasts[index]
    if forecast.next_scale <= 0 or delay <= 0:
        return 0.0
    now = (forecast.reserve - _slack_after(state, state.stops[index])) / forecast.next_scale
    return _saturated(now + delay / forecast.next_scale) - _saturated(now)

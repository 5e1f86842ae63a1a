"""Widens a problem's windows and limits, each by just what some stops need."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TypeVar

from daybefore._format.plan import Plan
from daybefore._format.problem import (
    BreakRule,
    Demand,
    Opening,
    Problem,
    RosterEntry,
    Satellite,
    Zone,
)
from daybefore._format.values import LARGEST_AMOUNT, Record, Window
from daybefore._from_now.bays import bays_in, companies
from daybefore._from_now.calls import Call, calls_of, length_s
from daybefore._from_now.situation import vehicles_of
from daybefore._plans.hours import Span, joined

AnyWindow = TypeVar("AnyWindow", bound=Window)

_SLIP = 0.001
"""What the checker lets pass needs no easing."""


def eased_for(problem: Problem, plan: Plan) -> Problem:
    """The least easing of a problem under which a whole plan keeps its windows and limits."""
    eased = with_fleet_for(with_time_for(problem, plan), plan)
    ends: Counter[tuple[str, str]] = Counter()
    for vehicle in vehicles_of(plan):
        ends[vehicle.type, vehicle.stops[0].place] += 1
        ends[vehicle.type, vehicle.stops[-1].place] -= 1
    for kind in [*eased.truck_types, *eased.freighter_types]:
        if kind.ends_at == "balanced" and any(n for (of, _), n in ends.items() if of == kind.id):
            kind.ends_at = "any"
    return eased


def editable(problem: Problem) -> Problem:
    """A copy whose records may be given new values. The matrices, which are large, are shared."""
    sections = ("zones", "satellites", "depots", "truck_types", "freighter_types", "demands")
    return problem.model_copy(
        update={
            section: [record.model_copy() for record in getattr(problem, section)]
            for section in (*sections, "roster")
        }
    )


def with_time_for(problem: Problem, plan: Plan, upto: dict[str, int] | None = None) -> Problem:
    """Ease what the stops of a plan need: all of them, or the first few of each vehicle."""
    eased = editable(problem)
    days = [
        day if upto is None else day[: upto.get(name, 0)]
        for name, day in calls_of(eased, plan).items()
    ]
    calls = [call for day in days for call in day]
    for call in sorted(calls, key=lambda call: call.stop.arrive):
        _ease_stop(call)
    for day in filter(None, days):
        _ease_day(eased, day)
    for satellite in eased.satellites:
        _ease_bays(satellite, [call for call in calls if call.place is satellite])
    return eased


def with_fleet_for(problem: Problem, plan: Plan) -> Problem:
    """Ease counts, depots and the roster, so that every vehicle of a plan exists."""
    eased, vehicles = editable(problem), list(vehicles_of(plan))
    for kind in [*eased.truck_types, *eased.freighter_types]:
        _at_least(kind, "count", sum(vehicle.type == kind.id for vehicle in vehicles))
    for depot in eased.depots:
        starts = Counter(each.type for each in plan.freighters if each.stops[0].place == depot.id)
        ends = sum(each.stops[-1].place == depot.id for each in plan.freighters)
        _at_least(depot, "capacity", max(starts.total(), ends))
        if depot.fleet is not None:
            depot.fleet = depot.fleet | dict(starts | Counter(depot.fleet))
    entries, rostered = {each.id: each for each in eased.roster}, {e.type for e in eased.roster}
    for vehicle in vehicles:
        if entry := entries.get(vehicle.id):
            entry.type = vehicle.type
            entry.home = entry.home and vehicle.stops[0].place
        elif vehicle.type in rostered:
            eased.roster.append(RosterEntry(id=vehicle.id, type=vehicle.type))
    return eased


def _whole(amount: float) -> int:
    """Rounded up, so that eased times read well, and the search's arithmetic finds room in them."""
    return math.ceil(amount - 1e-6)


def _at_least(record: Record, field: str, needed: float) -> None:
    limit = getattr(record, field, None)
    if limit is not None and needed > limit + _SLIP:
        setattr(record, field, _whole(needed))


def _ease_stop(call: Call) -> None:
    stop, place = call.stop, call.place
    if isinstance(place, Demand):
        place.windows = _reaching(place.windows, stop.start)
        _at_least(call.type, "max_linger_s", call.linger_s)
        return
    allowed = getattr(call.type, f"{stop.kind}s")
    if allowed is not None and place.id not in allowed:
        setattr(call.type, f"{stop.kind}s", [*allowed, place.id])
    if isinstance(place, Zone):
        if stop.load:
            place.open = _covering(place.open, stop.start, stop.start + call.work_s, Window)
        if stop.unload:
            place.open = _covering(place.open, stop.arrive, stop.arrive, Window)
    elif isinstance(place, Satellite):
        place.open = _covering(place.open, stop.arrive, stop.depart, Opening)
        if call.is_truck:
            _at_least(place, "max_stay_s", stop.depart - stop.arrive)
        else:
            _at_least(place, "max_wait_s", stop.depart - stop.arrive - call.work_s)
        for giver in call.partners if place.storage_s else ():
            if giver.gives_to(call):
                _at_least(place, "storage_s", stop.start - giver.stop.depart)


def _reaching(windows: list[Window] | None, time: float) -> list[Window] | None:
    """The windows, with the nearest one stretched to a time."""
    if not windows:
        return windows
    nearest = min(windows, key=lambda each: max(each.start - time, time - each.end))
    return [_holding(each, time, time) if each is nearest else each for each in windows]


def _holding(window: AnyWindow, start: float, end: float) -> AnyWindow:
    sooner = {"start": float(math.floor(start))} if start < window.start - _SLIP else {}
    later = {"end": float(_whole(end))} if end > window.end + _SLIP else {}
    return window.model_copy(update=sooner | later) if sooner or later else window


def _covering(
    calendar: list[AnyWindow] | None, start: float, end: float, form: type[AnyWindow]
) -> list[AnyWindow] | None:
    """The calendar with no gap from one time to another. Its windows come to touch at most."""
    if calendar is None:
        return None
    if any(span.holds(start, end) for span in joined(Span(e.start, e.end) for e in calendar)):
        return calendar
    start, end = math.floor(start), _whole(end)
    met = [each for each in calendar if each.start <= end + _SLIP and start <= each.end + _SLIP]
    if not met:
        return [*calendar, form.model_validate({"from": start, "to": end})]
    met.sort(key=lambda each: (each.start, each.end))
    ends = [*(each.start for each in met[1:]), end]
    widened = {
        id(each): each.model_copy(
            update={"start": min(start, each.start) if each is met[0] else each.start}
            | {"end": max(until, each.end)}
        )
        for each, until in zip(met, ends, strict=True)
    }
    return [widened.get(id(each), each) for each in calendar]


def _ease_day(problem: Problem, day: Sequence[Call]) -> None:
    kind, vehicle = day[0].type, day[0].vehicle
    start, end = day[0].stop.start, max(day[0].stop.start, day[-1].stop.arrive)
    problem.horizon = _holding(problem.horizon, start, end)
    kind.shift = kind.shift and _holding(kind.shift, start, end)
    for entry in problem.roster:
        if entry.id == vehicle.id:
            entry.shift = entry.shift and _holding(entry.shift, start, end)
    _at_least(kind, "max_duration_s", end - start)
    calling = "satellite" if day[0].is_truck else "customer"
    runs = groupby(call.stop.kind for call in day)
    _at_least(kind, "max_trips", sum(of == calling for of, _ in runs))
    if kind.range_m is not None:
        travel = day[0].travel
        drives = ((call.previous.place, call.place) for call in day if call.previous)
        metres = sum(travel.metres(a.location, b.location) for a, b in drives)
        if metres > kind.range_m + 1e-6:
            kind.range_m = _whole(min(metres, LARGEST_AMOUNT))
    kind.breaks = [_eased_rule(rule, day, start, end) for rule in kind.breaks]


def _eased_rule(rule: BreakRule, day: Sequence[Call], start: float, end: float) -> BreakRule:
    """A break that came late may start later. One that never came is not yet due."""
    rests = [
        rest
        for rest in day[0].vehicle.breaks
        if length_s(rest) >= rule.duration_s - _SLIP and rest.start <= end
    ]
    rule = rule.model_copy()
    if rule.start is None or rule.end is None:
        begins, ends = [start, *(each.end for each in rests)], [*(e.start for e in rests), end]
        _at_least(rule, "every_s", max(b - a for a, b in zip(begins, ends, strict=True)))
    elif start < rule.end - _SLIP:
        taken = [rest.start for rest in rests if rest.start >= rule.start - _SLIP]
        _at_least(rule, "end", min([end, *taken]))
    return rule


def _ease_bays(satellite: Satellite, calls: list[Call]) -> None:
    if satellite.open:
        satellite.open = [opening.model_copy() for opening in satellite.open]
    openings: Iterable[Opening | None] = satellite.open or [None]
    for opening in openings:
        for for_trucks, field in ((True, "truck_bays"), (False, "freighter_bays")):
            stays = [each for each in calls if each.is_truck == for_trucks and _in(each, opening)]
            most = max(map(len, companies(stays)), default=0)
            if most > bays_in(satellite, opening, for_trucks):
                has_own = getattr(opening, field, None) is not None
                setattr(opening if has_own else satellite, field, most)


def _in(call: Call, opening: Opening | None) -> bool:
    stop = call.stop
    return not opening or min(stop.depart, opening.end) - max(stop.arrive, opening.start) > _SLIP

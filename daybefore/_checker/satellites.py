"""Rule 6: calendars, longest stays and bays."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator

from daybefore._checker.day import Day, VehicleDay, Visit, listing, visits_of
from daybefore._checker.hours import is_within, span, spans
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Opening, Satellite, TruckType
from daybefore._format.values import Window, clock

_RULE = Rule.SATELLITES


def check_satellites(day: Day) -> Iterator[Finding]:
    """Each stay fits the calendar and its limit, and finds a bay."""
    all_day = [Opening.model_validate(day.problem.horizon.model_dump())]
    for tier, vehicles in (("truck", day.trucks), ("freighter", day.freighters)):
        stays = stays_by_satellite(vehicles)
        for satellite in day.problem.satellites:
            calendar = all_day if satellite.open is None else satellite.open
            for visit in stays[satellite.id]:
                yield from _check_stay(visit, satellite, calendar)
            for opening in calendar:
                yield from _check_bays(stays[satellite.id], satellite, opening, tier)


def stays_by_satellite(vehicles: Iterable[VehicleDay]) -> dict[str, list[Visit]]:
    """The stops at each satellite, in order of arrival."""
    stays: dict[str, list[Visit]] = defaultdict(list)
    at_satellites = (visit for visit in visits_of(vehicles) if isinstance(visit.place, Satellite))
    for visit in sorted(at_satellites, key=lambda visit: visit.stop.arrive):
        stays[visit.place.id].append(visit)
    return stays


def bay_holders(stays: list[Visit], window: Window) -> Iterator[tuple[Visit, list[Visit]]]:
    """Each stay that takes a bay inside a window, with all that then hold one, itself included."""
    present: list[tuple[float, int]] = []
    for position, visit in enumerate(stays):
        arrive = max(visit.stop.arrive, window.start)
        free_from = min(visit.stop.depart, window.end) - TIME_TOLERANCE_S
        if free_from <= arrive:
            continue
        while present and present[0][0] <= arrive:
            heapq.heappop(present)
        heapq.heappush(present, (free_from, position))
        yield visit, [stays[holder] for _, holder in present]


def _check_stay(visit: Visit, satellite: Satellite, calendar: list[Opening]) -> Iterator[Finding]:
    stop = visit.stop
    if not is_within(calendar, stop.arrive, stop.depart):
        stay = span(stop.arrive, stop.depart)
        yield visit.finding(
            _RULE, f"Its stay, {stay}, is outside the calendar ({spans(calendar)})."
        )
    stay_s = stop.depart - stop.arrive
    if isinstance(visit.type, TruckType):
        limit_s, what = satellite.max_stay_s, "s, and `max_stay_s` is"
    else:
        limit_s, what = satellite.max_wait_s, "s beyond its loading time, and `max_wait_s` is"
        stay_s -= visit.type.load_s
    if limit_s is not None and stay_s > limit_s + TIME_TOLERANCE_S:
        yield visit.finding(_RULE, f"It stays {stay_s:g} {what} {limit_s:g}.")


def _check_bays(
    stays: list[Visit], satellite: Satellite, opening: Opening, tier: str
) -> Iterator[Finding]:
    own, usual = (
        (opening.truck_bays, satellite.truck_bays)
        if tier == "truck"
        else (opening.freighter_bays, satellite.freighter_bays)
    )
    bays = usual if own is None else own
    if bays is None:
        return
    for visit, holders in bay_holders(stays, opening):
        if len(holders) > bays:
            yield visit.finding(
                _RULE,
                f"At {clock(max(visit.stop.arrive, opening.start))}, `{tier}_bays` is {bays}, "
                f"but bays are held by {listing(holder.vehicle for holder in holders)}.",
            )

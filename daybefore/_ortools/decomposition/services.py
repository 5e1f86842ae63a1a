"""The services R of §3.1: truck trips with their timetables."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from daybefore._format.problem import Satellite, TruckType, Zone
from daybefore._ortools.day import Day, Span, limit, may_stop, total_size
from daybefore._ortools.decomposition.groups import load_share
from daybefore._plans.pricing import drive_cost

PERIODS = 120


class Meeting(NamedTuple):
    """A rendez-vous point (s, t) of §6. Freighters load from `arrive`, and are done by `leave`."""

    site: str
    arrive: float
    leave: float


class Outline(NamedTuple):
    """The choices that make a service. One with no truck type is r0, at a direct zone."""

    kind: str | None
    zone: str
    satellites: tuple[str, ...]
    period: int
    """When its first meeting starts."""
    long_stays: bool = False


class Return(NamedTuple):
    """A way to end a service: a repositioning arc of §5."""

    zone: str
    arrive: float
    cost: float


@dataclass(frozen=True, eq=False)
class Service:
    """An outline with its times and its cost k(r), which leaves out the return."""

    outline: Outline
    load_start: float
    meetings: tuple[Meeting, ...]
    metres: float = 0
    cost: float = 0
    returns: tuple[Return, ...] = ()


class Timetable:
    """Cuts the horizon into periods, and works out services."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self.period_s = max(1, (day.horizon.end - day.horizon.start) / PERIODS)
        self._freight = total_size(demand.size for demand in day.problem.demands)
        self._services: dict[Outline, Service | None] = {}

    def time(self, period: int) -> float:
        """When a period starts."""
        return self._day.horizon.start + period * self.period_s

    def first_period_from(self, time: float) -> int:
        """The first period that starts at or after a time."""
        periods = (time - self._day.horizon.start) / self.period_s
        return math.ceil(min(max(periods - 1e-9, 0), PERIODS + 1))

    def periods(self, start: float, end: float) -> range:
        """The periods that start in a stretch of time."""
        return range(self.first_period_from(start), self.first_period_from(end))

    def service(self, outline: Outline) -> Service | None:
        """The service of an outline, or None if it breaks a rule."""
        if outline not in self._services:
            zone = self._day.zones[outline.zone]
            if outline.kind is None:
                self._services[outline] = self._direct(outline, zone)
            else:
                kind = self._day.truck_types[outline.kind]
                self._services[outline] = self._by_truck(outline, kind, zone)
        return self._services[outline]

    def _direct(self, outline: Outline, zone: Zone) -> Service | None:
        start = self.time(outline.period)
        end = start + max(kind.load_s for kind in self._day.freighter_types.values())
        if outline.period < 0 or not _inside(self._day.spans(zone.open), start, end):
            return None
        return Service(outline, start, (Meeting(zone.id, start, end),))

    def _by_truck(self, outline: Outline, kind: TruckType, zone: Zone) -> Service | None:
        travel, here = self._day.travel(kind), zone.location
        satellites = [self._day.satellites[name] for name in outline.satellites]
        if len(satellites) > limit(kind.max_stops):
            return None
        arrive = self.time(outline.period)
        now = travel.departure(here, satellites[0].location, arrive)
        load_start = self._latest_loading(kind, zone, now)
        if load_start < self._day.shift(kind).start:
            return None
        meetings: list[Meeting] = []
        metres, cost = 0.0, kind.cost.per_trip
        for satellite in satellites:
            there = travel.arrival(here, satellite.location, now)
            if meetings:
                arrive = self.time(self.first_period_from(there))
            leave = arrive + self._stay_s(outline, kind, satellite)
            repeats = bool(meetings) and meetings[-1].site == satellite.id
            if there == math.inf or repeats or not self._may_stay(kind, satellite, arrive, leave):
                return None
            leg = travel.metres(here, satellite.location)
            metres, cost = metres + leg, cost + drive_cost(kind.cost, leg, now, there)
            meetings.append(Meeting(satellite.id, arrive, leave))
            here, now = satellite.location, leave
        cost += kind.cost.per_hour * (now - load_start) / 3600
        returns = self._returns(kind, zone, satellites[-1], Span(load_start, now), metres)
        return (
            Service(outline, load_start, tuple(meetings), metres, cost, returns)
            if returns
            else None
        )

    def _latest_loading(self, kind: TruckType, zone: Zone, depart: float) -> float:
        hours = self._day.spans(zone.open) if may_stop(kind, zone) else []
        starts = ((span, min(span.end, depart) - kind.load_s) for span in hours)
        return max((start for span, start in starts if start >= span.start), default=-math.inf)

    def _may_stay(self, kind: TruckType, satellite: Satellite, arrive: float, leave: float) -> bool:
        return (
            may_stop(kind, satellite)
            and kind.unload_s <= leave - arrive + 1e-6
            and _inside(self._day.spans(satellite.open), arrive, leave)
        )

    def _stay_s(self, outline: Outline, kind: TruckType, satellite: Satellite) -> float:
        """Time for the stop's share of a full truck to pass through the freighter bays."""
        stay_s = kind.unload_s
        if not satellite.storage_s:
            freighter = max(self._day.freighter_types.values(), key=lambda other: other.load_s)
            trips = load_share(self._freight, freighter) / max(1, load_share(self._freight, kind))
            trips *= (1 + outline.long_stays) / len(outline.satellites)
            windows = self._day.bays(satellite, "freighter_bays")
            bays = max(1, max((bays for _, bays in windows), default=0))
            waves = max(1, math.ceil(trips / bays))
            stay_s = max(stay_s, satellite.sorting_s + waves * freighter.load_s)
        return min(stay_s, limit(satellite.max_stay_s))

    def _returns(
        self, kind: TruckType, origin: Zone, last: Satellite, trip: Span, metres: float
    ) -> tuple[Return, ...]:
        travel, returns = self._day.travel(kind), []
        deadline = min(self._day.shift(kind).end, trip.start + limit(kind.max_duration_s))
        must_go_home = kind.max_trips == 1 and kind.ends_at == "start"
        for zone in [origin] if must_go_home else self._day.garages(kind):
            leg = travel.metres(last.location, zone.location)
            arrive = travel.arrival(last.location, zone.location, trip.end)
            if arrive <= deadline and metres + leg <= limit(kind.range_m):
                cost = drive_cost(kind.cost, leg, trip.end, arrive)
                cost += kind.cost.per_hour * (arrive - trip.end) / 3600
                returns.append(Return(zone.id, arrive, cost))
        return tuple(returns)


def _inside(spans: list[Span], start: float, end: float) -> bool:
    return any(span.start <= start and end <= span.end for span in spans)

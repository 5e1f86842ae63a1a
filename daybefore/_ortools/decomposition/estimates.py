"""What delivering a group from a meeting will cost and take: c̃ and δ̃ of §5."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean

from daybefore._format.plan import Plan, Stop
from daybefore._format.problem import FreighterType, Satellite
from daybefore._ortools.day import Day, Site, Span, may_stop
from daybefore._ortools.decomposition.groups import Group, group_of, load_share
from daybefore._ortools.decomposition.services import Meeting
from daybefore._plans.pricing import StopLocations, drive_cost

FIXED_BY_PEAK = 0.5
"""The part of a freighter's fixed cost that the busiest period pays. Its hours pay the rest."""

_HOP = 0.3
"""The drive from one customer to the next, as a share of the drive out to them."""
_BUSY_SHARE = 0.5
"""The share of its shift that a freighter is expected to work."""
_LEAST_SHARE = 0.01
_TRUST = 0.2
"""How far one plan moves an estimate: a trip's cost also depends on who else was on it."""


@dataclass(frozen=True)
class Estimate:
    """A group's part of the trips that deliver it."""

    kind: FreighterType
    cost: float
    trips: float
    busy: Span


def hourly_rate(day: Day, kind: FreighterType) -> float:
    """What an hour of a freighter is worth. A freighter that is free sooner can do more trips."""
    shift = day.shift(kind)
    if kind.max_trips == 1 or shift.end <= shift.start:
        return kind.cost.per_hour
    hours = _BUSY_SHARE * (shift.end - shift.start) / 3600
    return kind.cost.per_hour + (1 - FIXED_BY_PEAK) * kind.cost.fixed / hours


class Estimates:
    """Starts from geometry, and learns from the plans that it is shown (§4.2)."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._locations = StopLocations(day.problem)
        self._known: dict[tuple[Group, Meeting], list[Estimate]] = {}
        self._usual = 1.0
        self._surprise: dict[tuple[str, str], float] = {}
        """By demand and site: the real cost over the estimate, against what is usual."""

    def options(self, group: Group, meeting: Meeting) -> list[Estimate]:
        """The cheapest freighter type, and the next ones while their fleets are limited."""
        if (group, meeting) not in self._known:
            self._known[group, meeting] = list(self._options(group, meeting))
        return self._known[group, meeting]

    def ideal_cost(self, group: Group, site: Site) -> float:
        """The cost from a site if the freight were there all day."""
        estimates = (self._by_geometry(group, site, k, self._day.horizon) for k in group.kinds)
        return min((e.cost * self._usual for e in estimates if e), default=math.inf)

    def learn(self, plan: Plan) -> None:
        """Take in what a plan's trips really cost. Whatever this day does not have is skipped."""
        demand_of = {part.id: part.demand for part in plan.parts}
        lessons = []
        for kind, stops in self._trips(plan):
            names = [demand_of.get(item, item) for item in stops[0].load]
            if expected := self._expected_cost(kind, stops[0], names):
                lessons.append((stops[0].place, names, self._real_cost(kind, stops), expected))
        if not (real_total := sum(real for _, _, real, _ in lessons)):
            return
        self._usual = real_total / sum(expected for *_, expected in lessons)
        for site, names, real, expected in lessons:
            for name in names:
                before = self._surprise.get((name, site), 1)
                now = min(3, real / expected / self._usual)
                self._surprise[name, site] = before + _TRUST * (now - before)
        self._known.clear()

    def _options(self, group: Group, meeting: Meeting) -> Iterator[Estimate]:
        site = self._day.site(meeting.site)
        if not any(site is allowed for allowed in group.sites):
            return
        storage_s = site.storage_s if isinstance(site, Satellite) else 0
        leave = Span(meeting.leave, meeting.leave + storage_s)
        estimates = (self._by_geometry(group, site, kind, leave) for kind in group.kinds)
        for estimate in sorted(filter(None, estimates), key=lambda estimate: estimate.cost):
            surprise = fmean(self._surprise.get((d.id, site.id), 1) for d in group.demands)
            yield replace(estimate, cost=estimate.cost * self._usual * surprise)
            if estimate.kind.count is None:
                return

    def _by_geometry(
        self, group: Group, site: Site, kind: FreighterType, leave: Span
    ) -> Estimate | None:
        """A trip drives out and back once, and a group pays for the room and the time it takes."""
        travel, shift, there = self._day.travel(kind), self._day.shift(kind), group.typical.location
        metres = travel.metres(site.location, there)
        if metres == math.inf or not may_stop(kind, site) or leave.end < shift.start + kind.load_s:
            return None
        drive_s = travel.arrival(site.location, there, leave.start) - leave.start
        arrive = leave.start + drive_s
        spans = [next((s for s in spans if s.end >= arrive), None) for spans in group.windows]
        if None in spans or arrive > shift.end:
            return None
        opens = max(arrive, *(span.start for span in spans if span))
        closes = min(shift.end, *(span.end for span in spans if span))
        depart = min(leave.end, opens - drive_s)
        work_s = sum(d.service_s + kind.parking_s + _HOP * drive_s for d in group.demands)
        if closes - arrive < work_s * (1 - 1 / len(group.demands)):
            return None
        hurry = min(1, work_s / max(1, closes - depart - drive_s))
        trips = max(load_share(group.size, kind), hurry, _LEAST_SHARE)
        busy_s = work_s + trips * (kind.load_s + drive_s + opens - depart)
        metres *= 2 * trips + _HOP * len(group.demands)
        cost = drive_cost(kind.cost, metres, depart, depart + drive_s) + trips * kind.cost.per_trip
        cost += hourly_rate(self._day, kind) * busy_s / 3600
        start = depart - kind.load_s
        return Estimate(kind, cost, trips, Span(start, min(shift.end, start + busy_s / trips)))

    def _trips(self, plan: Plan) -> Iterator[tuple[FreighterType, list[Stop]]]:
        """Each trip's loading, its deliveries and the stop after them."""
        for freighter in plan.freighters:
            kind, stops = self._day.freighter_types.get(freighter.type), freighter.stops
            breaks = [number for number, stop in enumerate(stops) if stop.kind != "customer"]
            for first, after in pairwise(breaks):
                trip = stops[first : after + 1]
                if kind and stops[first].load and all(stop in self._locations for stop in trip):
                    yield kind, trip

    def _expected_cost(self, kind: FreighterType, loading: Stop, names: list[str]) -> float:
        day, leave = self._day, Span(loading.depart, loading.depart)
        groups = [group_of(day, [day.demands[name]]) for name in names if name in day.demands]
        if loading.place not in day.zones and loading.place not in day.satellites:
            return 0
        estimates = (self._by_geometry(g, day.site(loading.place), kind, leave) for g in groups)
        return sum(estimate.cost for estimate in estimates if estimate)

    def _real_cost(self, kind: FreighterType, stops: list[Stop]) -> float:
        cost = kind.cost.per_trip
        cost += hourly_rate(self._day, kind) * max(0, stops[-1].arrive - stops[0].start) / 3600
        for before, after in pairwise(stops):
            metres = self._day.travel(kind).metres(self._locations[before], self._locations[after])
            if metres < math.inf:
                cost += drive_cost(kind.cost, metres, before.depart, after.arrive)
        return cost

"""The evidence of one day: the time from each mark to the next, with what the plan put in it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from app.learning.batches import made_in_a_batch
from app.outcomes.marks import Marks
from daybefore._for_service.formats import Satellite
from daybefore._for_service.planning import PlannedDay, Route, Visit

_QUICKEST_UNLOADING = 0.4
"""Hardly any unloading takes less than this share of its usual time."""


@dataclass(frozen=True)
class Leg:
    """A drive, any parking and waiting, and the work at the stop that it leads to."""

    route: Route
    visit: Visit
    took_s: float
    drive_s: float
    """Its usual time from when the vehicle really left."""
    opens_s: float
    """How long after the vehicle left its work could start at the earliest."""


@dataclass
class Evidence:
    """What a day's marks tell."""

    legs: list[Leg] = field(default_factory=list)
    served: list[tuple[Visit, float]] = field(default_factory=list)
    """The customer stops that were done, each with when."""
    marks: int = 0
    ignored: int = 0
    """Marks that were made in a batch, or not on the day."""


def evidence_of(day: PlannedDay, marks: Marks) -> Evidence:
    """Sort a day's marks, and measure between those that can be trusted."""
    evidence = Evidence()
    trusted: dict[Visit, float] = {}
    for name, own in marks.items():
        route = day.routes[name]
        times = {position: mark.at_s for position, mark in own.items() if mark.at_s is not None}
        batched = made_in_a_batch(route, times)
        trusted |= {route.visits[at]: time for at, time in times.items() if at not in batched}
        evidence.marks += len(own)
    evidence.ignored = evidence.marks - len(trusted)
    done = {visit for visit in trusted if marks[visit.vehicle.id][visit.position].outcome == "done"}
    evidence.served = [
        (visit, time)
        for visit, time in trusted.items()
        if visit in done and visit.stop.kind == "customer"
    ]
    trucks_met = defaultdict(list)
    for handover in day.handovers:
        trucks_met[handover.freighter].append(handover.truck)
    for name in marks:
        for leg in _legs(day, day.routes[name], trusted):
            arrival_s = trusted[leg.visit] - leg.took_s + max(leg.drive_s, leg.opens_s)
            trucks = trucks_met[leg.visit]
            if leg.visit in done and all(_was_ready(one, trusted, arrival_s) for one in trucks):
                evidence.legs.append(leg)
    return evidence


def _legs(day: PlannedDay, route: Route, times: dict[Visit, float]) -> Iterator[Leg]:
    """Only where one stop followed another as planned, with nothing unknown in between."""
    marked = sorted((visit for visit in route.visits if visit in times), key=times.__getitem__)
    for before, visit in pairwise(marked):
        # A truck may stay on at a satellite for its riders, long after it has unloaded.
        may_have_stayed = route.tier == "truck" and before.stop.kind == "satellite"
        has_break = before.breaks_after or visit.breaks_before
        if visit.position != before.position + 1 or may_have_stayed or has_break:
            continue
        left_s = times[before]
        arrival_s = route.travel.arrival(before.place.location, visit.place.location, left_s)
        opens_s = day.window(visit).start if visit.stop.kind == "customer" else visit.stop.start
        yield Leg(route, visit, times[visit] - left_s, arrival_s - left_s, opens_s - left_s)


def _was_ready(truck: Visit, times: dict[Visit, float], by_s: float) -> bool:
    """Whether a truck had surely begun in time. If not, its rider's wait would pass for loading."""
    if truck not in times or not isinstance(truck.place, Satellite):
        return False
    return times[truck] - _QUICKEST_UNLOADING * truck.work_s + truck.place.sorting_s <= by_s

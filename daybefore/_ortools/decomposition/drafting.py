"""Turns a design into a draft plan: routes each meeting, times the trips, and chains them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from daybefore._format.plan import Part, Plan, Stop, Vehicle
from daybefore._format.problem import Demand, FreighterType, Satellite, VehicleType
from daybefore._ortools.day import Day, Site, Span
from daybefore._ortools.decomposition.circulation import Circulation, Trip
from daybefore._ortools.decomposition.design_model import Design
from daybefore._ortools.decomposition.groups import clusters, pieces_per_trip
from daybefore._ortools.decomposition.loadings import Loading, freighter_trips
from daybefore._ortools.decomposition.routing import Item, Routing
from daybefore._ortools.decomposition.services import Meeting, Service
from daybefore._solving.job import Job

_MOST_PER_ROUTING = 60
_POLISH_S_PER_ITEM = 0.01
_ROUTING_SHARE = 0.75
_LEEWAY_AT_ZONE_S = 3600
"""No truck waits at a direct zone, so the design's time there is only a guide."""


class _Workload(NamedTuple):
    """A set C of §5."""

    site: Site
    kind: FreighterType
    items: list[Item]


def draft_plan(day: Day, design: Design, job: Job, *, polish: bool) -> Plan:
    """The plan that a design leads to. §6.3 only approximates, so it may break a rule.

    With `polish`, the routing goes on searching for as long as its share of the time allows.
    """
    loadings = list(_route_meetings(day, design, job.share(_ROUTING_SHARE), polish))
    items = [item for loading in loadings for item in loading.route.items]
    return Plan(
        cost=0,
        trucks=_vehicles(day, day.truck_types, _truck_trips(day, design, items), "T", job),
        freighters=_vehicles(day, day.freighter_types, freighter_trips(day, loadings), "F", job),
        parts=[
            Part(id=item.id, demand=item.demand.id, pieces=item.pieces)
            for item in items
            if item.id != item.demand.id
        ],
    )


def _route_meetings(day: Day, design: Design, job: Job, polish: bool) -> Iterator[Loading]:
    """One VRPTW for each workload, each with its share of the time that is left."""
    workloads = [part for whole in _workloads(day, design) for part in _cut(day, whole)]
    left = sum(len(workload.items) for workload in workloads)
    for site, kind, items in workloads:
        if not job.remaining_s():
            return
        polish_s = polish * len(items) * min(job.remaining_s() / left / 2, _POLISH_S_PER_ITEM)
        left -= len(items)
        for route in Routing(day, site, kind, items).solve(job.remaining_s(), polish_s):
            yield Loading(site, kind, route)


def _workloads(day: Day, design: Design) -> Iterator[_Workload]:
    """The freight of each site and freighter type, in runs that overlap in time."""
    items: dict[tuple[str, str], list[Item]] = defaultdict(list)
    for group, itinerary in design.itineraries.items():
        meeting, kind = itinerary.meeting, itinerary.estimate.kind
        leave = _leave(day, meeting, kind, group.release)
        for demand in group.demands:
            items[meeting.site, kind.id] += _items(day, demand, kind, leave)
    for (site, name), own in items.items():
        runs: list[list[Item]] = []
        gone = -math.inf
        for item in sorted(own, key=lambda item: item.leave):
            if item.leave.start > gone:
                runs.append([])
            runs[-1].append(item)
            gone = max(gone, item.leave.end)
        yield from (_Workload(day.site(site), day.freighter_types[name], run) for run in runs)


def _leave(day: Day, meeting: Meeting, kind: FreighterType, release: float) -> Span:
    """Rule 5: when a loading that draws on a meeting can end."""
    site = day.site(meeting.site)
    opens, closes = day.span_at(site.open, meeting.leave)
    if isinstance(site, Satellite):
        first = meeting.arrive + site.sorting_s
        last = meeting.leave + (site.storage_s and site.storage_s + kind.load_s)
    else:
        first = max(opens, release, meeting.arrive - _LEEWAY_AT_ZONE_S)
        last = meeting.leave + _LEEWAY_AT_ZONE_S
    first = max(first, day.shift(kind).start + _lead_s(day, site, kind, first))
    last = min(closes, last)
    return Span(min(first + kind.load_s, last), last)


def _lead_s(day: Day, site: Site, kind: FreighterType, when: float) -> float:
    """The drive from the nearest depot."""
    travel, there = day.travel(kind), site.location
    drives = (travel.slowest_s(at.location, there, when, when) for at in day.garages(kind))
    return min(drives, default=0)


def _cut(day: Day, workload: _Workload) -> Iterator[_Workload]:
    """A workload in parts that are quick to route."""
    by_demand = defaultdict(list)
    for item in workload.items:
        by_demand[item.demand.id].append(item)
    demands = [day.demands[name] for name in by_demand]
    for some in clusters(day, demands, lambda some: len(some) <= _MOST_PER_ROUTING):
        items = [item for demand in some for item in by_demand[demand.id]]
        for first in range(0, len(items), 2 * _MOST_PER_ROUTING):
            yield workload._replace(items=items[first : first + 2 * _MOST_PER_ROUTING])


def _items(day: Day, demand: Demand, kind: FreighterType, leave: Span) -> Iterator[Item]:
    """A demand whole, or in as few parts as the freighter allows: (17) to (23)."""
    most = pieces_per_trip(day, demand, kind)
    if most == demand.pieces:
        yield Item(demand.id, demand, most, leave)
        return
    for first in range(0, min(demand.pieces, most * _MOST_PER_ROUTING), most):
        name = f"{demand.id}/{first}"
        while name in day.demands:
            name += "'"
        yield Item(name, demand, min(most, demand.pieces - first), leave)


def _truck_trips(day: Day, design: Design, items: Sequence[Item]) -> dict[str, list[Trip]]:
    """The services, less whatever the routing left out."""
    routed = defaultdict(list)
    for item in items:
        routed[item.demand.id].append(item.id)
    cargo: dict[Service, dict[Meeting, list[str]]] = defaultdict(lambda: defaultdict(list))
    for group, itinerary in design.itineraries.items():
        for demand in group.demands:
            if itinerary.service.outline.kind is not None and demand.id in routed:
                cargo[itinerary.service][itinerary.meeting] += routed[demand.id]
    trips = defaultdict(list)
    for service, unloads in cargo.items():
        trips[service.outline.kind or ""].append(_truck_trip(day, service, unloads))
    return trips


def _truck_trip(day: Day, service: Service, unloads: Mapping[Meeting, list[str]]) -> Trip:
    kind, zone = day.truck_types[service.outline.kind or ""], day.zones[service.outline.zone]
    calls = [
        Stop(kind="satellite", place=site, arrive=arrive, start=arrive, depart=leave, unload=names)
        for site, arrive, leave in service.meetings
        if (names := unloads.get(Meeting(site, arrive, leave)))
    ]
    start, load = service.load_start, [name for call in calls for name in call.unload]
    loading = Stop(
        kind="zone", place=zone.id, arrive=start, start=start, depart=start + kind.load_s, load=load
    )
    destination = day.satellites[calls[-1].place].location
    return Trip([loading, *calls], zone.location, destination, service.metres, patience_s=0)


def _vehicles(
    day: Day,
    kinds: Mapping[str, VehicleType],
    trips: Mapping[str, list[Trip]],
    prefix: str,
    job: Job,
) -> list[Vehicle]:
    taken = Counter[tuple[str, ...]]()
    days = [
        (name, stops)
        for name, own in trips.items()
        if day.garages(kinds[name])
        for stops in Circulation(day, kinds[name], own, taken, job).days()
    ]
    return [
        Vehicle(id=f"{prefix}{number}", type=name, stops=stops)
        for number, (name, stops) in enumerate(days, 1)
    ]

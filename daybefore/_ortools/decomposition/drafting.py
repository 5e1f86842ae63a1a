"""Turns a design into a draft plan: routes each meeting, times the trips, and chains them."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from daybefore._format.plan import Part, Plan, Stop, Vehicle
from daybefore._format.problem import Demand, FreighterType, Satellite, VehicleType
from daybefore._ortools.day import Day, limit, parking_s
from daybefore._ortools.decomposition.circulation import Circulation, Trip
from daybefore._ortools.decomposition.design_model import Design
from daybefore._ortools.decomposition.groups import clusters, pieces_per_trip
from daybefore._ortools.decomposition.routing import Item, Route, Routing
from daybefore._ortools.decomposition.services import Meeting, Service
from daybefore._solving.job import Job

_MOST_PER_ROUTING = 100
_ROUTING_S_PER_ITEM = 0.01
_LEAST_ROUTING_S = 0.02
_ROUTING_SHARE = 0.6


class _Loading(NamedTuple):
    meeting: Meeting
    kind: FreighterType
    route: Route


def draft_plan(day: Day, design: Design, job: Job) -> Plan:
    """The plan that a design leads to. §6.3 only approximates, so it may break a rule."""
    loadings = list(_route_meetings(day, design, job))
    items = [item for loading in loadings for item in loading.route.items]
    freighter_trips = defaultdict(list)
    for loading, start in _allot_bays(day, loadings):
        freighter_trips[loading.kind.id].append(_freighter_trip(day, loading, start))
    return Plan(
        cost=0,
        trucks=_vehicles(day, day.truck_types, _truck_trips(day, design, items), "T"),
        freighters=_vehicles(day, day.freighter_types, freighter_trips, "F"),
        parts=[
            Part(id=item.id, demand=item.demand.id, pieces=item.pieces)
            for item in items
            if item.id != item.demand.id
        ],
    )


def _route_meetings(day: Day, design: Design, job: Job) -> Iterator[_Loading]:
    """One VRPTW for each set C of §5, each with its share of the time that is left."""
    workloads = defaultdict(list)
    for group, itinerary in design.itineraries.items():
        workloads[itinerary.meeting, itinerary.estimate.kind.id] += group.demands
    left, budget = sum(map(len, workloads.values())), job.share(_ROUTING_SHARE)
    for (meeting, name), workload in workloads.items():
        kind = day.freighter_types[name]
        for demands in clusters(day, workload, lambda some: len(some) <= _MOST_PER_ROUTING):
            if not job.remaining_s():
                return
            items = [item for demand in demands for item in _items(day, demand, kind)]
            seconds = None
            if job.iteration_limit is None:
                seconds = len(demands) * min(budget.remaining_s() / left, _ROUTING_S_PER_ITEM)
                seconds = max(seconds, _LEAST_ROUTING_S)
            left -= len(demands)
            for route in Routing(day, meeting, kind, items[: 2 * _MOST_PER_ROUTING]).solve(seconds):
                yield _Loading(meeting, kind, route)


def _items(day: Day, demand: Demand, kind: FreighterType) -> Iterator[Item]:
    """A demand whole, or in as few parts as the freighter allows: (17) to (23)."""
    most = pieces_per_trip(day, demand, kind)
    if most == demand.pieces:
        yield Item(demand.id, demand, most)
        return
    for first in range(0, min(demand.pieces, most * _MOST_PER_ROUTING), most):
        name = f"{demand.id}/{first}"
        while name in day.demands:
            name += "'"
        yield Item(name, demand, min(most, demand.pieces - first))


def _allot_bays(day: Day, loadings: Sequence[_Loading]) -> Iterator[tuple[_Loading, float]]:
    """Start each loading as soon as it is wanted and a bay is free."""

    def wanted(loading: _Loading) -> float:
        meeting, satellite = loading.meeting, day.satellites.get(loading.meeting.site)
        ready = meeting.arrive + (satellite.sorting_s if satellite else 0)
        if loading.route.delay_s:
            return max(ready, meeting.leave + loading.route.delay_s - 2 * loading.kind.load_s)
        return ready

    busy_until: dict[str, list[float]] = defaultdict(list)
    for loading in sorted(loadings, key=wanted):
        start, bays = wanted(loading), busy_until[loading.meeting.site]
        if satellite := day.satellites.get(loading.meeting.site):
            windows = day.bays(satellite, "freighter_bays")
            count = next((n for span, n in windows if span.start <= start < span.end), math.inf)
            while bays and len(bays) >= count:
                start = max(start, heapq.heappop(bays))
            heapq.heappush(bays, start + loading.kind.load_s)
        yield loading, start


def _freighter_trip(day: Day, loading: _Loading, start: float) -> Trip:
    kind, items, site = loading.kind, loading.route.items, day.site(loading.meeting.site)
    travel, here, now = day.travel(kind), site.location, start + kind.load_s
    stops = [
        Stop(
            kind="satellite" if isinstance(site, Satellite) else "zone",
            place=site.id,
            arrive=start,
            start=start,
            depart=now,
            load=[item.id for item in items],
        )
    ]
    metres = spare_s = 0.0
    for name, demand, _ in items:
        arrive = travel.arrival(here, demand.location, now)
        parked = arrive + parking_s(kind, here, demand.location)
        windows = day.spans(demand.windows)
        window = next((span for span in windows if span.end >= parked), windows[-1])
        begin = max(parked, window.start)
        metres += travel.metres(here, demand.location)
        here, now, spare_s = demand.location, begin + demand.service_s, max(0, window.end - begin)
        stops.append(
            Stop(
                kind="customer",
                place=demand.id,
                arrive=arrive,
                start=begin,
                depart=now,
                unload=[name],
            )
        )
    return Trip(stops, site.location, here, metres, spare_s + limit(kind.max_linger_s))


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
    day: Day, kinds: Mapping[str, VehicleType], trips: Mapping[str, list[Trip]], prefix: str
) -> list[Vehicle]:
    taken = Counter[tuple[str, ...]]()
    days = [
        (name, stops)
        for name, own in trips.items()
        if day.garages(kinds[name])
        for stops in Circulation(day, kinds[name], own, taken).days()
    ]
    return [
        Vehicle(id=f"{prefix}{number}", type=name, stops=stops)
        for number, (name, stops) in enumerate(days, 1)
    ]

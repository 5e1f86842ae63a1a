"""Sets the time of each freighter trip, which the circulation takes as given."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from daybefore._format.plan import Stop
from daybefore._format.problem import FreighterType, Satellite
from daybefore._ortools.day import Day, Site, limit, parking_s
from daybefore._ortools.decomposition.circulation import Trip
from daybefore._ortools.decomposition.routing import Route

_SOONEST_FREE = 12
"""How many freighters a trip looks at, for one to wait for."""


class Loading(NamedTuple):
    """A route, with where and by what it is loaded."""

    site: Site
    kind: FreighterType
    route: Route


def freighter_trips(day: Day, loadings: Sequence[Loading]) -> dict[str, list[Trip]]:
    """Each type's trips. One loads when it is wanted, or waits for a freighter and for a bay."""
    trips: dict[str, list[Trip]] = defaultdict(list)
    last_trips: dict[str, list[Trip]] = defaultdict(list)
    busy_until: dict[str, list[float]] = defaultdict(list)
    for loading in sorted(loadings, key=_wanted):
        kind, start = loading.kind, _wanted(loading)
        if kind.max_trips != 1:
            start = _wait_for_freighter(day, loading, start, last_trips[kind.id])
        if isinstance(loading.site, Satellite):
            windows = day.bays(loading.site, "freighter_bays")
            count = next((n for span, n in windows if span.start <= start < span.end), math.inf)
            bays = busy_until[loading.site.id]
            if bays and len(bays) >= count:
                start = max(start, heapq.heappop(bays))
            heapq.heappush(bays, start + kind.load_s)
        trip, _ = _trip(day, loading, start)
        trips[kind.id].append(trip)
        last_trips[kind.id].append(trip)
    return trips


def _wanted(loading: Loading) -> float:
    """At a cross-dock, as soon as the freight is there. Elsewhere, when the routing chose."""
    site, route = loading.site, loading.route
    leave = max(item.leave.start for item in route.items)
    if not isinstance(site, Satellite) or site.storage_s:
        leave = max(leave, route.leave - loading.kind.load_s)
    return leave - loading.kind.load_s


def _wait_for_freighter(day: Day, loading: Loading, start: float, last_trips: list[Trip]) -> float:
    """When the first freighter is back, if the trip can wait so long. That one is then taken."""
    travel, there = day.travel(loading.kind), loading.site.location
    backs = [
        (travel.arrival(trip.destination, there, trip.end) + 1, trip)
        for trip in heapq.nsmallest(_SOONEST_FREE, last_trips, key=lambda trip: trip.end)
    ]
    back, trip = min(backs, key=lambda pair: pair[0], default=(math.inf, None))
    if trip is None or back > start + _trip(day, loading, start)[1]:
        return start
    last_trips.remove(trip)
    return max(start, back)


def _trip(day: Day, loading: Loading, start: float) -> tuple[Trip, float]:
    """The trip that loads at a time, and how much later it could load."""
    kind, items, site = loading.kind, loading.route.items, loading.site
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
    metres = spare_s = waited_s = 0.0
    slack_s = min(item.leave.end for item in items) - now
    for name, demand, *_ in items:
        arrive = travel.arrival(here, demand.location, now)
        parked = arrive + parking_s(kind, here, demand.location)
        windows = day.spans(demand.windows)
        window = next((span for span in windows if span.end >= parked), windows[-1])
        begin = max(parked, window.start)
        metres += travel.metres(here, demand.location)
        here, now, spare_s = demand.location, begin + demand.service_s, max(0, window.end - begin)
        waited_s += begin - parked
        slack_s = min(slack_s, waited_s + spare_s)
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
    trip = Trip(stops, site.location, here, metres, spare_s + limit(kind.max_linger_s))
    return trip, max(0, min(slack_s, day.shift(kind).end - now))

"""A guess at what a set of sites costs, from distances alone. It only says what to plan first."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from daybefore._format.problem import Demand, Problem, VehicleType
from daybefore._format.values import Location
from daybefore._plans.travel import Travel
from daybefore._sites.question import SiteQuestion

_SAMPLE = 300
_MOST_STOPS_OF_A_TRIP = 12
_UNREACHABLE = 3
"""A demand that a site cannot reach counts as so many times the dearest that one can."""


class Estimate:
    """Each demand pays its share of a truck's way to a site, and of a freighter's way from it."""

    def __init__(self, days: Sequence[Problem], question: SiteQuestion) -> None:
        names = [*(candidate.id for candidate in question.candidates), *question.keep]
        self._kept = list(range(len(question.candidates), len(names)))
        costs = np.concatenate([_costs(day, names) for day in days], axis=1) / len(days)
        reachable = np.isfinite(costs)
        self._costs = np.where(reachable, costs, _UNREACHABLE * costs[reachable].max(initial=0))

    def of(self, positions: Sequence[int]) -> float:
        """The cost of one day, where each demand goes through its cheapest open site."""
        return float(self._costs[[*positions, *self._kept]].min(axis=0).sum())


def _costs(day: Problem, names: list[str]) -> NDArray[np.float64]:
    """A row for each site, and a column for each demand of an even sample."""
    sample = day.demands[:: len(day.demands) // _SAMPLE + 1]
    if not sample or not day.freighter_types:
        return np.zeros((len(names), 0))
    places = {satellite.id: satellite.location for satellite in day.satellites}
    rows = []
    for name in names:
        from_zones = [
            min(_there_and_back(day, kind, zone.location, places[name]) for zone in day.zones)
            for kind in day.truck_types
            if day.zones
        ]
        rows.append([_through(day, places[name], from_zones, demand) for demand in sample])
    return np.multiply(rows, len(day.demands) / len(sample), dtype=np.float64)


def _through(day: Problem, site: Location, from_zones: list[float], demand: Demand) -> float:
    by_truck = [
        cost * _room(demand, kind) if np.isfinite(cost) else cost
        for kind, cost in zip(day.truck_types, from_zones, strict=False)
    ]
    by_freighter = fmean(
        _there_and_back(day, kind, site, demand.location)
        * max(_room(demand, kind), 1 / _MOST_STOPS_OF_A_TRIP)
        for kind in day.freighter_types
    )
    return min(by_truck, default=0) + by_freighter


def _there_and_back(day: Problem, kind: VehicleType, start: Location, end: Location) -> float:
    travel = Travel(day.profiles[kind.profile])
    km, hours = travel.metres(start, end) / 1000, travel.durations(start, end)[0] / 3600
    if not np.isfinite(km):
        return km
    # Time on the road also uses up vehicles, so it bears a part of their fixed cost.
    per_hour = kind.cost.per_hour + kind.cost.fixed / 8
    return 2 * (km * kind.cost.per_km + hours * per_hour)


def _room(demand: Demand, kind: VehicleType) -> float:
    shares = (demand.size.get(unit, 0) / most for unit, most in kind.capacity.items() if most)
    return min(1.0, max(shares, default=0))

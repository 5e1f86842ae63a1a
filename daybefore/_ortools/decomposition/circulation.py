"""The circulation phase of §6.3: a min-cost flow, (54) to (60), chains trips into days."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from daybefore._format.plan import Stop
from daybefore._format.problem import Depot, Satellite, VehicleType, Zone
from daybefore._format.values import Location
from daybefore._ortools.day import Day, Garage, Site, limit, may_start
from daybefore._plans.pricing import drive_cost
from daybefore._solving.job import Job

_MOST_SUCCESSORS = 80
_WHOLE = 10**9
"""The price of the dearest arc, in the solver's whole numbers."""


@dataclass(frozen=True, eq=False)
class Trip:
    """A loading and its unloadings, at set times."""

    stops: list[Stop]
    origin: Location
    destination: Location
    metres: float
    patience_s: float
    """How much later than planned the vehicle can leave its last stop."""

    @property
    def start(self) -> float:
        """When it starts to load."""
        return self.stops[0].start

    @property
    def end(self) -> float:
        """When it has unloaded."""
        return self.stops[-1].depart


class Leg(NamedTuple):
    """An empty movement, with the garage that it starts at, waits at, or ends at."""

    cost: float
    metres: float
    seconds: float
    garage: Garage | None = None


class Circulation:
    """Chains the trips of one vehicle type. `taken` counts depot places, and is shared by all."""

    def __init__(
        self,
        day: Day,
        kind: VehicleType,
        trips: Sequence[Trip],
        taken: Counter[tuple[str, ...]],
        job: Job,
    ) -> None:
        self._day, self._kind, self._taken = day, kind, taken
        self._garages = day.garages(kind)
        self._trips = sorted(trips, key=lambda trip: trip.start)
        self._drives: dict[tuple[Trip | str, Trip | str], Leg] = {}
        self._links = dict(self._possible_links(job))

    def days(self) -> Iterator[list[Stop]]:
        """Each vehicle's stops. If there are too few vehicles, their number comes before cost."""
        chains = self._chains(fewest=False)
        if len(chains) > limit(self._kind.count):
            chains = self._chains(fewest=True)
        for chain in sorted(chains, key=lambda chain: -sum(len(trip.stops) for trip in chain)):
            if ends := self._house(chain):
                yield self._stops(chain, *ends)

    def _possible_links(self, job: Job) -> Iterator[tuple[tuple[Trip, Trip], Leg]]:
        """The arcs from a trip to later ones. A wait at a depot, (59), is folded into the arc."""
        starts = [trip.start for trip in self._trips]
        for number, trip in enumerate(self._trips if self._kind.max_trips != 1 else []):
            if not job.remaining_s():
                return
            first = max(number + 1, bisect_left(starts, trip.end))
            later = self._trips[first : first + 3 * _MOST_SUCCESSORS]
            links = (((trip, other), leg) for other in later if (leg := self._link(trip, other)))
            yield from islice(links, _MOST_SUCCESSORS)

    def _link(self, trip: Trip, other: Trip) -> Leg | None:
        gap_s, site = other.start - trip.end, self._day.site(other.stops[0].place)
        legs = []
        direct = self._after(trip, site)
        may_wait_s = math.inf if isinstance(site, Zone) else limit(site.max_wait_s)
        if gap_s - direct.seconds <= trip.patience_s + may_wait_s:
            legs.append(direct)
        else:
            for garage in self._garages:
                there, back = self._after(trip, garage), self._before(garage, other)
                seconds = there.seconds + back.seconds
                legs.append(
                    Leg(there.cost + back.cost, there.metres + back.metres, seconds, garage)
                )
        best = min((leg for leg in legs if leg.seconds <= gap_s), key=_cost, default=None)
        return best and best._replace(cost=best.cost + self._kind.cost.per_hour * gap_s / 3600)

    def _chains(self, *, fewest: bool) -> list[list[Trip]]:
        successor = self._flow(fewest)
        followers = set(successor.values())
        chains: list[list[Trip]] = []
        for trip in (trip for trip in self._trips if trip not in followers):
            chains.append([trip])
            while (last := chains[-1][-1]) in successor:
                if self._is_legal([*chains[-1], successor[last]]):
                    chains[-1].append(successor[last])
                else:
                    chains.append([successor[last]])
        return chains

    def _flow(self, fewest: bool) -> dict[Trip, Trip]:
        """(55) to (58): one vehicle reaches each trip and one leaves it. Node 0 is the garages."""
        reach = {trip: 2 * number + 1 for number, trip in enumerate(self._trips)}
        arcs = [(reach[a] + 1, reach[b], leg.cost) for (a, b), leg in self._links.items()]
        for trip, node in reach.items():
            out = self._paid(min((self._before(at, trip) for at in self._garages), key=_cost))
            home = self._paid(min((self._after(trip, at) for at in self._garages), key=_cost))
            arcs += [(0, node, self._kind.cost.fixed + out), (node + 1, 0, home)]
        dearest = max((cost for *_, cost in arcs if cost < math.inf), default=0) or 1
        flow = SimpleMinCostFlow()
        for tail, head, cost in arcs:
            price = round(_WHOLE * min(cost / dearest, 10)) + (100 * _WHOLE * fewest + 1) * (
                tail == 0
            )
            flow.add_arc_with_capacity_and_unit_cost(tail, head, 1, price)
        for node in reach.values():
            flow.set_node_supply(node, -1)
            flow.set_node_supply(node + 1, 1)
        if (status := flow.solve()) != flow.OPTIMAL:
            raise RuntimeError(f"The circulation of {self._kind.id!r} ended with {status}.")
        return {a: b for number, (a, b) in enumerate(self._links) if flow.flow(number)}

    def _is_legal(self, chain: list[Trip]) -> bool:
        """The limits on a whole day, which a flow cannot see."""
        kind = self._kind
        out, home = min(self._ends(chain), key=lambda legs: legs[0].cost + legs[1].cost)
        seconds = chain[-1].end - chain[0].start + out.seconds + home.seconds
        metres = out.metres + home.metres + sum(trip.metres for trip in chain)
        metres += sum(self._links[pair].metres for pair in pairwise(chain))
        return (
            len(chain) <= limit(kind.max_trips)
            and seconds <= limit(kind.max_duration_s)
            and metres <= limit(kind.range_m)
        )

    def _ends(self, chain: list[Trip]) -> Iterator[tuple[Leg, Leg]]:
        """The ways to start and end a day. Going home keeps a fleet balanced too."""
        for start in self._garages:
            for end in self._garages if self._kind.ends_at == "any" else [start]:
                yield self._before(start, chain[0]), self._after(chain[-1], end)

    def _house(self, chain: list[Trip]) -> tuple[Leg, Leg] | None:
        """The cheapest start and end that have room, as f(g0, g1) of §6.3."""
        for out, home in sorted(self._ends(chain), key=lambda legs: legs[0].cost + legs[1].cost):
            start, end = out.garage, home.garage
            if start is None or end is None or out.cost + home.cost == math.inf:
                break
            room = {("type", self._kind.id, start.id): may_start(self._kind, start)}
            if isinstance(start, Depot) and isinstance(end, Depot):
                room["starts", "", start.id] = limit(start.capacity)
                room["ends", "", end.id] = limit(end.capacity)
            if all(self._taken[key] < most for key, most in room.items()):
                self._taken.update(room.keys())
                return out, home
        return None

    def _stops(self, chain: list[Trip], out: Leg, home: Leg) -> list[Stop]:
        stops = _stop_at(out.garage, chain[0].start - out.seconds)
        for trip, other in zip(chain, [*chain[1:], None], strict=True):
            stops += trip.stops
            if other and (garage := self._links[trip, other].garage):
                stops += _stop_at(garage, other.start - self._before(garage, other).seconds)
        return stops + _stop_at(home.garage, chain[-1].end + home.seconds)

    def _after(self, trip: Trip, place: Garage | Site) -> Leg:
        """The drive from a trip's end."""
        if (trip, place.id) not in self._drives:
            travel = self._day.travel(self._kind)
            arrive = travel.arrival(trip.destination, place.location, trip.end)
            metres = travel.metres(trip.destination, place.location)
            garage = None if isinstance(place, Satellite) else place
            self._drives[trip, place.id] = self._leg(metres, trip.end, arrive, garage)
        return self._drives[trip, place.id]

    def _before(self, garage: Garage, trip: Trip) -> Leg:
        """The drive to a trip's loading."""
        if (garage.id, trip) not in self._drives:
            travel = self._day.travel(self._kind)
            depart = travel.departure(garage.location, trip.origin, trip.start)
            metres = travel.metres(garage.location, trip.origin)
            self._drives[garage.id, trip] = self._leg(metres, depart, trip.start, garage)
        return self._drives[garage.id, trip]

    def _leg(self, metres: float, depart: float, arrive: float, garage: Garage | None) -> Leg:
        if metres == math.inf:
            return Leg(math.inf, math.inf, math.inf)
        return Leg(
            drive_cost(self._kind.cost, metres, depart, arrive), metres, arrive - depart, garage
        )

    def _paid(self, leg: Leg) -> float:
        if leg.cost == math.inf:
            return math.inf
        return leg.cost + self._kind.cost.per_hour * leg.seconds / 3600


def _cost(leg: Leg) -> float:
    return leg.cost


def _stop_at(garage: Garage | None, time: float) -> list[Stop]:
    if garage is None:
        return []
    kind: Literal["zone", "depot"] = "zone" if isinstance(garage, Zone) else "depot"
    return [Stop(kind=kind, place=garage.id, arrive=time, start=time, depart=time)]

"""The network that a fleet moves on (§6.2).

A visit unloads one demand, at its customer or at a satellite. Vehicles and trips have no numbers,
which would make many copies of each solution. A trip is known by its first visit, and a vehicle by
its first trip. A truck that unloads several demands at one stop visits them in order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from daybefore._format.problem import Demand, Satellite, VehicleType, Zone
from daybefore._ortools.day import Day, Garage, Site, limit, may_start, may_stop
from daybefore._ortools.exact.rounding import ticks_down, ticks_up
from daybefore._ortools.exact.ways import Way, Ways


@dataclass(frozen=True)
class Visit:
    """An unloading that may be made, and the choices that it leaves open."""

    places: Sequence[Satellite | Demand]
    sources: Sequence[Site]
    """Where its trip may have loaded."""
    kinds: Sequence[VehicleType]
    arrive_by: float
    leave_from: float


class Layer(NamedTuple):
    """The vehicles of one type; of one home too, if they must return to it."""

    kind: str
    home: str | None


class Call(NamedTuple):
    """A visit with its choices made. A loading is the call of its trip's first visit, unplaced."""

    visit: int
    place: str | None
    source: str | None


class Move(Enum):
    """What an arc does."""

    START = auto()  # from a garage to the first loading
    OUT = auto()  # from a loading to a visit
    ON = auto()  # from a visit to the next of its trip, at another stop
    STAY = auto()  # likewise, at the same stop
    BACK = auto()  # from a visit to the next trip's loading
    END = auto()  # from the last visit to a garage


@dataclass(frozen=True, eq=False)
class Arc:
    """One possible movement. A START has a garage for its tail, and an END for its head."""

    move: Move
    layer: Layer
    tail: Call
    head: Call
    way: Way


GARAGE = -1
"""In a call, in place of a visit's number."""

_STAYING = Way(via=(), legs=(), longest=0, metres=0, cost=0)


class Network:
    """Lists the arcs of one vehicle type."""

    def __init__(self, day: Day, kind: VehicleType, visits: Sequence[Visit]) -> None:
        self._kind = kind
        self._ways = Ways(day, kind)
        self._garages = day.garages(kind)
        self._visits = {
            number: visit
            for number, visit in enumerate(visits)
            if any(other is kind for other in visit.kinds)
        }

    def arcs(self) -> Iterator[Arc]:
        """The arcs of each layer."""
        homes = [garage for garage in self._garages if may_start(self._kind, garage)]
        shared = [*self._out(), *self._on(), *self._back()]
        if self._kind.ends_at == "start":
            layers = [(Layer(self._kind.id, home.id), [home], [home]) for home in homes]
        else:
            layers = [(Layer(self._kind.id, None), homes, self._garages)]
        for layer, starts, ends in layers:
            for move, tail, head, way in [*self._start(starts), *shared, *self._end(ends)]:
                yield Arc(move, layer, tail, head, way)

    def _start(self, garages: list[Garage]) -> Iterator[tuple[Move, Call, Call, Way]]:
        for garage in garages:
            for loading, _, source in self._loadings():
                for way in self._ways.empty(garage.location, source.location, to_wait=False):
                    yield Move.START, Call(GARAGE, garage.id, None), loading, way

    def _out(self) -> Iterator[tuple[Move, Call, Call, Way]]:
        for loading, visit, source in self._loadings():
            for place in self._places(visit):
                for way in self._ways.straight(source.location, place.location):
                    yield Move.OUT, loading, loading._replace(place=place.id), way

    def _on(self) -> Iterator[tuple[Move, Call, Call, Way]]:
        for tail, before, origin in self._unloadings():
            for head, after, place in self._unloadings():
                sources = [s.id for s in self._sources(before) if s in after.sources]
                if not sources or tail.visit == head.visit:
                    continue
                if origin is place and isinstance(place, Satellite):
                    move, ways = Move.STAY, [_STAYING]
                    if tail.visit > head.visit or not _can_share_stop(before, after, place):
                        continue
                else:
                    drives = self._ways.straight(origin.location, place.location)
                    move, ways = Move.ON, [w for w in drives if _in_time(before, w.ticks, after)]
                for way, source in product(ways, sources):
                    yield move, tail._replace(source=source), head._replace(source=source), way

    def _back(self) -> Iterator[tuple[Move, Call, Call, Way]]:
        if self._kind.max_trips == 1:
            return
        for tail, before, origin in self._unloadings():
            ways: dict[str, list[Way]] = {}
            for loading, after, source in self._loadings():
                if source.id not in ways:
                    to_wait = not isinstance(source, Zone)
                    ways[source.id] = self._ways.empty(
                        origin.location, source.location, to_wait=to_wait
                    )
                for way in ways[source.id] if tail.visit != loading.visit else []:
                    if _in_time(before, way.ticks + ticks_up(self._kind.load_s), after):
                        yield Move.BACK, tail, loading, way

    def _end(self, garages: list[Garage]) -> Iterator[tuple[Move, Call, Call, Way]]:
        for tail, _, origin in self._unloadings():
            for garage in garages:
                for way in self._ways.empty(origin.location, garage.location, to_wait=False):
                    yield Move.END, tail, Call(GARAGE, garage.id, None), way

    def _loadings(self) -> Iterator[tuple[Call, Visit, Site]]:
        for number, visit in self._visits.items():
            for source in self._sources(visit):
                yield Call(number, None, source.id), visit, source

    def _unloadings(self) -> Iterator[tuple[Call, Visit, Satellite | Demand]]:
        for number, visit in self._visits.items():
            for place in self._places(visit):
                yield Call(number, place.id, None), visit, place

    def _sources(self, visit: Visit) -> list[Site]:
        return [source for source in visit.sources if may_stop(self._kind, source)]

    def _places(self, visit: Visit) -> list[Satellite | Demand]:
        return [at for at in visit.places if isinstance(at, Demand) or may_stop(self._kind, at)]


def _in_time(before: Visit, ticks: int, after: Visit) -> bool:
    return ticks_up(before.leave_from) + ticks <= ticks_down(after.arrive_by)


def _can_share_stop(one: Visit, other: Visit, satellite: Satellite) -> bool:
    apart_s = max(one.leave_from - other.arrive_by, other.leave_from - one.arrive_by)
    return apart_s <= limit(satellite.max_stay_s)

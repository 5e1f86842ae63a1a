"""The ways from one stop to the next, straight or by way of garages (§6.2's arcs DS, DG and GS)."""

import math
from dataclasses import dataclass

from daybefore._format.problem import VehicleType
from daybefore._format.values import Location
from daybefore._ortools.day import Day, Garage
from daybefore._ortools.exact.rounding import NEVER, ticks_down, ticks_up


@dataclass(frozen=True)
class Way:
    """One or more drives, with a garage between each two."""

    via: tuple[Garage, ...]
    legs: tuple[int, ...]
    """The ticks of each drive."""
    longest: int
    """The most ticks that it may take: a drive may end 1 s late, and a garage has no limit."""
    metres: float
    cost: float

    @property
    def ticks(self) -> int:
        """The least time that it takes."""
        return sum(self.legs)

    def then(self, garage: Garage, onward: "Way") -> "Way":
        """This way, which ends at `garage`, followed by another."""
        via, legs = (*self.via, garage, *onward.via), self.legs + onward.legs
        return Way(via, legs, NEVER, self.metres + onward.metres, self.cost + onward.cost)

    def beats(self, other: "Way") -> bool:
        """Whether it is as quick, as short and as cheap as another."""
        return self.ticks <= other.ticks and self.metres <= other.metres and self.cost <= other.cost


class Ways:
    """Finds the ways of one vehicle type. Its pace and its prices are the same all day."""

    def __init__(self, day: Day, kind: VehicleType) -> None:
        self._kind = kind
        self._travel = day.travel(kind)
        self._garages = day.garages(kind)

    def straight(self, a: Location, b: Location) -> list[Way]:
        """The one direct drive, or none where there is no way."""
        metres = self._travel.metres(a, b)
        if metres == math.inf:
            return []
        seconds, cost = self._travel.durations(a, b)[0], self._kind.cost.per_km * metres / 1000
        return [Way((), (ticks_up(seconds),), ticks_down(seconds + 1), metres, cost)]

    def empty(self, a: Location, b: Location, *, to_wait: bool) -> list[Way]:
        """Every way that an empty vehicle might prefer.

        With no triangle inequality a garage can be a short cut. With `to_wait`, a longer way
        is kept too if it offers a place to wait.
        """
        detours = [
            way.then(garage, last)
            for garage, way in self._to_garages(a)
            for last in self.straight(garage.location, b)
        ]
        direct = self.straight(a, b)
        return direct + _unbeaten(detours) if to_wait else _unbeaten(direct + detours)

    def _to_garages(self, a: Location) -> list[tuple[Garage, Way]]:
        reached: list[tuple[Garage, Way]] = []
        queue = [(to, way) for to in self._garages for way in self.straight(a, to.location)]
        for garage, way in queue:
            if any(at is garage and known.beats(way) for at, known in reached):
                continue
            reached.append((garage, way))
            queue.extend(
                (to, way.then(garage, onward))
                for to in self._garages
                for onward in self.straight(garage.location, to.location)
            )
        return reached


def _unbeaten(ways: list[Way]) -> list[Way]:
    kept: list[Way] = []
    for way in sorted(ways, key=lambda way: (way.ticks, way.metres, len(way.via))):
        if not any(known.beats(way) for known in kept):
            kept.append(way)
    return kept

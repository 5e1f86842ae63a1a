"""Inequalities that every plan meets, and that raise the bound of the linear relaxation."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import combinations
from typing import Any

from daybefore._format.values import Size
from daybefore._ortools.day import SIZE_TOLERANCE
from daybefore._ortools.exact.network import GARAGE, Arc, Move
from daybefore._ortools.exact.tours import IN_TRIP, Tours
from daybefore._ortools.linear import Row

_MOST_SETS_OF_ONE_SIZE = 70


def cuts(tours: Tours[Any], sizes: Sequence[Size]) -> Iterator[Row]:
    """The cuts of one fleet, whose visits unload the given sizes."""
    yield from _connect(tours, Move.START, [*IN_TRIP, Move.BACK], lambda arc: arc.layer)
    yield from _connect(tours, Move.OUT, IN_TRIP, lambda arc: (arc.layer.kind, arc.head.source))
    yield from _round_up_trips(tours, sizes)


def _connect(
    tours: Tours[Any], first: Move, onward: Sequence[Move], key: Callable[[Arc], Hashable]
) -> Iterator[Row]:
    """A visit reached from inside a set needs a day, or a trip, to enter the set elsewhere."""
    flows: dict[Hashable, dict[tuple[int, int], int]] = defaultdict(dict)
    steps = tours.literals(
        [first, *onward],
        lambda arc: (key(arc), GARAGE if arc.move is first else arc.tail.visit, arc.head.visit),
    )
    for (flow, tail, head), used in steps.items():
        flows[flow][tail, head] = used.index
    for arcs in flows.values():
        for inside in _sets(len(tours.visits)):
            entries = {x: b for (a, b), x in arcs.items() if a not in inside and b in inside}
            for visit in inside:
                if reached := {arcs[a, visit]: -1 for a in inside if (a, visit) in arcs}:
                    yield Row(reached | {x: 1 for x, b in entries.items() if b != visit}, low=0)


def _round_up_trips(tours: Tours[Any], sizes: Sequence[Size]) -> Iterator[Row]:
    """A set that fills k trips has at least k fewer arcs inside trips than it has visits."""
    kinds = tours.kinds.values()
    for unit in sorted({unit for kind in kinds for unit in kind.capacity}):
        most = max(kind.capacity.get(unit, math.inf) for kind in kinds) + 2 * SIZE_TOLERANCE
        for inside in _sets(len(sizes)):
            trips = math.ceil(sum(min(1, sizes[visit].get(unit, 0) / most) for visit in inside))
            steps = [(a, b) for a in inside for b in inside if (a, b) in tours.in_trip]
            if trips > 1 and steps:
                yield Row({tours.in_trip[s].index: 1 for s in steps}, high=len(inside) - trips)


def _sets(count: int) -> Iterator[tuple[int, ...]]:
    """Every set of a few visits. Of more visits, only the smallest and the largest sets."""
    for size in range(2, count + 1):
        if size == 2 or math.comb(count, size) <= _MOST_SETS_OF_ONE_SIZE:
            yield from combinations(range(count), size)

"""Rule 7 on a fleet's tours: fleet sizes, capacities, and what adds up along a trip or a day."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

from daybefore._format.problem import Depot
from daybefore._ortools.cp_sat import Linear, Variable, total
from daybefore._ortools.day import may_start
from daybefore._ortools.exact.network import Move
from daybefore._ortools.exact.rounding import Scale
from daybefore._ortools.exact.tours import UNLOADS, Tours

_MILLIMETRES = 1000


def limit_fleet(tours: Tours[Any]) -> None:
    """(7), (11) and (36), and §3.2's start and end conditions."""
    starts = tours.group([Move.START], lambda arc: (arc.layer.kind, arc.tail.place))
    ends = tours.group([Move.END], lambda arc: (arc.layer.kind, arc.head.place))
    for kind in tours.kinds.values():
        garages = tours.day.garages(kind)
        if kind.count is not None:
            tours.model.add(
                total(x for at in garages for x in starts[kind.id, at.id]) <= kind.count
            )
        for garage in garages:
            key = kind.id, garage.id
            if (most := may_start(kind, garage)) < math.inf:
                tours.model.add(total(starts[key]) <= int(most))
            if kind.ends_at == "balanced":
                tours.model.add(total(starts[key]) == total(ends[key]))


def limit_depots(tours: Tours[Any], depots: Iterable[Depot]) -> None:
    """§3.2's depot capacity, over all types."""
    starts = tours.group([Move.START], lambda arc: arc.tail.place)
    ends = tours.group([Move.END], lambda arc: arc.head.place)
    for depot in depots:
        if depot.capacity is not None:
            tours.model.add(total(starts[depot.id]) <= depot.capacity)
            tours.model.add(total(ends[depot.id]) <= depot.capacity)


def sum_along_trips(tours: Tours[Any], amounts: Sequence[Linear], most: int) -> list[Variable]:
    """For each visit, the sum of an amount over its trip so far."""
    sums = [tours.model.new_int_var(0, most, "") for _ in amounts]
    for visit, used in tours.opens_trip.items():
        tours.model.add(sums[visit] == amounts[visit]).only_enforce_if(used)
    for (before, after), used in tours.in_trip.items():
        tours.model.add(sums[after] == sums[before] + amounts[after]).only_enforce_if(used)
    return sums


def limit_by_kind(tours: Tours[Any], sums: Sequence[Variable], most: Mapping[str, int]) -> None:
    """Hold each visit's sum to the limit of the type that makes it."""
    for (visit, kind), used in tours.by_kind.items():
        if kind in most:
            tours.model.add(sums[visit] <= most[kind]).only_enforce_if(used)


def limit_loads(tours: Tours[Any], unit: str, sizes: Sequence[int], scale: Scale) -> list[Variable]:
    """(2), (3) and (46) in one unit. Returns what each visit's trip has unloaded so far."""
    loads = sum_along_trips(tours, sizes, scale.total)
    kinds = tours.kinds.values()
    most = {kind.id: scale.at_most(kind.capacity.get(unit, math.inf)) for kind in kinds}
    limit_by_kind(tours, loads, most)
    # The same over all trips of a type from one source. It only tightens the bound.
    trips = tours.group([Move.OUT], lambda arc: (arc.layer.kind, arc.head.source))
    carried: dict[tuple[str, str | None], list[Linear]] = defaultdict(list)
    for arc, used in tours.used.items():
        if arc.move in UNLOADS:
            carried[arc.layer.kind, arc.head.source].append(sizes[arc.head.visit] * used)
    for (kind, source), amounts in carried.items():
        tours.model.add(total(amounts) <= most[kind] * total(trips[kind, source]))
    return loads


def separate_products(tours: Tours[Any]) -> None:
    """Visits with incompatible freight are on different trips."""
    products = [demand.product for demand in tours.day.problem.demands]
    pairs = [
        (one, other)
        for one, other in combinations(range(len(products)), 2)
        if tours.day.clash(products[one], products[other])
    ]
    if not pairs:
        return
    trips = [tours.model.new_int_var(0, len(products), "") for _ in products]
    for visit, used in tours.opens_trip.items():
        tours.model.add(trips[visit] == visit).only_enforce_if(used)
    for (before, after), used in tours.in_trip.items():
        tours.model.add(trips[after] == trips[before]).only_enforce_if(used)
    for one, other in pairs:
        tours.model.add(trips[one] != trips[other])


def limit_trips(tours: Tours[Any]) -> None:
    """`max_trips`. A type with one trip has no arcs to a second, and needs nothing here."""
    most = {kind.id: kind.max_trips for kind in tours.kinds.values() if (kind.max_trips or 0) > 1}
    if not most:
        return
    trips = [tours.model.new_int_var(1, len(tours.visits), "") for _ in tours.visits]
    for more, steps in enumerate([tours.in_trip, tours.next_trip]):
        for (before, after), used in steps.items():
            tours.model.add(trips[after] >= trips[before] + more).only_enforce_if(used)
    limit_by_kind(tours, trips, most)


def limit_range(tours: Tours[Any]) -> None:
    """`range_m`, with an odometer that is read at each loading and each visit."""
    kinds = tours.kinds.values()
    most = {k.id: int(min(k.range_m, 1e9) * _MILLIMETRES) for k in kinds if k.range_m is not None}
    if not most:
        return
    at_loading = [tours.model.new_int_var(0, max(most.values()), "") for _ in tours.visits]
    at_visit = [tours.model.new_int_var(0, max(most.values()), "") for _ in tours.visits]
    for arc, used in tours.used.items():
        if arc.layer.kind not in most:
            continue
        reading: Linear = math.ceil(arc.way.metres * _MILLIMETRES - 1e-6)
        if arc.move is not Move.START:
            reading += (at_loading if arc.move is Move.OUT else at_visit)[arc.tail.visit]
        room: Linear = most[arc.layer.kind]
        if arc.move is not Move.END:
            room = (at_loading if arc.head.place is None else at_visit)[arc.head.visit]
        tours.model.add(room >= reading).only_enforce_if(used)

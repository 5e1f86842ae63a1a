"""Gathers demands into the customer zones of §5: near each other, and due at like times.

They are called groups here, because a zone is where freight enters.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from daybefore._format.problem import Demand, FreighterType, VehicleType
from daybefore._format.values import Size
from daybefore._ortools.day import Day, Site, Span, allows, fits, part_size, total_size

_TARGET_GROUPS = 250
_LANDMARKS = 8
_TIME_WEIGHT = 0.15
"""How many seconds of driving count as much as one second between two windows."""


@dataclass(frozen=True, eq=False)
class Group:
    """Demands that take one itinerary. They have the same zone, product, sites and priority."""

    demands: Sequence[Demand]
    size: Size
    kinds: Sequence[FreighterType]
    sites: Sequence[Site]
    windows: Sequence[Sequence[Span]]
    release: float

    @property
    def typical(self) -> Demand:
        """The demand that stands for the group."""
        return self.demands[len(self.demands) // 2]


def group_of(day: Day, demands: Sequence[Demand]) -> Group:
    """The group that some like demands make."""
    kinds = [
        kind
        for kind in day.freighter_types.values()
        if allows(kind.products, demands[0].product)
        and all(pieces_per_trip(day, demand, kind) for demand in demands)
    ]
    return Group(
        demands,
        total_size(demand.size for demand in demands),
        kinds,
        day.sites(demands[0]),
        [day.spans(demand.windows) for demand in demands],
        max(day.horizon.start, *(demand.available_from or 0 for demand in demands)),
    )


def gather(day: Day) -> list[Group]:
    """Every demand that a freighter could take, in one group. A small day is not gathered."""
    alike = defaultdict(list)
    for demand in day.problem.demands:
        alone = group_of(day, [demand])
        if alone.kinds and alone.sites and alone.windows[0]:
            choices = tuple(choice.id for choice in [*alone.kinds, *alone.sites])
            alike[demand.zone, demand.product, demand.priority, choices].append(demand)
    most = 1 + len(day.demands) // _TARGET_GROUPS

    def is_one_group(demands: Sequence[Demand]) -> bool:
        return len(demands) <= most and _hangs_together(group_of(day, demands))

    return [
        group_of(day, cluster)
        for demands in alike.values()
        for cluster in clusters(day, demands, is_one_group)
    ]


def clusters(
    day: Day, demands: Sequence[Demand], is_small: Callable[[Sequence[Demand]], bool]
) -> Iterator[list[Demand]]:
    """Halve demands across their widest spread, in space or in time, until each half is small."""
    features = np.array([_features(day, demand) for demand in demands])
    pending = [np.arange(len(demands))]
    while pending:
        rows = pending.pop()
        members = [demands[row] for row in rows.tolist()]
        if len(members) == 1 or is_small(members):
            yield members
            continue
        widest = features[rows].std(axis=0).argmax()
        rows = rows[np.argsort(features[rows, widest], kind="stable")]
        pending += [rows[len(rows) // 2 :], rows[: len(rows) // 2]]


def pieces_per_trip(day: Day, demand: Demand, kind: FreighterType) -> int:
    """How many of a demand's pieces one trip takes: all, some if it may be split, or none."""
    if fits(demand.size, kind):
        return demand.pieces
    if day.problem.split == "none" or not fits(part_size(demand, 1), kind):
        return 0
    return max(1, int(demand.pieces / load_share(demand.size, kind)))


def load_share(size: Size, kind: VehicleType) -> float:
    """How much of a trip a size takes up, in its fullest unit."""
    return max(
        (size.get(unit, 0) / most for unit, most in kind.capacity.items() if most), default=0
    )


def _hangs_together(group: Group) -> bool:
    """Whether one freighter holds the group, and its windows and releases overlap well."""
    opens = [max(spans[0].start, group.release) for spans in group.windows]
    closes = [spans[-1].end for spans in group.windows]
    narrowest = min(end - start for start, end in zip(opens, closes, strict=True))
    overlap = min(closes) - max(opens)
    return overlap >= narrowest / 2 > 0 and all(fits(group.size, kind) for kind in group.kinds)


def _features(day: Day, demand: Demand) -> list[float]:
    """Driving times from a few places stand in for coordinates, which a matrix does not need."""
    problem = day.problem
    travel = day.travel(next(iter(day.freighter_types.values())))
    places = [place.location for place in problem.satellites]
    places += [place.location for place in problem.depots]
    places += [place.location for place in problem.demands[:: len(problem.demands) // 3 + 1]]
    length = day.horizon.end - day.horizon.start
    drives = [
        min(length, travel.durations(place, demand.location)[0])
        for place in places[:: len(places) // (_LANDMARKS + 1) + 1]
    ]
    windows = day.spans(demand.windows)
    opens = max(windows[0].start, demand.available_from or 0)
    return [*drives, _TIME_WEIGHT * opens, _TIME_WEIGHT * min(windows[-1].end, day.horizon.end)]

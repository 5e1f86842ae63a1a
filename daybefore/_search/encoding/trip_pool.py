"""The freighter trips that a search has seen, for a model to choose among."""

from dataclasses import dataclass

import numpy as np

from daybefore._search.engine import Engine


@dataclass(frozen=True)
class KnownTrip:
    """A trip, with the times that its own customers allow. See `kernels.workspace.SeenTrip`."""

    type: str
    site: str
    depot: str
    demands: tuple[int, ...]
    cost: float
    earliest: float
    latest: float
    duration: float
    done: float


def collected_trips(engine: Engine, most: int) -> list[KnownTrip]:
    """The trips of the cheapest plans seen so far."""
    day, trips = engine.day, []
    seen, demands = engine.workspace["seen_trips"], engine.workspace["seen_demands"]
    seen = seen[seen["key"] != 0]
    seen = seen[np.argsort(seen["plan_cost"], kind="stable")[:most]]
    for _, cost, _, *times, kind, site, depot, first, count in seen.tolist():
        names = (day.crews[kind].kind.id, day.sites[site].id, day.sites[depot].id)
        trips.append(
            KnownTrip(*names, tuple(demands[first : first + count].tolist()), cost, *times)
        )
    return trips


def forget_trips(engine: Engine) -> None:
    """Begin a new collection."""
    engine.workspace["seen_trips"]["key"], engine.current.control["seen_count"] = 0, 0

"""The tables that say which vehicle, freight and site may come together."""

from collections.abc import Sequence

import numpy as np

from daybefore._format.problem import (
    Demand,
    Depot,
    FreighterType,
    Problem,
    Satellite,
    TruckType,
    Zone,
)
from daybefore._search.encoding.calendars import limit
from daybefore._search.encoding.fleets import Crew, Kind, kinds_of
from daybefore._search.encoding.tables import Tables, flat
from daybefore._search.kernels.records.day import NEVER

AnySite = Zone | Satellite | Depot


def permission_tables(
    problem: Problem, sites: Sequence[AnySite], crews: Sequence[Crew], products: list[str]
) -> Tables:
    """`products` are those that have an incompatible one."""
    kinds, demands = kinds_of(problem), problem.demands
    clashes = np.zeros((len(products),) * 2, bool)
    for pair in problem.incompatible:
        one, other = map(products.index, pair)
        clashes[one, other] = clashes[other, one] = True
    allowed = [None if kind.products is None else {None, *kind.products} for kind in kinds]
    carries = [[goods is None or d.product in goods for d in demands] for goods in allowed]
    keys = [
        (d.kind, d.zone, None if d.satellites is None else tuple(d.satellites)) for d in demands
    ]
    passes = {
        key: np.array([_passes(demand, site) for site in sites], bool)
        for key, demand in dict(zip(keys, demands, strict=True)).items()
    }
    return {
        "clashes": flat("clashes", clashes),
        "carries": flat("carries", carries),
        "calls_at": flat("calls_at", [[_calls_at(c.kind, s) for s in sites] for c in crews]),
        "fleets": flat("fleets", [[_fleet(site, kind) for kind in kinds] for site in sites]),
        "passes": flat("passes", [passes[key] for key in keys]),
    }


def _passes(demand: Demand, site: AnySite) -> bool:
    if isinstance(site, Zone):
        return site.direct and demand.zone in (None, site.id)
    if isinstance(site, Depot):
        return demand.is_pickup and demand.zone is None
    return demand.satellites is None or site.id in demand.satellites


def _calls_at(kind: Kind, site: AnySite) -> bool:
    if isinstance(site, Zone):
        return kind.zones is None or site.id in kind.zones
    if isinstance(site, Depot):
        return isinstance(kind, FreighterType) and (kind.depots is None or site.id in kind.depots)
    if isinstance(kind, TruckType) and kind.unload_s > limit(site.max_stay_s):
        return False
    return kind.satellites is None or site.id in kind.satellites


def _fleet(site: AnySite, kind: Kind) -> float:
    fleet = site.fleet if isinstance(site, Depot) else None
    return NEVER if fleet is None else fleet.get(kind.id, 0)

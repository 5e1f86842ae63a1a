"""A problem, as the tables that the kernels read."""

import math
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
from daybefore._search.encoding.calendars import UNLIMITED, Calendars, Row, count_limit, limit
from daybefore._search.encoding.geography import (
    curve_order,
    is_spherical,
    metres_between,
    place_table,
    travel_tables,
)
from daybefore._search.encoding.tables import Array, Tables, blank, filled, flat
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    ENDS_AT_START,
    ENDS_BALANCED,
    FREIGHTER,
    NEVER,
    NONE,
    TRUCK,
)

Site = Zone | Satellite | Depot
Kind = TruckType | FreighterType

_NEIGHBOURS = 64
_MOST_PARTS = 2000
_RENUMBER_FROM = 2000  # Demands. A smaller day's records fit the processor's cache in any order.
_ENDS_AT = {"start": ENDS_AT_START, "any": ENDS_ANYWHERE, "balanced": ENDS_BALANCED}


def _with_neighbours_together(problem: Problem) -> Problem:
    """The same day, with near demands listed together, so that their records lie together too."""
    demands = problem.demands
    if len(demands) < _RENUMBER_FROM:
        return problem
    order = curve_order(place_table([demand.location for demand in demands]))
    return problem.model_copy(update={"demands": [demands[number] for number in order]})


class Day:
    """A problem with its things numbered, and the tables that describe it."""

    def __init__(self, given: Problem) -> None:
        self.problem = problem = _with_neighbours_together(given)
        self.sites: list[Site] = [*problem.zones, *problem.satellites, *problem.depots]
        self.types: list[Kind] = [*problem.truck_types, *problem.freighter_types]
        self.site_number = {site.id: number for number, site in enumerate(self.sites)}
        self.type_number = {kind.id: number for number, kind in enumerate(self.types)}
        numbers = {demand.id: number for number, demand in enumerate(problem.demands)}
        self.demand_number = {demand.id: numbers[demand.id] for demand in given.demands}
        self.priorities = sorted({demand.priority for demand in problem.demands}, reverse=True)
        self._products = sorted({product for pair in problem.incompatible for product in pair})
        self._units = sorted({unit for demand in problem.demands for unit in demand.size})
        self._profiles = sorted({kind.profile for kind in self.types})

        calendars = Calendars(problem.horizon)
        locations = [thing.location for thing in self.sites] + [d.location for d in problem.demands]
        self.tables: Tables = {
            **travel_tables([problem.profiles[name] for name in self._profiles]),
            "places": place_table(locations),
            "sites": filled("sites", map(calendars.site_row, self.sites)),
            "types": filled("types", (self._type_row(kind, calendars) for kind in self.types)),
            "demands": filled("demands", self._demand_rows(calendars)),
            "windows": filled("windows", calendars.rows),
            **self._permissions(),
        }
        self._add_sizes()
        self._add_sources()
        self._add_shape(is_spherical(locations))

    def least_fixed(self, tier: int) -> float:
        """The lowest fixed cost among a tier's types; 0 where it has none."""
        types = self.tables["types"]
        return float(min(types["fixed"][types["tier"] == tier], default=0))

    def grid(self, name: str, rows: Sequence[object]) -> Array:
        """A table that is indexed by two things, with a row for each of the first."""
        return self.tables[name].reshape(len(rows), len(self.tables[name]) // len(rows))

    def _type_row(self, kind: Kind, calendars: Calendars) -> Row:
        horizon, cost = self.problem.horizon, kind.cost
        shift = kind.shift or horizon
        nuisance = [
            {"start": w.start, "end": w.end, "per_metre": w.per_km / 1000} for w in cost.nuisance
        ]
        first_nuisance, nuisance_count = calendars.add(nuisance)
        row = {
            "profile": self._profiles.index(kind.profile),
            "count": 0 if kind.max_trips == 0 else count_limit(kind.count),
            "load_s": kind.load_s,
            "max_trips": count_limit(kind.max_trips),
            "shift_start": max(shift.start, horizon.start),
            "shift_end": min(shift.end, horizon.end),
            "max_duration": limit(kind.max_duration_s),
            "range": limit(kind.range_m),
            "ends_at": _ENDS_AT[kind.ends_at],
            "fixed": cost.fixed,
            "per_trip": cost.per_trip,
            "per_metre": cost.per_km / 1000,
            "per_second": cost.per_hour / 3600,
            "first_nuisance": first_nuisance,
            "nuisance_count": nuisance_count,
            "timed": cost.per_hour > 0 or nuisance_count > 0,
        }
        if isinstance(kind, FreighterType):
            linger = limit(kind.max_linger_s)
            return row | {"tier": FREIGHTER, "parking_s": kind.parking_s, "linger_s": linger}
        always_full = not kind.capacity or 0 in kind.capacity.values()
        return row | {
            "tier": TRUCK,
            "count": 0 if kind.max_stops == 0 else row["count"],
            "unload_s": kind.unload_s,
            "max_stops": count_limit(kind.max_stops),
            "min_load": 0 if always_full else kind.min_load,
        }

    def _demand_rows(self, calendars: Calendars) -> list[Row]:
        problem, rows = self.problem, []
        ranks = {priority: rank for rank, priority in enumerate(self.priorities)}
        products: dict[str | None, int] = {name: n for n, name in enumerate(self._products)}
        for number, demand in enumerate(problem.demands):
            first, count = calendars.add_union(demand.windows)
            release = demand.available_from or 0
            rows.append(
                {
                    "place": len(self.sites) + number,
                    "zone": NONE if demand.zone is None else self.site_number[demand.zone],
                    "release": release if release > problem.horizon.start else 0,
                    "first_window": first,
                    "window_count": count,
                    "opens": calendars.rows[first]["start"],
                    "closes": calendars.rows[-1]["end"],
                    "service_s": demand.service_s,
                    "product": products.get(demand.product, NONE),
                    "pieces": 1 if problem.split == "none" else demand.pieces,
                    "rank": ranks[demand.priority],
                    "pinned_vehicle": [NONE, NONE],
                    "pinned_truck_stop": NONE,
                }
            )
        return rows

    def _permissions(self) -> Tables:
        demands, clashes = self.problem.demands, np.zeros((len(self._products),) * 2, bool)
        for pair in self.problem.incompatible:
            one, other = map(self._products.index, pair)
            clashes[one, other] = clashes[other, one] = True
        allowed = [None if kind.products is None else {None, *kind.products} for kind in self.types]
        carries = [[goods is None or d.product in goods for d in demands] for goods in allowed]
        kinds_of_demand = {
            (d.zone, None if d.satellites is None else tuple(d.satellites)): d for d in demands
        }
        passes = {
            key: np.array([_passes(d, s) for s in self.sites], bool)
            for key, d in kinds_of_demand.items()
        }
        return {
            "clashes": flat("clashes", clashes),
            "carries": flat("carries", carries),
            "calls_at": flat(
                "calls_at", [[_calls_at(k, s) for s in self.sites] for k in self.types]
            ),
            "fleets": flat("fleets", [[_fleet(s, k) for k in self.types] for s in self.sites]),
            "passes": flat(
                "passes",
                [
                    passes[d.zone, None if d.satellites is None else tuple(d.satellites)]
                    for d in demands
                ],
            ),
        }

    def _add_sizes(self) -> None:
        demands = self.tables["demands"]
        sizes = np.array(
            [[d.size.get(unit, 0) for unit in self._units] for d in self.problem.demands], float
        )
        capacities = np.array(
            [[limit(k.capacity.get(unit)) for unit in self._units] for k in self.types], float
        )
        # Sizes are rounded to a power of two so fine that nobody can tell, and so coarse that
        # adding and removing them is exact: loads then never drift.
        largest = np.where(capacities < NEVER, capacities, 0).max(axis=0, initial=1.0)
        grain = 2.0 ** (np.ceil(np.log2(largest)) - 51)
        self.tables["piece_sizes"] = flat(
            "piece_sizes", np.round(sizes / demands["pieces"][:, None] / grain) * grain
        )
        self.tables["capacities"] = flat("capacities", capacities)
        freighters = capacities[self.tables["types"]["tier"] == FREIGHTER]
        demands["bulk"] = (sizes / np.maximum(freighters.max(axis=0), 1e-9)).max(axis=1, initial=0)
        smallest = np.where(capacities > 0, capacities, NEVER).min(axis=0)
        loads = np.ceil((sizes / smallest).max(axis=1, initial=1))
        demands["max_parts"] = np.minimum(demands["pieces"], np.minimum(2 * loads + 2, _MOST_PARTS))

    def _add_sources(self) -> None:
        tables, problem = self.tables, self.problem
        sites, profile = len(self.sites), self.tables["types"]["profile"][len(problem.truck_types)]
        passes = self.grid("passes", problem.demands)
        metres = metres_between(
            tables, profile, tables["places"][:sites], tables["places"][sites:]
        ).T
        # A direct zone saves a truck, so it counts as nearer than it is.
        nearness = metres * np.where(np.arange(sites) < len(problem.zones), 0.25, 1)
        tables["sources"] = flat(
            "sources", np.argsort(np.where(passes, nearness, math.inf), kind="stable")
        )
        tables["demands"]["first_source"] = np.arange(len(problem.demands)) * sites
        tables["demands"]["source_count"] = passes.sum(axis=1)
        nearest = np.where(passes, metres, NEVER).min(axis=1, initial=NEVER)
        tables["demands"]["remoteness"] = np.where(nearest < NEVER, nearest, 0)
        satellites = tables["places"][len(problem.zones) :][: len(problem.satellites)]
        between = metres_between(tables, tables["types"]["profile"][0], satellites, satellites)
        np.fill_diagonal(between, -1)
        tables["near_satellites"] = flat(
            "near_satellites", np.argsort(between, kind="stable") + len(problem.zones)
        )

    def _add_shape(self, spherical: bool) -> None:
        problem, tables = self.problem, self.tables
        demands, types = len(problem.demands), tables["types"]
        neighbours = min(demands, _NEIGHBOURS)
        satellites = tables["sites"][len(problem.zones) :][: len(problem.satellites)]
        shape = {
            "demands": demands,
            "zones": len(problem.zones),
            "satellites": len(problem.satellites),
            "sites": len(self.sites),
            "units": len(self._units),
            "products": len(self._products),
            "neighbours": neighbours,
            "spherical": spherical,
            "one_truck_stop": problem.split == "last_leg",
            "has_bays": (satellites["fewest_bays"] < UNLIMITED).any(),
            "paces_by_matrix": (tables["periods"]["first_leg"] != NONE).any(),
            "has_ranges": (types["range"] < NEVER).any(),
            "has_least_loads": (types["min_load"] > 0).any(),
            "free_zones": len(problem.zones) > 1 and (tables["demands"]["zone"] == NONE).any(),
            "timed": types["timed"].any(),
        }
        tables["shape"] = filled("shape", [shape])
        for name in ("near_in_space", "near_in_time"):
            tables[name] = blank(name, demands * neighbours)


def _passes(demand: Demand, site: Site) -> bool:
    if isinstance(site, Zone):
        return site.direct and demand.zone in (None, site.id)
    return isinstance(site, Satellite) and (
        demand.satellites is None or site.id in demand.satellites
    )


def _calls_at(kind: Kind, site: Site) -> bool:
    if isinstance(site, Zone):
        return kind.zones is None or site.id in kind.zones
    if isinstance(site, Depot):
        return isinstance(kind, FreighterType) and (kind.depots is None or site.id in kind.depots)
    if isinstance(kind, TruckType) and kind.unload_s > limit(site.max_stay_s):
        return False
    return kind.satellites is None or site.id in kind.satellites


def _fleet(site: Site, kind: Kind) -> float:
    return (
        site.fleet.get(kind.id, 0) if isinstance(site, Depot) and site.fleet is not None else NEVER
    )

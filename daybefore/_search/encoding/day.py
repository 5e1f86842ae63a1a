"""A problem, as the tables that the kernels read."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from daybefore._format.problem import Delays, Problem, TruckType
from daybefore._format.values import Window
from daybefore._search.encoding.calendars import UNLIMITED, Calendars, limit
from daybefore._search.encoding.fleets import Prices, break_rule_rows, crews_of, type_row
from daybefore._search.encoding.geography import (
    block_radii,
    curve_order,
    is_spherical,
    metres_between,
    place_table,
    renumber_matrices,
    travel_tables,
)
from daybefore._search.encoding.permissions import AnySite, permission_tables
from daybefore._search.encoding.pressure import pressure_table, slots_per_second
from daybefore._search.encoding.tables import Array, Fields, Tables, blank, filled, flat
from daybefore._search.kernels.records.day import NEVER, NONE, SATELLITE, TRUCK
from daybefore._solving.job import Underway

_NEIGHBOURS = 64
_MOST_PARTS = 2000
_RENUMBER_FROM = 250  # Demands. A smaller day's records fit the processor's cache in any order.

Promises = Mapping[str, Sequence[Window]]
"""By demand: narrower windows, which keep it near the time that it was promised."""


def _with_neighbours_together(problem: Problem) -> Problem:
    """The same day, with near demands listed together, so that their records lie together too."""
    demands = problem.demands
    if len(demands) < _RENUMBER_FROM:
        return problem
    order = curve_order(place_table([demand.location for demand in demands]))
    return problem.model_copy(update={"demands": [demands[number] for number in order]})


class Day:
    """A problem with its things numbered, and the tables that describe it."""

    def __init__(
        self, given: Problem, underway: Underway | None = None, promises: Promises | None = None
    ) -> None:
        self.problem = problem = _with_neighbours_together(given)
        self.underway = underway
        self.sites: list[AnySite] = [*problem.zones, *problem.satellites, *problem.depots]
        self.crews = crews_of(problem, underway)
        self.prices = Prices(problem)
        self.first_freighter = sum(isinstance(crew.kind, TruckType) for crew in self.crews)
        self.site_number = {site.id: number for number, site in enumerate(self.sites)}
        numbers = {demand.id: number for number, demand in enumerate(problem.demands)}
        self.demand_number = {demand.id: numbers[demand.id] for demand in given.demands}
        self.priorities = sorted({demand.priority for demand in problem.demands}, reverse=True)
        self._products = sorted({product for pair in problem.incompatible for product in pair})
        self._units = sorted({unit for demand in problem.demands for unit in demand.size})
        self._profiles = sorted({crew.kind.profile for crew in self.crews})

        calendars = Calendars(problem.horizon)
        locations = [thing.location for thing in self.sites] + [d.location for d in problem.demands]
        self.tables: Tables = {
            **travel_tables([problem.profiles[name] for name in self._profiles]),
            "places": place_table(locations),
            "sites": filled("sites", map(calendars.site_row, self.sites)),
            **self._type_tables(calendars),
            "demands": filled("demands", self._demand_rows(calendars, promises or {})),
            "windows": filled("windows", calendars.rows),
            "delays": filled("delays", [dict(problem.delays or Delays())]),
            **permission_tables(problem, self.sites, self.crews, self._products),
        }
        renumber_matrices(self.tables)
        self._add_sizes()
        self._add_radii()
        self._add_sources()
        self.tables["pressure"] = pressure_table(self.tables["demands"], problem.horizon)
        self._add_shape(is_spherical(locations))
        self.shape: Any = self.tables["shape"][0]

    def least_fixed(self, tier: int) -> float:
        """The lowest fixed cost among a tier's types; 0 where it has none."""
        types = self.tables["types"]
        return float(min(types["fixed"][types["tier"] == tier], default=0))

    def dearest_vehicle(self) -> float:
        """The most that one more vehicle costs, with its first trip."""
        return float((self.tables["types"]["fixed"] + self.tables["types"]["per_trip"]).max())

    def grid(self, name: str, rows: int) -> Array:
        """A table that is indexed by two things, with a row for each of the first."""
        return self.tables[name].reshape(rows, len(self.tables[name]) // rows)

    def _type_tables(self, calendars: Calendars) -> Tables:
        types: list[Fields] = []
        rules: list[Fields] = []
        for crew in self.crews:
            types.append(
                type_row(crew)
                | self.prices.row(crew.kind.cost, calendars)
                | {
                    "profile": self._profiles.index(crew.kind.profile),
                    "home": NONE if crew.home is None else self.site_number[crew.home],
                    "first_break_rule": len(rules),
                    "break_rule_count": len(crew.kind.breaks),
                }
            )
            # A home at which its type may not call leaves a truck unused, as it does a freighter.
            if crew.home is not None and crew.kind.zones is not None and types[-1]["tier"] == TRUCK:
                types[-1]["count"] *= crew.home in crew.kind.zones
            rules += break_rule_rows(crew.kind)
        return {"types": filled("types", types), "break_rules": filled("break_rules", rules)}

    def _demand_rows(self, calendars: Calendars, promises: Promises) -> list[Fields]:
        problem, rows = self.problem, []
        ranks = {priority: rank for rank, priority in enumerate(self.priorities)}
        products: dict[str | None, int] = {name: n for n, name in enumerate(self._products)}
        for number, demand in enumerate(problem.demands):
            own = calendars.add_union(demand.windows)
            first, count = (
                calendars.add_union(promises[demand.id]) if demand.id in promises else own
            )
            release = demand.available_from or 0
            rows.append(
                {
                    "place": len(self.sites) + number,
                    "zone": NONE if demand.zone is None else self.site_number[demand.zone],
                    "is_pickup": demand.is_pickup,
                    "release": release if release > problem.horizon.start else 0,
                    "first_window": first,
                    "window_count": count,
                    "first_own_window": own[0],
                    "own_window_count": own[1],
                    "opens": calendars.rows[first]["start"],
                    "closes": calendars.rows[-1]["end"],
                    "service_s": demand.service_s,
                    "product": products.get(demand.product, NONE),
                    "pieces": 1 if problem.split == "none" or demand.is_pickup else demand.pieces,
                    "rank": ranks[demand.priority],
                }
            )
        return rows

    def _add_sizes(self) -> None:
        demands = self.tables["demands"]
        sizes = np.array(
            [[d.size.get(unit, 0) for unit in self._units] for d in self.problem.demands], float
        )
        capacities = np.array(
            [[limit(c.kind.capacity.get(unit)) for unit in self._units] for c in self.crews], float
        )
        # Sizes are rounded to a power of two so fine that nobody can tell, and so coarse that
        # adding and removing them is exact: loads then never drift.
        largest = np.where(capacities < NEVER, capacities, 0).max(axis=0, initial=1.0)
        grain = 2.0 ** (np.ceil(np.log2(largest)) - 50)
        self.tables["piece_sizes"] = flat(
            "piece_sizes", np.round(sizes / demands["pieces"][:, None] / grain) * grain
        )
        self.tables["capacities"] = flat("capacities", capacities)
        freighters = capacities[self.first_freighter :]
        demands["bulk"] = (sizes / np.maximum(freighters.max(axis=0), 1e-9)).max(axis=1, initial=0)
        smallest = np.where(capacities > 0, capacities, NEVER).min(axis=0)
        loads = np.ceil((sizes / smallest).max(axis=1, initial=1))
        demands["max_parts"] = np.minimum(demands["pieces"], np.minimum(2 * loads + 2, _MOST_PARTS))
        for pin in ("pinned_vehicle", "pinned_loading", "pinned_truck_stop", "pinned_site"):
            demands[pin] = NONE
        demands["usual_freighter"] = NONE

    def _add_radii(self) -> None:
        """A radius bounds the drives to a block's demands only where those are straight lines."""
        places = self.tables["places"][len(self.sites) :]
        profile = self.tables["profiles"][self.tables["types"]["profile"][self.first_freighter]]
        is_straight = profile["first_leg"] == NONE and (places["index"] == NONE).all()
        self.tables["demands"]["radius"] = block_radii(places) if is_straight else math.inf

    def _add_sources(self) -> None:
        tables, problem = self.tables, self.problem
        sites, profile = len(self.sites), self.tables["types"]["profile"][self.first_freighter]
        passes = self.grid("passes", len(problem.demands))
        metres = metres_between(
            tables, profile, tables["places"][:sites], tables["places"][sites:]
        ).T
        # A direct zone or a depot saves a truck, so it counts as nearer than it is.
        nearness = metres * np.where(tables["sites"]["kind"] == SATELLITE, 1, 0.25)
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
        demands, types = tables["demands"], tables["types"]
        neighbours, has_pickups = min(len(demands), _NEIGHBOURS), demands["is_pickup"].any()
        satellites = tables["sites"][len(problem.zones) :][: len(problem.satellites)]
        shape = {
            "first_slot_at": problem.horizon.start,
            "slots_per_second": slots_per_second(problem.horizon),
            "demands": len(demands),
            "zones": len(problem.zones),
            "satellites": len(problem.satellites),
            "sites": len(self.sites),
            "units": len(self._units),
            "products": len(self._products),
            "load_width": len(self._units) * (1 + has_pickups) + len(self._products),
            "families": len(problem.truck_types) + len(problem.freighter_types),
            "neighbours": neighbours,
            "spherical": spherical,
            "one_truck_stop": problem.split == "last_leg",
            "has_bays": (satellites["fewest_bays"] < UNLIMITED).any(),
            "has_pickups": has_pickups,
            "has_breaks": len(tables["break_rules"]) > 0,
            "has_forecast": bool(problem.on_time),
            "paces_by_matrix": (tables["periods"]["first_leg"] != NONE).any(),
            "has_ranges": (types["range"] < NEVER).any(),
            "has_least_loads": (types["min_load"] > 0).any(),
            "free_zones": len(problem.zones) > 1 and (has_pickups or NONE in demands["zone"]),
            "timed": types["timed"].any(),
        }
        tables["shape"] = filled("shape", [shape])
        for name in ("near_in_space", "near_in_time"):
            tables[name] = blank(name, len(demands) * neighbours)

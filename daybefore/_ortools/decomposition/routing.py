"""The routing phase of §6.3: one meeting's VRPTW for one freighter type, by OR-Tools routing.

Trucks whose freight is at a satellite at the same time make one meeting, so a trip may draw on all.
"""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from daybefore._format.problem import Demand, FreighterType, Satellite
from daybefore._ortools.day import Day, Site, Span, limit, parking_s, part_size
from daybefore._ortools.decomposition.estimates import hourly_rate
from daybefore._ortools.decomposition.groups import load_share
from daybefore._plans.pricing import drive_cost

_WHOLE = 10**7
"""A full load, and the price of a typical trip, in the solver's whole numbers."""
_LEFT_OUT = 10**4 * _WHOLE
_TRAFFIC_AHEAD_S = 1800
_FEW_ITEMS = 4
"""So few that a descent finds their best routes."""


class Item(NamedTuple):
    """A demand, or a part of one."""

    id: str
    demand: Demand
    pieces: int
    leave: Span
    """When a trip that takes it can have loaded."""


class Route(NamedTuple):
    """A trip's deliveries in order, and when it had best leave."""

    items: list[Item]
    leave: float


class Routing:
    """Node 0 is the site. Times count from when the first trip can leave."""

    def __init__(self, day: Day, site: Site, kind: FreighterType, items: Sequence[Item]) -> None:
        self._day, self._site, self._kind, self._items = day, site, kind, items
        self._places = [site.location, *(item.demand.location for item in items)]
        self._sizes = [part_size(item.demand, item.pieces) for item in items]
        self._zero = min(item.leave.start for item in items)
        self._day_s = max(0, int(day.shift(kind).end - self._zero))
        loads = sum(load_share(size, kind) for size in self._sizes)
        spare = 2 + len({item.leave for item in items}) + len(items) // 5
        self._vehicles = min(len(items), math.ceil(1.5 * loads) + spare)
        self._nodes = pywrapcp.RoutingIndexManager(len(self._places), self._vehicles, 0)
        self._model = pywrapcp.RoutingModel(self._nodes)
        travel = day.travel(kind)
        self._metres = [[travel.metres(a, b) for b in self._places] for a in self._places]
        self._clock = self._keep_windows()
        self._meet_trucks()
        self._price()
        self._limit_loads()
        self._limit_range()
        self._separate_products()

    def solve(self, most_s: float, polish_s: float) -> list[Route]:
        """One repeatable descent, cut off at `most_s`; then guided local search, if given time."""
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        first = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
        parameters.first_solution_strategy = first
        if most_s < math.inf:
            parameters.time_limit.FromMilliseconds(max(1, math.ceil(1000 * most_s)))
        solution = self._model.SolveWithParameters(parameters)
        routes = self._read(solution) if solution else []
        if solution and polish_s and len(self._items) > _FEW_ITEMS:
            guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
            parameters.local_search_metaheuristic = guided
            parameters.time_limit.FromMilliseconds(math.ceil(1000 * polish_s))
            cost = solution.ObjectiveValue()
            polished = self._model.SolveFromAssignmentWithParameters(solution, parameters)
            if polished and polished.ObjectiveValue() < cost:
                return self._read(polished)
        return routes

    def _read(self, solution: pywrapcp.Assignment) -> list[Route]:
        routes = []
        for vehicle in range(self._vehicles):
            start, items = self._model.Start(vehicle), []
            index = solution.Value(self._model.NextVar(start))
            while not self._model.IsEnd(index):
                items.append(self._items[self._nodes.IndexToNode(index) - 1])
                index = solution.Value(self._model.NextVar(index))
            if items:
                routes.append(Route(items, self._zero + solution.Min(self._clock.CumulVar(start))))
        return routes

    def _keep_windows(self) -> pywrapcp.RoutingDimension:
        """(47) and (48). A demand that cannot be reached in time is left to the repair."""
        columns = [self._steps_to(node) for node in range(len(self._places))]
        steps = self._model.RegisterTransitMatrix([list(row) for row in zip(*columns, strict=True)])
        self._model.AddDimension(steps, self._day_s, self._day_s, False, "clock")
        clock = self._model.GetDimensionOrDie("clock")
        longest_s = limit(self._kind.max_duration_s) - self._kind.load_s
        for vehicle in range(self._vehicles):
            self._model.AddVariableMinimizedByFinalizer(clock.CumulVar(self._model.End(vehicle)))
            self._model.AddVariableMaximizedByFinalizer(clock.CumulVar(self._model.Start(vehicle)))
            clock.SetSpanUpperBoundForVehicle(int(max(0, min(longest_s, self._day_s))), vehicle)
        for node, item in enumerate(self._items, 1):
            index = self._nodes.NodeToIndex(node)
            self._model.AddDisjunction([index], _LEFT_OUT)
            windows = [
                self._on_clock(Span(max(span.start, item.leave.start), span.end))
                for span in self._day.spans(item.demand.windows)
            ]
            windows = [(start, end) for start, end in windows if start <= end]
            if not windows:
                self._model.ActiveVar(index).SetValue(0)
                continue
            clock.CumulVar(index).SetRange(windows[0][0], windows[-1][1])
            for (_, closes), (opens, _) in pairwise(windows):
                clock.CumulVar(index).RemoveInterval(closes + 1, opens - 1)
        return clock

    def _meet_trucks(self) -> None:
        """(49): a trip leaves while all its freight is there. That time is passed along it."""
        spans = [self._on_clock(item.leave) for item in self._items]
        latest = max(end for _, end in spans)
        starts = [self._clock.CumulVar(self._model.Start(v)) for v in range(self._vehicles)]
        for start in starts:
            start.SetMax(latest)
        if len(set(spans)) == 1:
            return
        self._model.AddConstantDimension(0, latest, False, "leave")
        leave = self._model.GetDimensionOrDie("leave")
        for node, (first, last) in enumerate(spans, 1):
            leave.CumulVar(self._nodes.NodeToIndex(node)).SetRange(min(first, last), last)
        for vehicle, start in enumerate(starts):
            self._model.solver().Add(start == leave.CumulVar(self._model.Start(vehicle)))

    def _on_clock(self, span: Span) -> tuple[int, int]:
        return int(span.start - self._zero), min(self._day_s, math.floor(span.end - self._zero))

    def _steps_to(self, node: int) -> list[int]:
        """From the start of each service to that of one node. Node 0 is §6.3's return arc."""
        seconds = [0.0, *(item.demand.service_s for item in self._items)]
        if node:
            item, travel = self._items[node - 1], self._day.travel(self._kind)
            there, leave = item.demand.location, item.leave
            due = max(leave.start, self._day.span_at(item.demand.windows, leave.start).start)
            for number, here in enumerate(self._places):
                seconds[number] += travel.slowest_s(here, there, due, due + _TRAFFIC_AHEAD_S)
                seconds[number] += parking_s(self._kind, here, there)
            if isinstance(self._site, Satellite) and not self._site.storage_s:
                # Freighters queue for the bays, and any of them may be the last to load.
                seconds[0] += leave.end - leave.start
        return [math.ceil(min(step, self._day_s + 1)) for step in seconds]

    def _price(self) -> None:
        """(38), with the hours that a trip keeps its freighter from other work."""
        kind, leave = self._kind, self._zero
        per_metre = drive_cost(kind.cost, 1, leave, leave + _TRAFFIC_AHEAD_S)
        per_second = hourly_rate(self._day, kind) / 3600
        per_trip = kind.cost.per_trip + per_second * kind.load_s
        per_trip += kind.cost.fixed if kind.max_trips == 1 else 0
        reachable = [[m if m < math.inf else 0 for m in row] for row in self._metres]
        costs = [[per_metre * metres for metres in row] for row in reachable]
        for row, place in zip(costs, self._places, strict=True):
            back_s = self._day.travel(kind).slowest_s(place, self._places[0], leave, leave)
            row[0] += per_second * min(back_s, self._day_s)
        typical = sorted(costs[0])[len(costs) // 2] + per_trip + per_second * 3600
        scale = _WHOLE / typical if typical else 1
        whole = [[int(min(scale * cost, _LEFT_OUT)) for cost in row] for row in costs]
        self._model.SetArcCostEvaluatorOfAllVehicles(self._model.RegisterTransitMatrix(whole))
        self._model.SetFixedCostOfAllVehicles(int(scale * per_trip))
        self._clock.SetSpanCostCoefficientForAllVehicles(int(scale * per_second))

    def _limit_loads(self) -> None:
        """(46)."""
        for unit, most in self._kind.capacity.items():
            shares = [int(_WHOLE * size.get(unit, 0) / most) if most else 0 for size in self._sizes]
            self._model.AddVectorDimension([0, *shares], _WHOLE, True, f"load in {unit}")

    def _limit_range(self) -> None:
        if (range_m := self._kind.range_m) is not None:
            metres = [[int(min(metres, range_m + 1)) for metres in row] for row in self._metres]
            self._model.AddMatrixDimension(metres, int(range_m), True, "range")

    def _separate_products(self) -> None:
        products = list(dict.fromkeys(item.demand.product for item in self._items))
        pairs = [
            (one, other)
            for one, other in combinations(range(len(products)), 2)
            if self._day.clash(products[one], products[other])
        ]
        for node, item in enumerate(self._items if pairs else [], 1):
            index, product = self._nodes.NodeToIndex(node), products.index(item.demand.product)
            self._model.SetVisitType(index, product, self._model.TYPE_ADDED_TO_VEHICLE)
        for one, other in pairs:
            self._model.AddHardTypeIncompatibility(one, other)

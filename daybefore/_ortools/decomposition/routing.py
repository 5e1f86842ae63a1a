"""The routing phase of §6.3: one meeting's VRPTW for one freighter type, by OR-Tools routing."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from daybefore._format.problem import Demand, FreighterType, Satellite
from daybefore._ortools.day import Day, limit, parking_s, part_size
from daybefore._ortools.decomposition.estimates import hourly_rate
from daybefore._ortools.decomposition.groups import load_share
from daybefore._ortools.decomposition.services import Meeting
from daybefore._solving.pricing import drive_cost

_WHOLE = 10**7
"""A full load, and the price of the dearest drive, in the solver's whole numbers."""
_LEFT_OUT = 10**4 * _WHOLE
_TRAFFIC_AHEAD_S = 1800


class Item(NamedTuple):
    """A demand, or a part of one."""

    id: str
    demand: Demand
    pieces: int


class Route(NamedTuple):
    """A trip's deliveries in order, and how long its freight had best wait in a buffer."""

    items: list[Item]
    delay_s: float


class Routing:
    """Node 0 is the site. Times count from the end of the meeting, when every trip has loaded."""

    def __init__(
        self, day: Day, meeting: Meeting, kind: FreighterType, items: Sequence[Item]
    ) -> None:
        self._day, self._meeting, self._kind, self._items = day, meeting, kind, items
        self._site = day.site(meeting.site)
        self._places = [self._site.location, *(item.demand.location for item in items)]
        self._sizes = [part_size(item.demand, item.pieces) for item in items]
        self._day_s = max(0, int(day.shift(kind).end - meeting.leave))
        loads = sum(load_share(size, kind) for size in self._sizes)
        self._vehicles = min(len(items), 3 + math.ceil(1.5 * loads) + len(items) // 5)
        self._nodes = pywrapcp.RoutingIndexManager(len(self._places), self._vehicles, 0)
        self._model = pywrapcp.RoutingModel(self._nodes)
        travel = day.travel(kind)
        self._metres = [[travel.metres(a, b) for b in self._places] for a in self._places]
        self._clock = self._keep_windows()
        self._price()
        self._limit_loads()
        self._limit_range()
        self._separate_products()

    def solve(self, seconds: float | None) -> list[Route]:
        """Guided local search for some seconds; with None, one repeatable descent."""
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        first = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
        parameters.first_solution_strategy = first
        if seconds is not None:
            guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
            parameters.local_search_metaheuristic = guided
            parameters.time_limit.FromMilliseconds(math.ceil(1000 * seconds))
        solution = self._model.SolveWithParameters(parameters)
        routes = []
        for vehicle in range(self._vehicles if solution else 0):
            start, items = self._model.Start(vehicle), []
            index = solution.Value(self._model.NextVar(start))
            while not self._model.IsEnd(index):
                items.append(self._items[self._nodes.IndexToNode(index) - 1])
                index = solution.Value(self._model.NextVar(index))
            if items:
                routes.append(Route(items, solution.Min(self._clock.CumulVar(start))))
        return routes

    def _keep_windows(self) -> pywrapcp.RoutingDimension:
        """(47) and (48). A demand that cannot be reached in time is left to the repair."""
        nodes, leave = range(len(self._places)), self._meeting.leave
        steps = self._model.RegisterTransitMatrix(
            [[self._step_s(a, b) for b in nodes] for a in nodes]
        )
        self._model.AddDimension(steps, self._day_s, self._day_s, False, "clock")
        clock = self._model.GetDimensionOrDie("clock")
        storage_s = self._site.storage_s if isinstance(self._site, Satellite) else 0
        for vehicle in range(self._vehicles):
            start = clock.CumulVar(self._model.Start(vehicle))
            start.SetMax(int(min(storage_s, self._day_s)))
            self._model.AddVariableMaximizedByFinalizer(start)
            self._model.AddVariableMinimizedByFinalizer(clock.CumulVar(self._model.End(vehicle)))
            longest_s = limit(self._kind.max_duration_s) - self._kind.load_s
            clock.SetSpanUpperBoundForVehicle(int(max(0, min(longest_s, self._day_s))), vehicle)
        for node, item in enumerate(self._items, 1):
            index = self._nodes.NodeToIndex(node)
            self._model.AddDisjunction([index], _LEFT_OUT)
            spans = self._day.spans(item.demand.windows)
            windows = [(max(0, int(a - leave)), min(self._day_s, int(b - leave))) for a, b in spans]
            windows = [(start, end) for start, end in windows if start <= end]
            if not windows:
                self._model.ActiveVar(index).SetValue(0)
                continue
            clock.CumulVar(index).SetRange(windows[0][0], windows[-1][1])
            for (_, closes), (opens, _) in pairwise(windows):
                clock.CumulVar(index).RemoveInterval(closes + 1, opens - 1)
        return clock

    def _step_s(self, a: int, b: int) -> int:
        """From the start of one service to that of the next. The way back is §6.3's return arc."""
        here, there, leave = self._places[a], self._places[b], self._meeting.leave
        seconds = self._items[a - 1].demand.service_s if a else 0
        if b:
            travel = self._day.travel(self._kind)
            seconds += travel.slowest_s(here, there, leave, leave + _TRAFFIC_AHEAD_S)
            seconds += parking_s(self._kind, here, there)
        return math.ceil(min(seconds, self._day_s + 1))

    def _price(self) -> None:
        """(38), with the hours that a trip keeps its freighter from other work."""
        kind, leave = self._kind, self._meeting.leave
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

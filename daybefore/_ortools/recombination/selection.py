"""Choosing the cheapest set of known trips and truck days that serves each demand once."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ortools.linear_solver import pywraplp

from daybefore._ortools.recombination.pool import Pool, Supply
from daybefore._search.collected import KnownTrip
from daybefore._search.tuning import P
from daybefore._solving.job import Job

_MOMENTS = 30


@dataclass(frozen=True)
class Choice:
    """The chosen trips, how many trucks drive each known day, and the model's cost."""

    trips: list[KnownTrip]
    copies: list[int]
    cost: float


def select(pool: Pool, job: Job) -> Choice | None:
    """Solve the linear relaxation over all trips, then the whole model over the most promising."""
    relaxed = _PathModel(pool, pool.trips, "GLOP")
    if not relaxed.solve(job):
        return None
    room = pool.best_cost - relaxed.cost()
    prices = sorted((use.reduced_cost(), number) for number, use in enumerate(relaxed.uses))
    promising = [pool.trips[number] for price, number in prices[: P["columns"]] if price < room]
    if P.get("v"):
        print(
            "lp",
            len(pool.trips),
            len(pool.trucks),
            relaxed.cost(),
            pool.best_cost,
            len(promising),
            job.remaining_s(),
        )
    model = _PathModel(pool, promising, P["mip"])
    ok = room > 1e-6 and model.solve(job)
    if P.get("v"):
        print("mip", ok and model.cost(), job.remaining_s())
    if not ok or model.cost() > pool.best_cost - 1e-6:
        return None
    trips = [
        trip for trip, use in zip(promising, model.uses, strict=True) if use.solution_value() > 0.5
    ]
    return Choice(trips, [round(copies.solution_value()) for copies in model.copies], model.cost())


class _PathModel:
    def __init__(self, pool: Pool, trips: Sequence[KnownTrip], backend: str) -> None:
        self._pool, self._trips = pool, trips
        self._solver = solver = pywraplp.Solver.CreateSolver(backend)
        solver.SuppressOutput()
        whole = backend != "GLOP"
        self.uses = [solver.Var(0, 1 if whole else math.inf, whole, "") for _ in trips]
        self.copies = [solver.Var(0, len(pool.demands), whole, "") for _ in pool.trucks]
        costs = [*(trip.cost for trip in trips), *pool.truck_costs]
        for variable, cost in zip([*self.uses, *self.copies], costs, strict=True):
            solver.Objective().SetCoefficient(variable, cost)
        self._serve_each_demand_once()
        self._keep_to_the_fleets()
        self._bring_the_freight()
        self._round_up_the_trips()

    def solve(self, job: Job) -> bool:
        left_s = job.remaining_s()
        if left_s < math.inf:
            self._solver.SetTimeLimit(math.ceil(1000 * left_s))
        self._solver.SetNumThreads(1)
        if self._solver.SolverVersion().startswith("CP"):
            self._solver.SetSolverSpecificParametersAsString(P["sat"])
        solved = (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE)
        return left_s > 0 and self._solver.Solve() in solved

    def cost(self) -> float:
        return float(self._solver.Objective().Value())

    def _add_row(self, low: float, high: float, terms: Sequence[tuple[Any, float]]) -> None:
        row = self._solver.Constraint(low, high)
        for variable, weight in terms:
            row.SetCoefficient(variable, weight)

    def _serve_each_demand_once(self) -> None:
        """Constraints (4)."""
        rows = {demand: self._solver.Constraint(1, 1) for demand in sorted(self._pool.demands)}
        for trip, use in zip(self._trips, self.uses, strict=True):
            for demand in trip.demands:
                rows[demand].SetCoefficient(use, 1)

    def _keep_to_the_fleets(self) -> None:
        """No more vehicles than there are: in all, or for several trips each, at any one moment."""
        pool = self._pool
        for name, kind in pool.types.items():
            if kind.count is None:
                continue
            own = [
                (t, use) for t, use in zip(self._trips, self.uses, strict=True) if t.type == name
            ]
            if kind.max_trips == 1 or not own:
                days = [
                    n
                    for truck, n in zip(pool.trucks, self.copies, strict=True)
                    if truck.type == name
                ]
                self._add_row(
                    0, kind.count, [(variable, 1) for variable in days + [use for _, use in own]]
                )
                continue
            starts = sorted(trip.latest for trip, _ in own)
            for moment in starts[:: 1 + len(starts) // _MOMENTS]:
                self._add_row(
                    0,
                    kind.count,
                    [(use, 1) for trip, use in own if trip.latest <= moment < trip.done],
                )

    def _bring_the_freight(self) -> None:
        """Constraints (2): what the trips load flows from truck trips that have room for it."""
        pool = self._pool
        loads: dict[tuple[Supply, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for number, trip in enumerate(self._trips):
            for demand, supply in pool.supplies(trip).items():
                for unit, size in pool.problem.demands[demand].size.items():
                    loads[supply, unit][number] += size
        aboard = defaultdict(list)
        for (supply, unit), sizes in loads.items():
            flows = [self._solver.NumVar(0, sum(sizes.values()), "") for _ in supply]
            needs = [(self.uses[number], -size) for number, size in sizes.items()]
            self._add_row(0, math.inf, needs + [(flow, 1) for flow in flows])
            for visit, flow in zip(supply, flows, strict=True):
                aboard[visit.truck, visit.loading, unit].append((flow, 1.0))
        for (truck, _, unit), terms in aboard.items():
            room = pool.types[pool.trucks[truck].type].capacity.get(unit, self._total(unit))
            self._add_row(-math.inf, 0, [*terms, (self.copies[truck], -room)])

    def _total(self, unit: str) -> float:
        return sum(self._pool.problem.demands[n].size.get(unit, 0) for n in self._pool.demands)

    def _round_up_the_trips(self) -> None:
        """A cut: each tier makes a whole number of trips. It closes much of the relaxation's gap."""
        pool, problem = self._pool, self._pool.problem
        truck_trips = [sum(1 for stop in truck.stops if stop.load) for truck in pool.trucks]
        tiers = [(problem.freighter_types, [(use, 1) for use in self.uses])]
        if problem.truck_types and not any(zone.direct for zone in problem.zones):
            tiers.append((problem.truck_types, list(zip(self.copies, truck_trips, strict=True))))
        for kinds, terms in tiers:
            for unit in kinds[0].capacity:
                largest = max(kind.capacity.get(unit, math.inf) for kind in kinds)
                self._add_row(math.ceil(self._total(unit) / (largest + 1e-6)), math.inf, terms)

"""The path model over known trips and truck days, as a linear program or in whole numbers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ortools.linear_solver import pywraplp

from daybefore._ortools.cp_sat import Effort
from daybefore._ortools.recombination.pool import Pool, Supply
from daybefore._search.encoding.trip_pool import KnownTrip

_MOMENTS = 30
# Without its presolve, the dual simplex goes on from the last solution when a bound changes.
_GLOP_AGAIN = "use_preprocessing:false use_dual_simplex:true"
_CP_SAT = (
    "num_workers:1 linearization_level:2 symmetry_level:0 cp_model_probing_level:0"
    " catch_sigint_signal:false"
)


class PathModel:
    """Which trips are driven (`uses`), and how many trucks drive each known day (`copies`).

    Given `fleet`, the number of copies of each day, the uses are whole numbers for CP-SAT.
    Otherwise all is fractional.
    """

    def __init__(
        self, pool: Pool, trips: Sequence[KnownTrip], fleet: Sequence[int] | None = None
    ) -> None:
        self._pool, self.trips, self._fleet = pool, trips, fleet
        whole = fleet is not None
        self._solver = solver = pywraplp.Solver.CreateSolver("SAT" if whole else "GLOP")
        self._uses = [solver.Var(0, 1 if whole else math.inf, whole, "") for _ in trips]
        self._copies = [solver.Var(0, len(pool.demands), whole, "") for _ in pool.trucks]
        costs = [*(trip.cost for trip in trips), *pool.truck_costs]
        for variable, cost in zip([*self._uses, *self._copies], costs, strict=True):
            solver.Objective().SetCoefficient(variable, cost)
        self.bound_copies([(count, count) for count in fleet or ()])
        self._serve_each_demand_once()
        self._keep_to_the_fleets()
        self._bring_the_freight()
        self._round_up_the_trips()

    def bound_copies(self, bounds: Sequence[tuple[int, int]]) -> None:
        """Set the fewest and the most trucks that may drive each day."""
        for variable, (fewest, most) in zip(self._copies, bounds, strict=False):
            variable.SetBounds(fewest, most)

    def solve(self, effort: Effort, again: bool = False) -> bool:
        """Whether a solution was found. `again` suits a linear program whose bounds will change."""
        if effort.seconds <= 0:
            return False
        if effort.seconds < math.inf:
            self._solver.SetTimeLimit(math.ceil(1000 * effort.seconds))
        if self._fleet is not None:
            settings = f"{_CP_SAT} max_deterministic_time:{effort.work}"
            self._solver.SetSolverSpecificParametersAsString(settings)
        elif again:
            self._solver.SetSolverSpecificParametersAsString(_GLOP_AGAIN)
        status = self._solver.Solve()
        is_enough = status == pywraplp.Solver.FEASIBLE and self._fleet is not None
        return bool(is_enough or status == pywraplp.Solver.OPTIMAL)

    def cost(self) -> float:
        """The solution's cost."""
        return float(self._solver.Objective().Value())

    def copies(self) -> list[float]:
        """How many trucks the solution has on each known day."""
        return [variable.solution_value() for variable in self._copies]

    def chosen(self) -> list[KnownTrip]:
        """The trips of a whole solution."""
        pairs = zip(self.trips, self._uses, strict=True)
        return [trip for trip, use in pairs if use.solution_value() > 0.5]

    def by_promise(self) -> list[tuple[float, KnownTrip]]:
        """The trips, each with a lower bound on any solution that has it; the lowest first."""
        cost = self.cost()
        bounds = (cost + use.reduced_cost() for use in self._uses)
        return sorted(zip(bounds, self.trips, strict=True), key=lambda pair: pair[0])

    def _add_row(self, low: float, high: float, terms: Iterable[tuple[Any, float]]) -> None:
        row = self._solver.Constraint(low, high)
        for variable, weight in terms:
            row.SetCoefficient(variable, weight)

    def _serve_each_demand_once(self) -> None:
        """Constraints (4)."""
        rows = {demand: self._solver.Constraint(1, 1) for demand in sorted(self._pool.demands)}
        for trip, use in zip(self.trips, self._uses, strict=True):
            for demand in trip.demands:
                rows[demand].SetCoefficient(use, 1)

    def _keep_to_the_fleets(self) -> None:
        """No more vehicles than there are: in all, or for several trips each, at any one moment."""
        for name, kind in self._pool.types.items():
            if kind.count is None:
                continue
            days = zip(self._pool.trucks, self._copies, strict=True)
            self._add_row(0, kind.count, ((n, 1) for truck, n in days if truck.type == name))
            own = [
                pair for pair in zip(self.trips, self._uses, strict=True) if pair[0].type == name
            ]
            if kind.max_trips == 1:
                self._add_row(0, kind.count, ((use, 1) for _, use in own))
                continue
            starts = sorted(trip.latest for trip, _ in own)
            for moment in starts[:: 1 + len(starts) // _MOMENTS]:
                busy = ((use, 1) for trip, use in own if trip.latest <= moment < trip.done)
                self._add_row(0, kind.count, busy)

    def _bring_the_freight(self) -> None:
        """Constraints (2): what the trips load flows from truck trips that have room for it."""
        pool, aboard = self._pool, defaultdict(list)
        for (supply, unit), sizes in self._needs().items():
            flows = [self._solver.NumVar(0, math.ceil(pool.total(unit)), "") for _ in supply]
            needs = [(self._uses[number], -size) for number, size in sizes.items()]
            self._add_row(0, math.inf, needs + [(flow, 1) for flow in flows])
            for visit, flow in zip(supply, flows, strict=True):
                aboard[visit.truck, visit.loading, unit].append((flow, 1.0))
        for (truck, _, unit), terms in aboard.items():
            room = pool.room(pool.trucks[truck].type, unit)
            self._add_row(-math.inf, 0, [*terms, (self._copies[truck], -room)])

    def _needs(self) -> dict[tuple[Supply, str], dict[int, float]]:
        """For each set of visits and each unit: how much each trip needs from one of them."""
        needs: dict[tuple[Supply, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for number, trip in enumerate(self.trips):
            for demand, supply in self._pool.supplies(trip).items():
                if self._fleet is not None:
                    supply = tuple(visit for visit in supply if self._fleet[visit.truck])
                for unit, size in self._pool.sizes[demand].items():
                    needs[supply, unit][number] += size
        return needs

    def _round_up_the_trips(self) -> None:
        """A cut: each tier makes a whole number of trips. It closes much of the linear gap."""
        pool, problem = self._pool, self._pool.problem
        tiers = [([kind.id for kind in problem.freighter_types], [(use, 1) for use in self._uses])]
        if problem.truck_types and not any(zone.direct for zone in problem.zones):
            trips = [sum(1 for stop in truck.stops if stop.load) for truck in pool.trucks]
            terms = list(zip(self._copies, trips, strict=True))
            tiers.append(([kind.id for kind in problem.truck_types], terms))
        for names, terms in tiers:
            for unit in pool.units:
                largest = max(pool.room(name, unit) for name in names)
                self._add_row(math.ceil(pool.total(unit) / (largest + 1e-3)), math.inf, terms)

"""The integrated model of §3.1: both fleets, tied together by each demand's itinerary."""

from collections import Counter
from collections.abc import Iterator

from ortools.sat.python import cp_model

from daybefore._format.plan import Plan, Unserved
from daybefore._ortools.cp_sat import total
from daybefore._ortools.day import Day
from daybefore._ortools.exact.cuts import cuts
from daybefore._ortools.exact.freighters import FreighterModel
from daybefore._ortools.exact.network import Move
from daybefore._ortools.exact.reading import Values, read_trucks
from daybefore._ortools.exact.rounding import ticks_up
from daybefore._ortools.exact.tours import UNLOADS
from daybefore._ortools.exact.trucks import TruckModel
from daybefore._ortools.linear import Row
from daybefore._plans.pricing import plan_cost


class IntegratedModel:
    """The constraints, and the expressions that the solve minimises one after another."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self.model = cp_model.CpModel()
        self._freighters = FreighterModel(self.model, day)
        self._trucks = TruckModel(self.model, day)
        self._choose_itineraries()
        self._hand_over()
        self.shortfall = self._shortfall()
        self.cost = self._trucks.cost + self._freighters.cost
        """The objective (1)."""

    def cuts(self) -> list[Row]:
        """Rows for the linear relaxation of both fleets."""
        sizes = [demand.size for demand in self._day.problem.demands]
        return [*cuts(self._trucks.tours, sizes), *cuts(self._freighters.tours, sizes)]

    def counts(self) -> Iterator[cp_model.LinearExpr]:
        """What the linear relaxation, which sees no times, underrates: vehicles and trips."""
        for tours in (self._trucks.tours, self._freighters.tours):
            for move in (Move.START, Move.OUT):
                yield from map(total, tours.group([move], lambda arc: None).values())
        by_zone = self._trucks.tours.group([Move.OUT], lambda arc: arc.head.source)
        if len(by_zone) > 1:
            yield from map(total, by_zone.values())

    def read(self, value: Values) -> Plan:
        """The plan of a solution."""
        served = zip(self._day.problem.demands, self._freighters.tours.made, strict=True)
        plan = Plan(
            cost=0,
            trucks=read_trucks(self._trucks, value),
            freighters=self._freighters.read(value),
            unserved=[Unserved(demand=demand.id) for demand, made in served if not value(made)],
        )
        plan.cost = plan_cost(self._day.problem, plan)
        return plan

    def _choose_itineraries(self) -> None:
        """(4): a truck brings a demand to a satellite if and only if a freighter loads it there."""
        loaded = self._freighters.tours.by_source
        for number, visit in enumerate(self._trucks.tours.visits):
            for satellite in visit.places:
                brought = self._trucks.by_satellite.get((number, satellite.id), 0)
                self.model.add(brought == loaded.get((number, satellite.id), 0))

    def _hand_over(self) -> None:
        """The two fleets meet. A loading may draw on several trucks, as each demand has its own."""
        tours = self._freighters.tours
        loadings = tours.literals(UNLOADS, lambda a: (a.head.visit, a.head.source, a.layer.kind))
        for (number, source, kind), used in loadings.items():
            if satellite := self._day.satellites.get(source or ""):
                start = tours.times[number].load_start
                end = start + ticks_up(tours.kinds[kind].load_s)
                for constraint in self._trucks.hand_over(number, satellite, start, end):
                    constraint.only_enforce_if(used)

    def _shortfall(self) -> cp_model.LinearExpr:
        """The unserved demands, weighted so that one outweighs all those of lower priorities."""
        demands = self._day.problem.demands
        weights, weight = {}, 1
        for priority, count in sorted(Counter(demand.priority for demand in demands).items()):
            weights[priority] = weight
            weight *= count + 1
        served = zip(demands, self._freighters.tours.made, strict=True)
        return total(weights[demand.priority] * (1 - made) for demand, made in served)

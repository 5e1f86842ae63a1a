"""One search from start to finish: a first plan, then cycles of shrinking and cooling."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._reasons import DID_NOT_FIT, explain
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.decoding import decode
from daybefore._search.encoding.drafts import load_outline
from daybefore._search.encoding.outline import Outline
from daybefore._search.engine import Engine
from daybefore._search.kernels.records import tasks
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import EARLIEST, PLANNED
from daybefore._search.phases import tuning
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.fleet_reduction import FleetReduction
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.pins.pinning import Pinning
from daybefore._search.solution import Solution
from daybefore._solving.job import Job, Progress

_REPORT_EVERY_S = 0.25
_FRUITLESS_CYCLES = 40


class Search:
    """Holds a day's plans in the kernels' form. It has a valid plan from the moment it is made."""

    def __init__(self, problem: Problem, job: Job) -> None:
        self.day, self._job, self._demands = Day(problem), job, len(problem.demands)
        start = job.start or Plan(cost=0)
        vehicles = [*start.trucks, *start.freighters]
        self._names = [vehicle.id for vehicle in vehicles]
        self._pinning = Pinning(self.day, start, job.pins)
        spare_stops = sum(2 * len(vehicle.stops) for vehicle in vehicles)
        self.engine = Engine(self.day, spare_stops, job.seed, job.threads)
        self.engine.configure(keep_times=job.pins.promises, idle_price=self._pinning.idle_price)
        self._random = np.random.default_rng(job.seed % 2**64)
        self._spare, self._empty = self.engine.new_solution(), self.engine.new_solution()
        self._reported_s, self._cycles = 0.0, 0

        first = self.engine.current
        self._load(first, start)
        self._pinning.bind(first)
        self.kept = int(first.served().sum())
        self._fill(first)
        self._mark_hopeless(first)
        self.engine.adopt(first)
        self._report()

    def _load(self, solution: Solution, plan: Plan) -> None:
        solution.copy_from(self._empty)
        outline = Outline(self.day, plan, self._pinning.displaced)
        load_outline(self.day, solution, outline, self._pinning.vehicles)
        solution.perform(tasks.MAKE_VALID, 1)

    def _fill(self, solution: Solution) -> None:
        solution.perform(tasks.FILL, True)
        solution.perform(tasks.MAKE_VALID)

    def _mark_hopeless(self, solution: Solution) -> None:
        missing = [self.day.problem.demands[n].id for n in np.flatnonzero(~solution.served())]
        for entry in explain(self.day.problem, missing):
            number = self.day.demand_number[entry.demand]
            self.day.tables["demands"]["hopeless"][number] = entry.reason != DID_NOT_FIT

    def _cost_scale(self) -> float:
        """What one demand costs, fixed costs aside: temperatures and prices are multiples of it."""
        solution, types = self.engine.best, self.day.tables["types"]
        vehicles = solution.vehicles()[solution.vehicles()["used"]]
        kinds = types[vehicles["type"]]
        variable = vehicles["metres"] * kinds["per_metre"] + vehicles["trips"] * kinds["per_trip"]
        variable += (vehicles["metres"] > 0) * vehicles["timed_cost"] * 0.25
        served = max(1, self._demands - int(solution.totals["missing"]))
        return max(float(variable.sum()), 1e-3 * float(solution.totals["cost"]), 1e-3) / served

    def _steady_annealer(self, job: Job, temperature: float) -> Annealer:
        annealer = Annealer(self.engine, job, self.report_if_due)
        annealer.begin_cycle(1.0, *[temperature * self._cost_scale()] * 2)
        return annealer

    def serve_all(self, job: Job) -> None:
        """Search only for as long as a demand is missing that might be served."""
        SoftSearch(self._steady_annealer(job, tuning.COLD), self._cost_scale()).serve_missing(1.0)

    def mend(self, job: Job) -> None:
        """Anneal the current plan briefly, and too coldly to lose what is good in it."""
        annealer = self._steady_annealer(job, tuning.COLD)
        while annealer.spent() < 0.2 and annealer.done() < 100 * self._demands:
            annealer.step()

    def improve(self, job: Job, after_step: Callable[[], None] = lambda: None) -> None:
        """Search until the job's budget is spent, or many cycles in a row have found nothing."""
        annealer = Annealer(self.engine, job, self.report_if_due, after_step)
        # A short run first, to learn the search's speed and the costs of a decent plan.
        annealer.begin_cycle(1.0, *[tuning.HOT * self._cost_scale()] * 2)
        while annealer.spent() < 0.02 and annealer.done() < 20 * self._demands:
            annealer.step()
        fruitless, length = 0, tuning.cycle_iterations(self._demands)
        while annealer.spent() < 1 and fruitless < _FRUITLESS_CYCLES:
            left, best = 1 - annealer.spent(), self.engine.best.rank()
            cycles = max(1, round(left * annealer.budget() / length))
            self._cycle(annealer, 1 - left + left / cycles)
            fruitless = 0 if self.engine.best.rank() < best else fruitless + 1
        self._report()

    def _cycle(self, annealer: Annealer, until: float) -> None:
        """Heat the current plan, and cool it until a share of the budget is spent."""
        engine, scale = self.engine, self._cost_scale()
        annealer.begin_cycle(until, tuning.HOT * scale, tuning.COLD * scale)
        engine.configure(
            handover_price=tuning.HANDOVER_PRICE * scale, far_price=tuning.FAR_PRICE * scale
        )
        soft = SoftSearch(annealer, scale)
        soft.serve_missing(tuning.FLEETS_UNTIL)
        reduction = FleetReduction(soft, self._random)
        reduction.shed_vehicles(tuning.FLEETS_UNTIL)
        reduction.shed_truck_trips(tuning.TRUCK_TRIPS_UNTIL)
        # Where a vehicle is cheap, the strict search does better on some days, so both get turns.
        self._cycles += 1
        if soft.dear_tiers() or self._cycles % 2 == 0:
            soft.cool(reduction.goal, tuning.SOFT_UNTIL)
        else:
            soft.reinsert_missing(reduction.goal, 1.0)
        annealer.cool()

    def start_from(self, draft: Plan) -> None:
        """Make what is valid of a draft the current plan, with the other demands inserted."""
        self._load(self._spare, draft)
        self._spare.vehicles()["origin"] = NONE
        self._fill(self._spare)
        self.engine.adopt(self._spare)

    def budget_left(self) -> Job:
        """The job, less the iterations that have been made."""
        limit = self._job.iteration_limit
        left = None if limit is None else max(0, limit - self.engine.iterations())
        return replace(self._job, iteration_limit=left)

    def current_plan(self) -> Plan:
        """The plan that the search stands on, with each stop as early as it can be."""
        self._spare.copy_from(self.engine.current)
        times = self._spare.stops()["at"]
        times[:, PLANNED] = times[:, EARLIEST]
        self._spare.perform(tasks.MAKE_VALID)
        return decode(self.day, self._spare, self._names)

    def _polished(self) -> Solution:
        """A copy of the best plan with nothing idle in it, and its days as short as can be."""
        solution = self._spare
        solution.copy_from(self.engine.best)
        # Looking at the best plan must not change the course of the search.
        with self.engine.aside(exact_timing=True):
            for vehicle in self._pinning.idle_vehicles(solution):
                solution.perform(tasks.UNPIN, vehicle)
            solution.perform(tasks.MAKE_VALID)
            if solution.totals["missing"] > self.engine.best.totals["missing"]:
                self._fill(solution)
            solution.perform(tasks.SHORTEN_DAYS, min(60, 6000 // self._demands))
        return solution

    def plan(self) -> Plan:
        """The best plan so far."""
        plan = decode(self.day, self._polished(), self._names)
        return plan.model_copy(update={"solver": {"iterations": self.engine.iterations()}})

    def report_if_due(self) -> None:
        """Tell the job of the best plan, unless that was done a moment ago."""
        if self._job.elapsed_s() >= self._reported_s + _REPORT_EVERY_S:
            self._report()

    def _report(self) -> None:
        needs_polish = self.day.tables["shape"]["timed"][0] or self._pinning.vehicles
        began_s = self._job.elapsed_s()
        totals = (self._polished() if needs_polish else self.engine.best).totals
        elapsed_s = self._job.elapsed_s()
        self._reported_s = elapsed_s + 50 * (elapsed_s - began_s)
        cost, missing = float(totals["cost"]), int(totals["missing"])
        self._job.on_progress(
            Progress("searching", elapsed_s, self.engine.iterations(), cost, missing, self.plan)
        )

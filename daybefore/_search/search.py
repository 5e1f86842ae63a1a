"""One search from start to finish: a first plan, then cycles of shrinking and cooling."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._reasons import DID_NOT_FIT, explain
from daybefore._search import tuning
from daybefore._search.annealing import Annealer
from daybefore._search.decoding import decode
from daybefore._search.drafting import load_outline
from daybefore._search.encoding import Day
from daybefore._search.kernels import tasks
from daybefore._search.kernels.day import NONE
from daybefore._search.kernels.plan import EARLIEST, PLANNED
from daybefore._search.outline import Outline
from daybefore._search.pinning import Pinning
from daybefore._search.shrinking import Shrinker
from daybefore._search.squeezing import Squeezer
from daybefore._search.team import Team
from daybefore._search.workspace import Slate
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
        self.team = Team(self.day, spare_stops, job.seed, job.threads)
        self.team.order(keep_times=job.pins.promises, idle_price=self._pinning.idle_price)
        self._random = np.random.default_rng(job.seed % 2**64)
        self._spare, self._empty = self.team.new_slate(), self.team.new_slate()
        self._reported_s, self._cycles = 0.0, 0

        first = self.team.current
        self._load(first, start)
        self._pinning.bind(first)
        self.kept = int(first.served().sum())
        self._fill(first)
        self._mark_hopeless(first)
        self.team.adopt(first)
        self._report()

    def _load(self, slate: Slate, plan: Plan) -> None:
        slate.copy_from(self._empty)
        outline = Outline(self.day, plan, self._pinning.displaced)
        load_outline(self.day, slate, outline, self._pinning.vehicles)
        slate.perform(tasks.LEGALISE, 1)

    def _fill(self, slate: Slate) -> None:
        slate.perform(tasks.FILL, True)
        slate.perform(tasks.LEGALISE)

    def _mark_hopeless(self, slate: Slate) -> None:
        missing = [self.day.problem.demands[n].id for n in np.flatnonzero(~slate.served())]
        for entry in explain(self.day.problem, missing):
            number = self.day.demand_number[entry.demand]
            self.day.tables["demands"]["hopeless"][number] = entry.reason != DID_NOT_FIT

    def _cost_scale(self) -> float:
        """What one demand costs, fixed costs aside: temperatures and prices are multiples of it."""
        slate, types = self.team.best, self.day.tables["types"]
        vehicles = slate.vehicles()[slate.vehicles()["used"]]
        kinds = types[vehicles["type"]]
        variable = vehicles["metres"] * kinds["per_metre"] + vehicles["trips"] * kinds["per_trip"]
        variable += (vehicles["metres"] > 0) * vehicles["timed_cost"] * 0.25
        served = max(1, self._demands - int(slate.totals["missing"]))
        return max(float(variable.sum()), 1e-3 * float(slate.totals["cost"]), 1e-3) / served

    def _steady_annealer(self, job: Job, temperature: float) -> Annealer:
        annealer = Annealer(self.team, job, self.report_if_due)
        annealer.begin_cycle(1.0, *[temperature * self._cost_scale()] * 2)
        return annealer

    def serve_all(self, job: Job) -> None:
        """Search only for as long as a demand is missing that might be served."""
        Squeezer(self._steady_annealer(job, tuning.COLD), self._cost_scale()).serve_missing(1.0)

    def mend(self, job: Job) -> None:
        """Anneal the current plan briefly, and too coldly to lose what is good in it."""
        annealer = self._steady_annealer(job, tuning.COLD)
        while annealer.spent() < 0.2 and annealer.done() < 100 * self._demands:
            annealer.step()

    def improve(self, job: Job, after_step: Callable[[], None] = lambda: None) -> None:
        """Search until the job's budget is spent, or many cycles in a row have found nothing."""
        annealer = Annealer(self.team, job, self.report_if_due, after_step)
        # A short run first, to learn the search's speed and the costs of a decent plan.
        annealer.begin_cycle(1.0, *[tuning.HOT * self._cost_scale()] * 2)
        while annealer.spent() < 0.02 and annealer.done() < 20 * self._demands:
            annealer.step()
        fruitless, length = 0, tuning.cycle_iterations(self._demands)
        while annealer.spent() < 1 and fruitless < _FRUITLESS_CYCLES:
            left, best = 1 - annealer.spent(), self.team.best.rank()
            cycles = max(1, round(left * annealer.budget() / length))
            self._cycle(annealer, 1 - left + left / cycles)
            fruitless = 0 if self.team.best.rank() < best else fruitless + 1
        self._report()

    def _cycle(self, annealer: Annealer, until: float) -> None:
        """Heat the current plan, and cool it until a share of the budget is spent."""
        team, scale = self.team, self._cost_scale()
        annealer.begin_cycle(until, tuning.HOT * scale, tuning.COLD * scale)
        team.order(link_price=tuning.LINK_PRICE * scale, far_price=tuning.FAR_PRICE * scale)
        squeezer = Squeezer(annealer, scale)
        squeezer.serve_missing(tuning.FLEETS_UNTIL)
        shrinker = Shrinker(squeezer, self._random)
        shrinker.shed_vehicles(tuning.FLEETS_UNTIL)
        shrinker.shed_truck_trips(tuning.TRUCK_TRIPS_UNTIL)
        # Where a vehicle is cheap, the strict search does better on some days, so both get turns.
        self._cycles += 1
        if squeezer.dear_tiers() or self._cycles % 2 == 0:
            squeezer.cool(shrinker.goal, tuning.SOFT_UNTIL)
        else:
            squeezer.squeeze(shrinker.goal, 1.0)
        annealer.cool()

    def start_from(self, draft: Plan) -> None:
        """Make what is valid of a draft the current plan, with the other demands inserted."""
        self._load(self._spare, draft)
        self._spare.vehicles()["origin"] = NONE
        self._fill(self._spare)
        self.team.adopt(self._spare)

    def budget_left(self) -> Job:
        """The job, less the iterations that have been made."""
        limit = self._job.iteration_limit
        left = None if limit is None else max(0, limit - self.team.iterations())
        return replace(self._job, iteration_limit=left)

    def current_plan(self) -> Plan:
        """The plan that the search stands on, with each stop as early as it can be."""
        self._spare.copy_from(self.team.current)
        times = self._spare.stops()["at"]
        times[:, PLANNED] = times[:, EARLIEST]
        self._spare.perform(tasks.LEGALISE)
        return decode(self.day, self._spare, self._names)

    def _polished(self) -> Slate:
        """A copy of the best plan with nothing idle in it, and its days as short as can be."""
        slate = self._spare
        slate.copy_from(self.team.best)
        # Looking at the best plan must not change the course of the search.
        with self.team.aside(exact_timing=True):
            for vehicle in self._pinning.idle_vehicles(slate):
                slate.perform(tasks.UNPIN, vehicle)
            slate.perform(tasks.LEGALISE)
            if slate.totals["missing"] > self.team.best.totals["missing"]:
                self._fill(slate)
            slate.perform(tasks.TIGHTEN, min(60, 6000 // self._demands))
        return slate

    def plan(self) -> Plan:
        """The best plan so far."""
        plan = decode(self.day, self._polished(), self._names)
        return plan.model_copy(update={"solver": {"iterations": self.team.iterations()}})

    def report_if_due(self) -> None:
        """Tell the job of the best plan, unless that was done a moment ago."""
        if self._job.elapsed_s() >= self._reported_s + _REPORT_EVERY_S:
            self._report()

    def _report(self) -> None:
        needs_polish = self.day.tables["shape"]["timed"][0] or self._pinning.vehicles
        began_s = self._job.elapsed_s()
        totals = (self._polished() if needs_polish else self.team.best).totals
        elapsed_s = self._job.elapsed_s()
        self._reported_s = elapsed_s + 50 * (elapsed_s - began_s)
        cost, missing = float(totals["cost"]), int(totals["missing"])
        self._job.on_progress(
            Progress("searching", elapsed_s, self.team.iterations(), cost, missing, self.plan)
        )

"""One search from start to finish: a first plan, then cycles of squeezing and cooling."""

from collections.abc import Callable

import numpy as np

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._search.annealing import Annealer
from daybefore._search.decoding import decode
from daybefore._search.drafting import load_outline
from daybefore._search.encoding import Day
from daybefore._search.kernels import tasks
from daybefore._search.kernels.day import NONE
from daybefore._search.kernels.plan import CUSTOMER, EARLIEST, PLANNED
from daybefore._search.outline import Outline
from daybefore._search.pinning import Pinning
from daybefore._search.shrinking import Shrinker
from daybefore._search.squeezing import Squeezer
from daybefore._search.team import Team
from daybefore._search.tuning import P
from daybefore._search.workspace import Slate
from daybefore._solving.job import Job, Progress
from daybefore._solving.reasons import DID_NOT_FIT, explain

_REPORT_EVERY_S = 0.25
_FRUITLESS_CYCLES = 40


class Search:
    """Holds a day's plans in the kernels' form. It has a valid plan from the moment it is made."""

    def __init__(self, problem: Problem, job: Job) -> None:
        self.day, self._job = Day(problem), job
        start = job.start or Plan(cost=0)
        vehicles = [*start.trucks, *start.freighters]
        self._names = [vehicle.id for vehicle in vehicles]
        self._pinning = Pinning(self.day, start, job.pins)
        spare_stops = sum(2 * len(vehicle.stops) for vehicle in vehicles)
        self.team = Team(self.day, spare_stops, job.seed, job.threads)
        self.team.set(keep_times=job.pins.promises, idle_price=self._pinning.idle_price)
        self._random = np.random.default_rng(job.seed % 2**64)
        self._spare, self._empty = self.team.new_slate(), self.team.new_slate()
        self._reported_s = 0.0

        first = self.team.first
        self._load(first, start)
        self._pinning.bind(first)
        self.kept = int((first.stops()["kind"][: len(problem.demands)] == CUSTOMER).sum())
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
        demands = self.day.problem.demands
        missing = np.flatnonzero(slate.stops()["kind"][: len(demands)] != CUSTOMER)
        for entry in explain(self.day.problem, [demands[number].id for number in missing]):
            number = self.day.demand_number[entry.demand]
            self.day.tables["demands"]["hopeless"][number] = entry.reason != DID_NOT_FIT

    def _cost_scale(self) -> float:
        """What one demand costs, fixed costs aside: temperatures and prices are multiples of it."""
        slate, types = self.team.best(), self.day.tables["types"]
        vehicles = slate.vehicles()[slate.vehicles()["used"]]
        kinds = types[vehicles["type"]]
        variable = vehicles["metres"] * kinds["per_metre"] + vehicles["trips"] * kinds["per_trip"]
        variable += (vehicles["metres"] > 0) * vehicles["timed_cost"] * 0.25
        served = max(1, len(self.day.problem.demands) - slate.totals["missing"])
        return max(float(variable.sum()), 1e-3 * float(slate.totals["cost"]), 1e-3) / served

    def serve_all(self, job: Job) -> None:
        """Search only for as long as a demand is missing that might be served."""
        annealer, scale = Annealer(self.team, job, self._report_if_due), self._cost_scale()
        annealer.begin_cycle(1.0, P["cold"] * scale, P["cold"] * scale)
        Squeezer(annealer, scale).serve_missing(1.0)

    def improve(self, job: Job, after_cycle: Callable[[], None] = lambda: None) -> None:
        """Search until the job's budget is spent, or many cycles in a row have found nothing."""
        team, demands = self.team, len(self.day.problem.demands)
        annealer = Annealer(team, job, self._report_if_due)
        annealer.begin_cycle(1.0, *[P["hot"] * self._cost_scale()] * 2)
        while annealer.spent() < P["warm"] and annealer.done() < 20 * demands:
            annealer.step()
        team.adopt(team.leader())
        fruitless = 0
        while annealer.spent() < 1 and fruitless < _FRUITLESS_CYCLES:
            left, best = 1 - annealer.spent(), team.best().rank()
            cycles = max(1, round(left * annealer.budget() / (P["cycle"] * demands**1.5)))
            self._cycle(annealer, 1 - left + left / cycles)
            after_cycle()
            fruitless = 0 if team.best().rank() < best else fruitless + 1
            if P.get("v"):
                print("cycle", team.leader().rank(), team.best().rank(), self._cost_scale())
        self._report()

    def _cycle(self, annealer: Annealer, until: float) -> None:
        """Heat the current plan, and cool it until a share of the budget is spent."""
        scale = self._cost_scale()
        annealer.begin_cycle(until, P["hot"] * scale, P["cold"] * scale)
        squeezer = Squeezer(annealer, scale)
        for member in self.team.members:
            member.scratch["tuning"]["link_price"] = P["link"] * scale
        squeezer.serve_missing(P["squeeze_until"])
        goal = int(self.team.first.totals["missing"])
        Shrinker(squeezer, self._random).shrink(goal, P["squeeze_until"])
        squeezer.cool(goal, P["soft"])
        annealer.cool(1.0)

    def go_on_from(self, draft: Plan) -> None:
        """Make what is valid of a draft the current plan, and the best one if it is better."""
        self._load(self._spare, draft)
        self._spare.vehicles()["origin"] = NONE
        self._fill(self._spare)
        if P.get("v"):
            print("draft", draft.cost, len(draft.unserved), self._spare.rank())
        if self._spare.rank() < self.team.leader().rank():
            self.team.adopt(self._spare)

    def current_plan(self) -> Plan:
        """The plan that the search stands on, between two cycles."""
        self._spare.copy_from(self.team.leader())
        times = self._spare.stops()["at"]
        times[:, PLANNED] = times[:, EARLIEST]
        self._spare.perform(tasks.LEGALISE)
        return decode(self.day, self._spare, self._names)

    def _polished(self) -> Slate:
        """A copy of the best plan with nothing idle in it, and its days as short as can be."""
        slate, control = self._spare, self._spare.control
        slate.copy_from(self.team.best())
        random, exact = int(control["random"]), bool(control["exact_timing"])
        control["exact_timing"] = True
        for vehicle in self._pinning.idle_vehicles(slate):
            slate.perform(tasks.UNPIN, vehicle)
        slate.perform(tasks.LEGALISE)
        if slate.totals["missing"] > self.team.best().totals["missing"]:
            self._fill(slate)
        slate.perform(tasks.TIGHTEN, min(60, 6000 // len(self.day.problem.demands)))
        # Looking at the best plan must not change the course of the search.
        control["random"], control["exact_timing"] = random, exact
        return slate

    def plan(self) -> Plan:
        """The best plan so far."""
        plan = decode(self.day, self._polished(), self._names)
        return plan.model_copy(update={"solver": {"iterations": self.team.iterations()}})

    def _report_if_due(self) -> None:
        if self._job.elapsed_s() >= self._reported_s + _REPORT_EVERY_S:
            self._report()

    def _report(self) -> None:
        needs_polish = self.day.tables["shape"]["timed"][0] or self._pinning.vehicles
        began_s = self._job.elapsed_s()
        totals = (self._polished() if needs_polish else self.team.best()).totals
        elapsed_s = self._job.elapsed_s()
        self._reported_s = elapsed_s + 50 * (elapsed_s - began_s)
        cost, missing = float(totals["cost"]), int(totals["missing"])
        self._job.on_progress(
            Progress("searching", elapsed_s, self.team.iterations(), cost, missing, self.plan)
        )

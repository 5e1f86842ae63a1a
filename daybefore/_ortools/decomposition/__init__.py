"""The paper's hierarchical decomposition (§4.2), in several passes.

A pass designs the truck services from estimates of the delivery costs (§5), routes and chains the
freighters (§6.3), and repairs what those approximations break. Its real costs feed the next pass.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._ortools.day import Day
from daybefore._ortools.decomposition.designer import ITERATIONS_PER_BATCH, Designer
from daybefore._ortools.decomposition.drafting import draft_plan
from daybefore._ortools.decomposition.estimates import Estimates
from daybefore._ortools.scope import refuse_unknown
from daybefore._plans.pricing import plan_rank
from daybefore._search import nothing_served, repair
from daybefore._solving.job import Job, Progress

_BUILD_SHARE = 0.5
_DRAFT_SHARE = 0.8
_REPAIR_SHARE = 0.5
_DEMANDS_PER_BATCH = 100
"""Between two passes, the design gets one batch for so many demands."""
_FRUITLESS_PASSES = 30
_FINISH_S_PER_DEMAND = 0.0005
"""What no limit cuts short: loading a draft into the repair, completing it, and checking it."""


def run(problem: Problem, job: Job) -> Plan:
    """The best plan of all passes. `job.start` only informs the first estimates."""
    refuse_unknown(problem, job.pins, "decomposition")
    if plan := nothing_served(problem):
        return plan
    if job.time_limit_s is not None:
        finish_s = _FINISH_S_PER_DEMAND * len(problem.demands)
        job = replace(job, time_limit_s=job.time_limit_s - finish_s)
    if job.remaining_s():
        passes = _Passes(problem, job)
        passes.go_on()
        best, costs = passes.best, passes.costs
    else:
        best, costs = repair(problem, Plan(cost=0), job), []
    moved = getattr(best, "solver", {}).get("moved", 0)
    facts = {"passes": len(costs), "pass_costs": costs, "moved_by_repair": moved}
    return best.model_copy(update={"solver": facts})


def first_draft(problem: Problem, job: Job, on_batch: Callable[[], None] = lambda: None) -> Plan:
    """One quick pass, for the search to start from. It may break a rule, or leave demands out.

    The search keeps much of the first tier that it starts with, and §5 designs a better one than
    inserting demand after demand does. The draft takes what time it needs, up to the job's limit.
    """
    if plan := nothing_served(problem):
        return plan
    day = Day(problem)
    designer = Designer(day, Estimates(day), job.seed, on_batch)
    designer.build(job.share(_BUILD_SHARE))
    return draft_plan(day, designer.design, job, polish=False)


class _Passes:
    """What one pass hands to the next. It has a valid plan from the moment it is made."""

    def __init__(self, problem: Problem, job: Job) -> None:
        self._day, self._job = Day(problem), job
        self._estimates = Estimates(self._day)
        self._designer = Designer(self._day, self._estimates, job.seed, self._report)
        self.costs: list[float] = []
        if job.start is not None:
            self._estimates.learn(job.start)
        self._designer.build(job.share(_BUILD_SHARE))
        self._pass_s = 0.0
        self.best = self._last = self._realise(polish=False)
        self.costs.append(self.best.cost)
        self._best_design = self._designer.design
        self._report()

    def go_on(self) -> None:
        """Make passes, each from the best design, until a limit or many that find nothing."""
        job, batches = self._job, math.ceil(len(self._day.demands) / _DEMANDS_PER_BATCH)
        most = math.inf if job.iteration_limit is None else job.iteration_limit
        most /= ITERATIONS_PER_BATCH * batches
        fruitless = 0
        while len(self.costs) <= most and (left_s := job.remaining_s()) > 3 * self._pass_s:
            self._estimates.learn(self._last)
            self._designer.design = self._best_design
            self._designer.reprice()
            self._designer.improve(batches, job.share(1 - 1.5 * self._pass_s / left_s))
            fruitless = 0 if self._make_one(polish=False) else fruitless + 1
            if fruitless == _FRUITLESS_PASSES:
                break
        if job.iteration_limit is None and job.remaining_s() > self._pass_s:
            self._designer.design = self._best_design
            self._make_one(polish=True)

    def _make_one(self, *, polish: bool) -> bool:
        """Turn the design into a plan, and say whether that is the best so far."""
        if not self._job.remaining_s():
            return False
        problem, self._last = self._day.problem, self._realise(polish=polish)
        self.costs.append(self._last.cost)
        if is_best := plan_rank(problem, self._last) < plan_rank(problem, self.best):
            self.best, self._best_design = self._last, self._designer.design
        self._report()
        return is_best

    def _realise(self, *, polish: bool) -> Plan:
        job, began_s = self._job, self._job.elapsed_s()
        draft = draft_plan(self._day, self._designer.design, job.share(_DRAFT_SHARE), polish=polish)
        quiet = replace(job.share(_REPAIR_SHARE), on_progress=lambda progress: None)
        plan = repair(self._day.problem, draft, quiet)
        self._pass_s = job.elapsed_s() - began_s
        return plan

    def _report(self) -> None:
        progress = Progress("designing", self._job.elapsed_s(), len(self.costs))
        if self.costs:
            best = self.best
            progress = replace(
                progress, cost=best.cost, unserved=len(best.unserved), best_plan=lambda: best
            )
        self._job.on_progress(progress)

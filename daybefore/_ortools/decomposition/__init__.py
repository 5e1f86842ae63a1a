"""The paper's hierarchical decomposition (§4.2), in several passes.

A pass designs the truck services from estimates of the delivery costs (§5), routes and chains the
freighters (§6.3), and repairs what those approximations break. Its real costs feed the next pass.
"""

from dataclasses import replace

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._ortools.day import Day
from daybefore._ortools.decomposition.designer import Designer
from daybefore._ortools.decomposition.drafting import draft_plan
from daybefore._ortools.decomposition.estimates import Estimates
from daybefore._ortools.pins import refuse_pins
from daybefore._search import repair
from daybefore._solving.job import Job, Progress
from daybefore._solving.pricing import plan_rank

_BUILD_SHARE = 0.45
_PASS_SHARES = (0.35, 0.3, 0.35, 0.5, 0.95)
"""Of the time that is left when each pass begins."""
_UNTIMED_PASS_SHARES = (0.5, 0.5)
_DESIGN_SHARE = 0.6
_DRAFT_SHARE = 0.9
_LEAST_PASS_S_PER_DEMAND = 0.004


def run(problem: Problem, job: Job) -> Plan:
    """The best plan of all passes. `job.start` only informs the first estimates."""
    refuse_pins(job.pins, "decomposition")
    passes = _Passes(problem, job)
    passes.designer.build(job.share(_BUILD_SHARE))
    least_s = _LEAST_PASS_S_PER_DEMAND * len(problem.demands)
    shares = _PASS_SHARES if job.iteration_limit is None else _UNTIMED_PASS_SHARES
    for share in shares:
        is_last = share * job.remaining_s() <= least_s
        best = passes.make_one(job.share(shares[-1] if is_last else share))
        if is_last or not job.remaining_s():
            break
    facts = {"passes": len(passes.costs), "pass_costs": passes.costs}
    facts["moved_by_repair"] = getattr(best, "solver", {}).get("moved", 0)
    return best.model_copy(update={"solver": facts})


class _Passes:
    """What one pass hands to the next."""

    def __init__(self, problem: Problem, job: Job) -> None:
        self._day, self._job = Day(problem), job
        self._estimates = Estimates(self._day)
        if job.start is not None:
            self._estimates.learn(job.start)
        self.designer = Designer(self._day, self._estimates, job.seed, self._report)
        self._best: Plan | None = None
        self.costs: list[float] = []

    def make_one(self, job: Job) -> Plan:
        """Make a pass within a job's limits, and return the best plan so far."""
        problem = self._day.problem
        self.designer.improve(job.share(_DESIGN_SHARE))
        draft = draft_plan(self._day, self.designer.design, job.share(_DRAFT_SHARE))
        plan = repair(problem, draft, replace(job, on_progress=lambda progress: None))
        self.costs.append(plan.cost)
        self._best = min(self._best or plan, plan, key=lambda plan: plan_rank(problem, plan))
        self._report()
        self._estimates.learn(plan)
        self.designer.reprice()
        return self._best

    def _report(self) -> None:
        progress = Progress("designing", self._job.elapsed_s(), len(self.costs))
        if (best := self._best) is not None:
            progress = replace(
                progress, cost=best.cost, unserved=len(best.unserved), best_plan=lambda: best
            )
        self._job.on_progress(progress)

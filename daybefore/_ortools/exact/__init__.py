"""The exact method: serve the most, by priority, and then pay the least, with a proof of both."""

import math

from ortools.sat.python import cp_model

from daybefore._checker import check
from daybefore._format.plan import Plan, Unserved
from daybefore._format.problem import Problem
from daybefore._ortools.cp_sat import (
    Effort,
    found,
    learn_from_conflicts_only,
    new_solver,
    solve_model,
)
from daybefore._ortools.day import Day
from daybefore._ortools.exact.model import IntegratedModel
from daybefore._ortools.exact.reduced_costs import reduced_cost
from daybefore._ortools.exact.rounding import TICKS_PER_S
from daybefore._ortools.exact.scope import refuse_beyond_scope
from daybefore._ortools.pins import refuse_pins
from daybefore._ortools.timing import best_times
from daybefore._solving.job import Job, Progress
from daybefore._solving.pricing import plan_rank

PROVEN_GAP = 1e-5
ROUNDING = (
    f"Times are whole multiples of {1 / TICKS_PER_S} s: drives and work are rounded up, and "
    "windows and limits inwards. Distances count towards a range in whole millimetres, rounded "
    "up. The bound holds for plans that are valid with these roundings, and that serve as many "
    "demands of each priority as this plan."
)

_WORK_PER_ITERATION = 0.001
_LEAST_WORK = 0.5
_REPORT_EVERY_S = 1.0
_COVERAGE_SHARE = 0.7
"""The most of the time limit that goes into serving more, before cost gets its turn."""


def run(problem: Problem, job: Job) -> Plan:
    """Solve the integrated model. The plan's `solver` says how much was proved."""
    day = Day(problem)
    refuse_pins(job.pins, "exact")
    refuse_beyond_scope(day)
    integrated = IntegratedModel(day)
    search = _Search(problem, integrated, job)
    covered = search.minimise(integrated.shortfall, "serving", _COVERAGE_SHARE)
    cheapest, bound = search.best.cost == 0, 0.0
    if search.known_cost and job.remaining_s():
        integrated.model.add(integrated.shortfall <= search.shortfall)
        cost = reduced_cost(
            integrated.model,
            integrated.cost,
            integrated.cuts(),
            search.known_cost,
            job.remaining_s(),
        )
        cheapest = search.minimise(cost.expression, "proving", 1)
        bound = max(cost.bound, search.bound) * cost.step
    plan = best_times(day, search.best, Job())
    bound = min(max(bound, 0.0), plan.cost)
    facts = {
        "bound": bound,
        "gap": (plan.cost - bound) / plan.cost if plan.cost else 0.0,
        "proven": covered and cheapest,
        "rounding": ROUNDING,
    }
    return plan.model_copy(update={"solver": facts})


class _Search(cp_model.CpSolverSolutionCallback):
    """Keeps the best plan over a series of solves, each of which starts from the last solution."""

    def __init__(self, problem: Problem, integrated: IntegratedModel, job: Job) -> None:
        super().__init__()
        self._problem, self._integrated, self._job = problem, integrated, job
        self._reported: tuple[Plan | None, float] = None, 0.0
        self._solution: list[int] = []
        self.shortfall, self.known_cost = 0, 0.0
        """Of the last solution."""
        self.bound = 0.0
        self.best = Plan(cost=0, unserved=[Unserved(demand=d.id) for d in problem.demands])
        if job.start is not None and check(problem, job.start).valid:
            self.best = job.start

    def minimise(self, objective: cp_model.LinearExpr, phase: str, share: float) -> bool:
        """Spend up to a share of the time that is left, and say whether the minimum was proved."""
        model, job = self._integrated.model, self._job
        model.minimize(objective)
        for index, value in enumerate(self._solution):
            model.add_hint(model.get_int_var_from_proto_index(index), value)
        work = math.inf
        if job.iteration_limit is not None:
            work = max(_LEAST_WORK, job.iteration_limit * _WORK_PER_ITERATION)
        solver = new_solver(job, Effort(job.remaining_s() * share, work))
        solver.parameters.relative_gap_limit = PROVEN_GAP
        learn_from_conflicts_only(solver)
        status = solve_model(solver, model, job, self, lambda: self._report(phase))
        self._report(phase)
        self.bound = solver.best_objective_bound if found(status) else 0.0
        return status == cp_model.OPTIMAL

    def on_solution_callback(self) -> None:
        """CP-SAT calls this from its own thread."""
        self._solution = list(self.response_proto.solution)
        plan = self._integrated.read(self.value)
        self.shortfall, self.known_cost = self.value(self._integrated.shortfall), plan.cost
        self.best = min(plan, self.best, key=lambda plan: plan_rank(self._problem, plan))

    def _report(self, phase: str) -> None:
        plan, now = self.best, self._job.elapsed_s()
        if plan is not self._reported[0] or now >= self._reported[1] + _REPORT_EVERY_S:
            self._reported = plan, now
            self._job.on_progress(
                Progress(phase, now, 0, plan.cost, len(plan.unserved), lambda: plan)
            )

"""The exact method: serve the most, by priority, and then pay the least, with a proof of both."""

import math
from dataclasses import replace

from ortools.sat.python import cp_model

from daybefore._checker import check
from daybefore._format.plan import Plan, Unserved
from daybefore._format.problem import Problem
from daybefore._ortools.cp_sat import (
    Effort,
    new_solver,
    solve_model,
)
from daybefore._ortools.day import Day
from daybefore._ortools.exact.model import IntegratedModel
from daybefore._ortools.exact.reduced_costs import reduced_cost
from daybefore._ortools.exact.rounding import TICKS_PER_S
from daybefore._ortools.exact.scope import refuse_beyond_scope
from daybefore._ortools.scope import refuse_unknown
from daybefore._ortools.timing import best_times
from daybefore._plans.pricing import plan_rank, unserved_rank
from daybefore._search import run as run_search
from daybefore._solving.job import Job, Progress

PROVEN_GAP = 1e-4
ROUNDING = (
    f"Times are whole multiples of {1 / TICKS_PER_S} s: drives and work are rounded up, and "
    "windows and limits inwards. Distances count towards a range in whole millimetres, rounded "
    "up. The bound holds for plans that are valid with these roundings, and that serve as many "
    "demands of each priority as this plan."
)

_WORK_PER_ITERATION = 0.001
_LEAST_WORK = 0.5
_REPORT_EVERY_S = 1.0
_COUNT_SHARE = 0.04
_COUNT_CONFLICTS = 4000
_QUICK_WORK = 0.1
_SEARCH_ITERATIONS = 5000
_SMALL_STEP = 1e-4
_MOST_SMALL_STEPS = 5
_COVERAGE_SHARE = 0.7
"""The most of the time limit that goes into serving more, before cost gets its turn."""


def run(problem: Problem, job: Job) -> Plan:
    """Solve the integrated model. The plan's `solver` says how much was proved."""
    refuse_unknown(problem, job.pins, "exact")
    day = Day(problem)
    refuse_beyond_scope(day)
    search = _Search(day, IntegratedModel(day), job)
    covered = search.serve_most()
    cheapest, bound = search.pay_least()
    plan = best_times(day, search.best, Job())
    if job.start is not None and plan.cost > search.best.cost:
        plan = search.best
    bound = min(max(bound, 0.0), plan.cost)
    facts = {
        "bound": bound,
        "gap": (plan.cost - bound) / plan.cost if plan.cost else 0.0,
        "proven": covered and cheapest,
        "rounding": ROUNDING,
    }
    return plan.model_copy(update={"solver": facts})


def _tune(solver: cp_model.CpSolver, day: Day, phase: str) -> None:
    """A linear program at each step costs more than it saves, unless hours are paid.

    Probing, and the propagator that is made for precedences, each about halve a proof.
    """
    parameters = solver.parameters
    parameters.linearization_level, parameters.new_linear_propagation = 0, False
    parameters.relative_gap_limit = PROVEN_GAP
    if phase == "bounding":
        parameters.max_number_of_conflicts = _COUNT_CONFLICTS
    if phase == "proving":
        parameters.cp_model_probing_level, parameters.use_sat_inprocessing = 2, True
        kinds = [*day.truck_types.values(), *day.freighter_types.values()]
        if any(kind.cost.per_hour for kind in kinds):
            parameters.linearization_level, parameters.cut_level = 2, 0
            parameters.new_linear_propagation = True


class _Search(cp_model.CpSolverSolutionCallback):
    """Keeps the best plan over a series of solves."""

    def __init__(self, day: Day, integrated: IntegratedModel, job: Job) -> None:
        super().__init__()
        self._day, self._integrated, self._job = day, integrated, job
        self._reported: tuple[Plan | None, float] = None, 0.0
        self._work = math.inf
        if job.iteration_limit is not None:
            self._work = max(_LEAST_WORK, job.iteration_limit * _WORK_PER_ITERATION)
        self._last: Plan | None = None
        self._shortfall, self._small_steps = 0, 0
        self.best = Plan(cost=0, unserved=[Unserved(demand=name) for name in day.demands])
        if job.start is not None and check(day.problem, job.start).valid:
            self.best = job.start

    def serve_most(self) -> bool:
        """Whether it was proved that no plan serves more."""
        self._integrated.model.minimize(self._integrated.shortfall)
        status, _ = self._solve("serving", _COVERAGE_SHARE)
        if status != cp_model.OPTIMAL:
            self._ask_the_search()
        return status == cp_model.OPTIMAL

    def pay_least(self) -> tuple[bool, float]:
        """Whether it was proved that no plan which serves as much is cheaper, and a bound."""
        integrated, model, job = self._integrated, self._integrated.model, self._job
        if self._last is None or not self._last.cost or not job.remaining_s():
            return self.best.cost == 0, 0.0
        model.add(integrated.shortfall <= self._shortfall)
        self._bound_counts()
        cuts, known_cost = integrated.cuts(), self._last.cost or self.best.cost or 1
        cost = reduced_cost(model, integrated.cost, cuts, known_cost, job.remaining_s())
        model.minimize(cost.expression)
        bound, most_work = float(cost.bound), _QUICK_WORK
        while job.remaining_s() and self._work > 0:
            retimed = best_times(self._day, self._last, job)
            self._keep(retimed)
            # With time cut into ticks, the model may serve less than a plan that it was given.
            target = self.best if self._serves_as_much(retimed) else retimed
            ceiling = math.ceil(target.cost * (1 - PROVEN_GAP) / cost.step)
            model.add(cost.expression <= ceiling)
            status, least = self._solve("proving", 1, most_work)
            bound = max(bound, min(least, ceiling))
            if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
                return self._serves_as_much(self._last), bound * cost.step
            if most_work < math.inf and self._small_steps < _MOST_SMALL_STEPS:
                self._ask_the_search()
                most_work = math.inf
            elif self._small_steps < _MOST_SMALL_STEPS:
                break
        return False, bound * cost.step

    def _ask_the_search(self) -> None:
        """CP-SAT is slow to find good plans of a hard day, and a good plan shortens the proof."""
        job = replace(self._job.share(0.1), iteration_limit=_SEARCH_ITERATIONS, start=None)
        self._keep(run_search(self._day.problem, replace(job, on_progress=lambda progress: None)))

    def _bound_counts(self) -> None:
        """Prove how few vehicles and trips will do, which raises the relaxation's bound."""
        model = self._integrated.model
        for count in self._integrated.counts():
            model.minimize(count)
            _, least = self._solve("bounding", _COUNT_SHARE)
            if least < math.inf:
                model.add(count >= math.ceil(least - 1e-6))

    def on_solution_callback(self) -> None:
        """CP-SAT calls this from its own thread.

        It shortens paid hours a tick at a time, so it is stopped, and a linear program does that.
        """
        before, self._last = self._last, self._integrated.read(self.value)
        shortfall = self.value(self._integrated.shortfall)
        is_small = before is not None and self._last.cost > before.cost * (1 - _SMALL_STEP)
        self._small_steps = (
            self._small_steps + 1 if is_small and shortfall == self._shortfall else 0
        )
        self._shortfall = shortfall
        self._keep(self._last)
        if self._small_steps >= _MOST_SMALL_STEPS:
            self.stop_search()

    def _solve(
        self, phase: str, share: float, most_work: float = math.inf
    ) -> tuple[cp_model.CpSolverStatus, float]:
        """Spend up to a share of the time that is left. Returns the status and the bound."""
        job, self._small_steps = self._job, 0
        if not job.remaining_s() or self._work <= 0:
            return cp_model.UNKNOWN, 0.0
        solver = new_solver(
            job, Effort(job.remaining_s() * share, min(most_work, self._work * share))
        )
        _tune(solver, self._day, phase)
        status = solve_model(solver, self._integrated.model, job, self, lambda: self._report(phase))
        self._work -= solver.deterministic_time
        self._report(phase)
        if status == cp_model.INFEASIBLE:
            return status, math.inf
        return status, solver.best_objective_bound

    def _keep(self, plan: Plan) -> None:
        self.best = min(plan, self.best, key=lambda plan: plan_rank(self._day.problem, plan))

    def _serves_as_much(self, plan: Plan) -> bool:
        problem = self._day.problem
        return unserved_rank(problem, plan) == unserved_rank(problem, self.best)

    def _report(self, phase: str) -> None:
        plan, now = self.best, self._job.elapsed_s()
        if plan is not self._reported[0] or now >= self._reported[1] + _REPORT_EVERY_S:
            self._reported = plan, now
            self._job.on_progress(
                Progress(phase, now, 0, plan.cost, len(plan.unserved), lambda: plan)
            )

"""The one entry to every method. No plan leaves it unchecked."""

import importlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, get_args

from daybefore._checker import check
from daybefore._format.errors import InputError
from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._format.reading import PlanSource, ProblemSource, read_plan, read_problem
from daybefore._plans.pricing import plan_rank, tie_per_km
from daybefore._reasons import with_reasons
from daybefore._solving.collector import seldom_collecting
from daybefore._solving.job import Job, Planner, Progress
from daybefore._solving.on_time import shortfall_notes, with_share_on_time

Method = Literal["auto", "search", "decomposition", "exact"]

DEFAULT_TIME_LIMIT_S = 60.0
_NO_ITERATIONS = (
    "The limit left no room to improve the first plan, so it may be far dearer than it need be."
)

# Imported on first use, so that `import daybefore` loads neither Numba nor OR-Tools.
_MODULES = {
    "auto": "daybefore._auto",
    "search": "daybefore._search",
    "decomposition": "daybefore._ortools.decomposition",
    "exact": "daybefore._ortools.exact",
}


@seldom_collecting()
def solve(
    problem: ProblemSource,
    *,
    method: Method = "auto",
    time_limit_s: float | None = None,
    iteration_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    start: PlanSource | None = None,
    pins: Pins | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """Plan a day, and return the best valid plan found.

    The solve ends at the first limit that it reaches (60 s where none is given), or when
    `should_stop` returns true. One seed with one iteration limit gives one plan. `start` is a
    plan to begin from, of which whatever still fits is kept; `pins` say what must stay.
    """
    check_options(method, time_limit_s, iteration_limit, threads)
    if time_limit_s is None and iteration_limit is None:
        time_limit_s = DEFAULT_TIME_LIMIT_S
    job = Job(time_limit_s, iteration_limit, seed, threads, pins=pins or Pins())
    day = read_problem(problem)
    job = replace(
        job,
        start=None if start is None else read_plan(start),
        on_progress=on_progress or job.on_progress,
        should_stop=should_stop or job.should_stop,
    )
    return run_job(day, job, method)


@seldom_collecting()
def run_job(problem: Problem, job: Job, method: Method = "auto") -> Plan:
    """`solve`, for a problem that has been read and a job whose options are sound."""

    def report(progress: Progress) -> None:
        if (build := progress.best_plan) is not None:
            progress = replace(progress, best_plan=lambda: _finish(problem, build(), method))
        job.on_progress(progress)

    inner = with_kernels(replace(job, on_progress=report))
    plan = _finish(problem, _run_method(problem, inner, method), method)
    plan = _no_worse_than_start(problem, job, plan, method)
    if plan.solver.get("iterations") == 0 and job.start is None:  # type: ignore[attr-defined]
        return _with_notes(plan, [_NO_ITERATIONS])
    return plan


def _run_method(problem: Problem, job: Job, method: Method) -> Plan:
    run: Planner = importlib.import_module(_MODULES[method]).run
    if method in ("auto", "search"):
        plan: Plan = importlib.import_module("daybefore._districts").run(problem, job, run)
        return plan
    # The paper's models know only cost. The search breaks their ties, where km are free.
    cost_only, has_ties = problem.model_copy(update={"on_time": None}), tie_per_km(problem) > 0
    if not has_ties:
        plan = run(cost_only, job)
    else:
        plan = run(cost_only, replace(job.share(0.8), iteration_limit=job.iteration_limit))
        plan = importlib.import_module(_MODULES["search"]).break_ties(cost_only, plan, job)
    unaimed = f"The {method} method does not plan for `on_time`. The method `auto` does."
    return _with_notes(plan, [unaimed] if problem.on_time else [])


def _with_notes(plan: Plan, notes: list[str]) -> Plan:
    return (
        plan.model_copy(update={"notes": [*getattr(plan, "notes", []), *notes]}) if notes else plan
    )


def with_kernels(job: Job) -> Job:
    """Compile the search if that is still to do. The job's clock does not count that time."""
    compiling = importlib.import_module("daybefore._search.compiling")
    if compiling.is_compiled():
        return job
    began_s = job.elapsed_s()
    job.on_progress(Progress("compiling", began_s))
    compiling.compile_kernels()
    job = replace(job, began=job.began + job.elapsed_s() - began_s)
    job.on_progress(Progress("starting", job.elapsed_s()))
    return job


def _no_worse_than_start(problem: Problem, job: Job, plan: Plan, method: str) -> Plan:
    """The starting plan instead, where it is valid and better, and no pin speaks against it."""
    start = job.start
    if start is None or job.pins != Pins() or job.underway or not check(problem, start).valid:
        return plan
    start = with_share_on_time(problem, start)
    if plan_rank(problem, plan) <= plan_rank(problem, start):
        return plan
    return _finish(problem, start.model_copy(update={"solver": {}, "notes": []}), method)


def check_options(
    method: str, time_limit_s: float | None, iteration_limit: int | None, threads: int
) -> None:
    """Raise InputError for every option of a solve that is unsound."""
    faults = []
    if method not in get_args(Method):
        faults.append(f"`method` is {method!r}, and must be one of {', '.join(get_args(Method))}.")
    if time_limit_s is not None and not 0 <= time_limit_s < math.inf:
        faults.append("The time limit must be a number of seconds, 0 or more.")
    if iteration_limit is not None and iteration_limit < 0:
        faults.append("The iteration limit must be 0 or more.")
    if threads < 1:
        faults.append("The number of threads must be 1 or more.")
    if faults:
        raise InputError(faults)


def _finish(problem: Problem, plan: Plan, method: str) -> Plan:
    """Say why demands are unserved, have the checker pass the plan, and say how it will fare."""
    solver = {"method": method, **getattr(plan, "solver", {})}
    unserved = with_reasons(problem, plan.unserved)
    plan = plan.model_copy(update={"unserved": unserved, "solver": solver})
    verdict = check(problem, plan)
    if not verdict.valid:
        findings = " ".join(str(finding) for finding in verdict.findings[:5])
        raise RuntimeError(f"The {method} method made a plan that the checker refuses. {findings}")
    plan = plan if plan.street else with_share_on_time(problem, plan)
    return _with_notes(plan, shortfall_notes(problem, plan))

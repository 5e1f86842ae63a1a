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
from daybefore._plans.pricing import plan_rank
from daybefore._reasons import explain
from daybefore._solving.job import Job, Progress

Method = Literal["auto", "search", "decomposition", "exact"]

DEFAULT_TIME_LIMIT_S = 60.0

# Imported on first use, so that `import daybefore` loads neither Numba nor OR-Tools.
_MODULES = {
    "auto": "daybefore._auto",
    "search": "daybefore._search",
    "decomposition": "daybefore._ortools.decomposition",
    "exact": "daybefore._ortools.exact",
}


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
    _check_options(method, time_limit_s, iteration_limit, threads)
    if time_limit_s is None and iteration_limit is None:
        time_limit_s = DEFAULT_TIME_LIMIT_S
    job = Job(time_limit_s, iteration_limit, seed, threads, pins=pins or Pins())
    day = read_problem(problem)

    def report(progress: Progress) -> None:
        if on_progress is None:
            return
        if (build := progress.best_plan) is not None:
            progress = replace(progress, best_plan=lambda: _finish(day, build(), method))
        on_progress(progress)

    job = replace(
        job,
        start=None if start is None else read_plan(start),
        on_progress=report,
        should_stop=should_stop or job.should_stop,
    )
    job = _with_kernels(job)
    plan = _finish(day, importlib.import_module(_MODULES[method]).run(day, job), method)
    return _no_worse_than_start(day, job, plan, method)


def _with_kernels(job: Job) -> Job:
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
    if start is None or job.pins != Pins() or not check(problem, start).valid:
        return plan
    if plan_rank(problem, plan) <= plan_rank(problem, start):
        return plan
    return _finish(problem, start.model_copy(update={"solver": {}, "notes": []}), method)


def _check_options(
    method: str, time_limit_s: float | None, iteration_limit: int | None, threads: int
) -> None:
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
    """Say why demands are unserved, and have the checker pass the plan."""
    solver = {"method": method, **getattr(plan, "solver", {})}
    unserved = explain(problem, [entry.demand for entry in plan.unserved])
    plan = plan.model_copy(update={"unserved": unserved, "solver": solver})
    verdict = check(problem, plan)
    if not verdict.valid:
        findings = " ".join(str(finding) for finding in verdict.findings[:5])
        raise RuntimeError(f"The {method} method made a plan that the checker refuses. {findings}")
    return plan

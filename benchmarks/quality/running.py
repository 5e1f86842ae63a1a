"""Runs each case in a process of its own, and keeps every result as soon as it is there."""

import json
import math
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict
from pathlib import Path
from typing import cast

import daybefore
from benchmarks.quality.case import Case, ProblemData, Result, Run, Setting
from daybefore._evaluation.figures import figures
from daybefore._solving.solve import Method

Task = tuple[Case, Setting]


def run_all(tasks: list[Task], log: Path, jobs: int, resume: bool) -> list[Run]:
    """Run the tasks, but on `resume` not those that the log has. Return them in their order."""
    results = dict(_read_log(log)) if resume else {}
    waiting = [task for task in tasks if _key(*task) not in results]
    log.parent.mkdir(parents=True, exist_ok=True)
    # A new process for each run keeps one run's memory and caches out of the next one's figures.
    pool = ProcessPoolExecutor(jobs, max_tasks_per_child=1)
    try:
        if jobs > 1 and waiting:
            pool.submit(compile_search).result()
        futures = {pool.submit(run_one, *task): task for task in waiting}
        for number, future in enumerate(as_completed(futures), 1):
            (case, setting), result = futures[future], future.result()
            results[_key(case, setting)] = result
            with log.open("a", encoding="utf-8") as file:
                print(json.dumps({"run": _key(case, setting), **asdict(result)}), file=file)
            outcome = result.error or f"{result.cost:.2f}, {result.unserved} unserved"
            line = f"{number}/{len(waiting)} {case.set} {case.name} {setting.label}: {outcome}"
            print(line, file=sys.stderr, flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return [Run(case, setting, results[_key(case, setting)]) for case, setting in tasks]


def compile_search() -> None:
    """Compile the kernels or load them, which no figure is to include."""
    from daybefore._search import compile_kernels

    compile_kernels()


def run_one(case: Case, setting: Setting) -> Result:
    """Solve one case and check its plan. The time includes reading the problem."""
    result = Result()
    try:
        data = case.convert(case.path)
        plan = _timed_plan(case, setting, data, result)
    except (RuntimeError, daybefore.InputError) as error:
        return Result(error=str(error)[:300])
    problem = daybefore.read_problem(data)
    verdict = daybefore.check(problem, plan)
    if not verdict.valid:
        return Result(error=str(verdict.findings[0]))
    totals = figures(problem, plan)
    result.cost, result.km, result.unserved = verdict.cost, totals.km, totals.unserved
    result.trucks, result.freighters = totals.trucks.vehicles, totals.freighters.vehicles
    if not result.unserved:
        result.curve.append((result.seconds, result.cost))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    result.peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return result


def _timed_plan(case: Case, setting: Setting, data: ProblemData, result: Result) -> daybefore.Plan:
    first_plan_s = math.inf

    def record(progress: daybefore.Progress) -> None:
        nonlocal first_plan_s
        if progress.cost is None:
            return
        now_s = time.monotonic() - began
        first_plan_s = min(first_plan_s, now_s)
        if progress.iterations > result.iterations:
            result.iterations, result.searching_s = progress.iterations, now_s - first_plan_s
        if not progress.unserved and (not result.curve or progress.cost < result.curve[-1][1]):
            result.curve.append((now_s, progress.cost))

    if setting.solver == "pyvrp":
        from benchmarks.quality.rival import solve_with_pyvrp

        began = time.monotonic()
        plan = solve_with_pyvrp(case, setting, result)
    else:
        compile_search()
        began = time.monotonic()
        time_limit_s = case.time_limit_s * setting.time_scale
        plan = daybefore.solve(
            data,
            method=cast(Method, setting.solver),
            time_limit_s=time_limit_s if setting.iterations is None else None,
            iteration_limit=setting.iterations,
            seed=setting.seed,
            threads=setting.threads,
            on_progress=record,
        )
    result.seconds = time.monotonic() - began
    return plan


def _key(case: Case, setting: Setting) -> str:
    limit = f"{case.time_limit_s * setting.time_scale:g} s"
    if setting.iterations is not None:
        limit = f"{setting.iterations} iterations"
    return f"{case.set}/{case.name}; {setting.label}; seed {setting.seed}; {limit}"


def _read_log(log: Path) -> Iterator[tuple[str, Result]]:
    """The results so far. A run that failed is tried again."""
    for line in log.read_text(encoding="utf-8").splitlines() if log.exists() else []:
        fields = json.loads(line)
        if fields["error"] is None:
            yield fields.pop("run"), Result(**fields)

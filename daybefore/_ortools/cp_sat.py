"""Runs CP-SAT under a job's limits."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

from ortools.sat.python import cp_model

from daybefore._solving.job import Job

Linear = cp_model.LinearExpr | int | float
Variable = cp_model.IntVar

_POLL_S = 0.05


@dataclass(frozen=True)
class Effort:
    """What one solve may spend: seconds on the clock, and CP-SAT's repeatable measure of work."""

    seconds: float = math.inf
    work: float = math.inf


def total(terms: Iterable[Linear]) -> cp_model.LinearExpr:
    """A sum that is an expression even where it has no terms."""
    return cp_model.LinearExpr.sum(list(terms))


def new_solver(job: Job, effort: Effort) -> cp_model.CpSolver:
    """A solver that does little preparation, as our models are small.

    Threads race, so a job with an iteration limit gets only one.
    """
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.random_seed = job.seed % 2**31
    parameters.num_workers = job.threads if job.iteration_limit is None else 1
    parameters.max_time_in_seconds = min(effort.seconds, job.remaining_s())
    parameters.max_deterministic_time = effort.work
    parameters.catch_sigint_signal = False
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.use_sat_inprocessing = False
    return solver


def solve_model(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    job: Job,
    listener: cp_model.CpSolverSolutionCallback | None = None,
    while_waiting: Callable[[], None] = lambda: None,
) -> cp_model.CpSolverStatus:
    """Solve on another thread, so that this one still hears Ctrl-C and the job's stop."""
    with ThreadPoolExecutor(max_workers=1) as pool:
        solving = pool.submit(solver.solve, model, listener)
        try:
            while wait([solving], _POLL_S).not_done and not job.should_stop():
                while_waiting()
        finally:
            # A request that comes before the search has begun is lost, so it is repeated.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_S)
    status = solving.result()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model: {model.validate()}")
    return status


def found(status: cp_model.CpSolverStatus) -> bool:
    """Whether a solve ended with a solution."""
    return status in (cp_model.OPTIMAL, cp_model.FEASIBLE)

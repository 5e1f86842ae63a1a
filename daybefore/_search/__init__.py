"""The integrated search: ruin and recreate on both tiers at once. See docs/search.md.

Importing this package loads neither NumPy nor Numba; using it does.
"""

from dataclasses import replace

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan, Unserved
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._search.compiling import compile_kernels, is_compiled
from daybefore._solving.job import Job

__all__ = ["break_ties", "compile_kernels", "is_compiled", "repair", "run"]

_REPAIR_ITERATIONS_PER_DEMAND = 200


def nothing_served(problem: Problem) -> Plan | None:
    """The only plan of a day with no demands, freighters or depots; None for any other day."""
    if problem.demands and problem.freighter_types and problem.depots:
        return None
    return Plan(cost=0, unserved=[Unserved(demand=demand.id) for demand in problem.demands])


def run(problem: Problem, job: Job) -> Plan:
    """The search alone."""
    from daybefore._search.pins.replanning import replan
    from daybefore._search.search import Search

    if plan := nothing_served(problem):
        return plan
    if job.pins != Pins() or job.underway:
        return replan(problem, job)
    search = Search(problem, job)
    search.improve(job)
    return search.plan()


def break_ties(problem: Problem, plan: Plan, job: Job) -> Plan:
    """Another method's plan, with fewer km where those are free. It is no dearer."""
    from daybefore._search.search import Search

    if nothing_served(problem) or not job.remaining_s():
        return plan
    job = replace(job, start=plan, on_progress=lambda progress: None)
    search = Search(problem, job)
    search.break_ties(job)
    shorter = search.plan().model_copy(update=plan.model_extra)
    as_good = plan_rank(problem, shorter) <= (*plan_rank(problem, plan)[:-1], plan.cost + 1e-6)
    return shorter if as_good else plan


def repair(problem: Problem, draft: Plan, job: Job) -> Plan:
    """Make a valid plan of any draft: keep what fits, and search only to serve the rest.

    `solver["moved"]` is the number of demands that were not kept where the draft had them.
    """
    from daybefore._search.search import Search

    if plan := nothing_served(problem):
        return plan
    search = Search(problem, Job(seed=job.seed, start=draft))
    iterations = _REPAIR_ITERATIONS_PER_DEMAND * len(problem.demands)
    search.serve_all(
        replace(job, iteration_limit=min(iterations, job.iteration_limit or iterations))
    )
    plan = search.plan()
    moved = len(problem.demands) - len(plan.unserved) - search.kept
    return plan.model_copy(update={"solver": {"moved": max(0, moved)}})

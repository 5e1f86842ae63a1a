"""Threads on a day that is not cut. Each plans all of it with its own seed, and the best wins."""

from dataclasses import replace
from functools import partial

from daybefore._districts.district import District, in_threads, seeds_from
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._solving.job import Job, Planner, Progress


def race(problem: Problem, job: Job, planner: Planner) -> Plan:
    """The best of one plan for each thread. Each gets the whole iteration limit."""
    job.on_progress(Progress("starting", job.elapsed_s()))
    rivals = [District(problem, seed) for seed in seeds_from(job.seed, job.threads)]
    rivals[0].make_first_plan(Job())

    def leader() -> District:
        return min(rivals, key=lambda rival: (not rival.is_planned, plan_rank(problem, rival.plan)))

    def report() -> None:
        best = leader()
        plan, elapsed_s = best.plan, job.elapsed_s()
        facts = (best.iterations, plan.cost, len(plan.unserved))
        job.on_progress(Progress("searching", elapsed_s, *facts, lambda: plan))

    report()
    limit = job.iteration_limit and job.iteration_limit * len(rivals)
    each = replace(job, iteration_limit=limit, helpers=None)
    in_threads(rivals, each, partial(District.improve, planner=planner), report)
    return leader().plan

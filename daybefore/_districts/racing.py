"""Threads and workers on a day that is not cut. Each plans all of it with a seed of its own."""

import time
from dataclasses import replace
from functools import partial

from daybefore._districts.district import LOOK_EVERY_S, District, in_threads, seeds_from
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._solving.job import Job, Planner, Progress


def race(problem: Problem, job: Job, planner: Planner) -> Plan:
    """The best of one plan for each thread of each worker. Each gets the whole iteration limit."""
    job.on_progress(Progress("starting", job.elapsed_s()))
    return _Race(problem, job, planner).carry_out()


class _Race:
    def __init__(self, problem: Problem, job: Job, planner: Planner) -> None:
        self._problem, self._job, self._planner = problem, job, planner
        workers = 1 + (job.helpers.count if job.helpers else 0)
        seeds = seeds_from(job.seed, workers * job.threads)
        self._rivals = [District(problem, seed) for seed in seeds]
        self._away: dict[int, list[District]] = {}
        """The rivals of each helper that is still awaited. The first stands for them all."""
        self._heard_from: set[int] = set()

    def carry_out(self) -> Plan:
        job, threads = self._job, self._job.threads
        own, *others = (self._rivals[n : n + threads] for n in range(0, len(self._rivals), threads))
        if job.helpers and job.remaining_s() and job.iteration_limit != 0:
            self._away = dict(enumerate(others))
            job.helpers.offer([(self._problem, replace(job, seed=team[0].seed)) for team in others])
        own[0].make_first_plan(Job())
        self._look()
        while job.remaining_s() and (own or self._away):
            if own:
                limit = job.iteration_limit and job.iteration_limit * len(own)
                improve = partial(District.improve, planner=self._planner)
                in_threads(
                    own, replace(job, iteration_limit=limit, helpers=None), improve, self._look
                )
            else:
                time.sleep(min(LOOK_EVERY_S, job.remaining_s()))
            self._look()
            own = self._take_back()
        plan = self._leader().plan
        if job.helpers is None:
            return plan
        job.helpers.dismiss()
        facts = getattr(plan, "solver", {}) | {"workers": 1 + len(self._heard_from)}
        return plan.model_copy(update={"solver": facts})

    def _take_back(self) -> list[District]:
        """What no helper is at work on is tried here, so that an iteration limit gives one plan."""
        helpers = self._job.helpers
        numbers = helpers.take_back() if helpers and self._away else []
        return [rival for number in numbers for rival in self._away.pop(number, [])]

    def _leader(self) -> District:
        rank = partial(plan_rank, self._problem)
        return min(self._rivals, key=lambda rival: (not rival.is_planned, rank(rival.plan)))

    def _look(self) -> None:
        """Take in what the helpers have found, and report."""
        job = self._job
        for found in job.helpers.news() if job.helpers and self._away else []:
            if team := self._away.get(found.number):
                team[0].plan, team[0].iterations = found.plan, found.iterations
                team[0].is_planned = True
                self._heard_from.add(found.number)
                if found.is_last:
                    del self._away[found.number]
        best = self._leader()
        plan = best.plan
        facts = (best.iterations, plan.cost, len(plan.unserved))
        job.on_progress(Progress("searching", job.elapsed_s(), *facts, lambda: plan))

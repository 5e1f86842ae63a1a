"""Districts at work: each keeps its best plan, and threads take them in turn."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Event

from daybefore._districts.searches import first_plan
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._reasons import out_of_time
from daybefore._solving.job import Job, Planner, Progress

LOOK_EVERY_S = 0.25
_SEED_STEP = 104_729
_KEEP_EVERY_S = 2.0
_KEEPING_SHARE = 0.02  # The most of a search's time that goes on building plans to keep.

Rank = tuple[float, ...]


def seeds_from(seed: int, count: int) -> range:
    """So many seeds, which the next seed's own do not repeat."""
    return range(seed, seed + count * _SEED_STEP, _SEED_STEP)


class District:
    """A try at a piece of a day, with its best plan so far. At first, that serves nothing."""

    def __init__(self, problem: Problem, seed: int, rank_of: Callable[[Plan], Rank]) -> None:
        self.problem, self.size, self._seed = problem, len(problem.demands), seed
        self._rank_of, self._keep_at_s = rank_of, 0.0
        self.is_planned, self.iterations = False, 0
        self.rank: Rank = (math.inf,)
        self._plan: Plan | None = None

    @property
    def plan(self) -> Plan:
        """Its best plan."""
        return self._plan or Plan(
            cost=0, unserved=out_of_time([d.id for d in self.problem.demands])
        )

    def take(self, plan: Plan, iterations: int) -> None:
        """Make a plan its best one."""
        self._plan, self.rank, self.iterations = plan, self._rank_of(plan), iterations
        self.is_planned = True

    def make_first_plan(self, job: Job) -> None:
        """Insert every demand, with no search, unless the time is up."""
        if job.remaining_s():
            plain = self.problem.model_copy(update={"on_time": None})
            self.take(first_plan(plain, self._seed), 0)

    def improve(self, job: Job, planner: Planner) -> None:
        """Plan it afresh, for as long as the job allows."""
        if job.remaining_s() and job.iteration_limit != 0:
            self._keep_at_s = job.elapsed_s() + _KEEP_EVERY_S
            job = replace(job, seed=self._seed, on_progress=partial(self._progressed, job))
            plan = planner(self.problem, job)
            self.take(plan, getattr(plan, "solver", {}).get("iterations", self.iterations))

    def _progressed(self, job: Job, progress: Progress) -> None:
        self.iterations = progress.iterations
        if progress.best_plan and (began_s := job.elapsed_s()) >= self._keep_at_s:
            if self._rank_of(plan := progress.best_plan()) < self.rank:
                self.take(plan, progress.iterations)
            pause_s = (job.elapsed_s() - began_s) / _KEEPING_SHARE
            self._keep_at_s = began_s + max(_KEEP_EVERY_S, pause_s)


def in_threads(
    districts: Sequence[District],
    job: Job,
    work: Callable[[District, Job], None],
    meanwhile: Callable[[], None],
    *,
    shares_time: bool = True,
) -> None:
    """Work on each district, with its share of the job by size.

    The job's callbacks, and `meanwhile`, are called only in the caller's thread.
    """
    lanes: list[list[District]] = [[] for _ in range(min(job.threads, len(districts)))]
    for district in sorted(districts, key=lambda district: -district.size):
        min(lanes, key=_size).append(district)
    stopping, limit = Event(), job.iteration_limit
    inner = replace(job, threads=1, should_stop=stopping.is_set)

    def take_in_turn(lane: list[District]) -> None:
        for turn, district in enumerate(lane):
            share = inner.share(district.size / _size(lane[turn:]) if shares_time else 1)
            iterations = limit and limit * district.size // _size(districts)
            work(district, replace(share, iteration_limit=iterations))

    with ThreadPoolExecutor(len(lanes)) as threads:
        try:
            if job.should_stop():
                stopping.set()
            busy = {threads.submit(take_in_turn, lane) for lane in lanes}
            while busy:
                done, busy = wait(busy, LOOK_EVERY_S)
                for lane in done:
                    lane.result()
                meanwhile()
                if job.should_stop():
                    stopping.set()
        finally:
            stopping.set()


def _size(districts: Sequence[District]) -> int:
    return sum(district.size for district in districts)

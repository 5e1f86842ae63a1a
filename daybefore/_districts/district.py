"""Districts at work: each keeps its best plan, and threads take them in turn."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Event

from daybefore._districts.searches import first_plan
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._reasons import out_of_time
from daybefore._solving.job import Job, Planner, Progress

LOOK_EVERY_S = 0.25
_SEED_STEP = 104_729
_KEEP_EVERY_S = 2.0
_KEEPING_SHARE = 0.02  # The most of a search's time that goes on building plans to keep.


def seeds_from(seed: int, count: int) -> range:
    """So many seeds, which the next seed's own do not repeat."""
    return range(seed, seed + count * _SEED_STEP, _SEED_STEP)


class District:
    """A piece of a day, with its best plan so far. At first, that serves nothing."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.size, self.seed = problem, len(problem.demands), seed
        self.plan = Plan(cost=0, unserved=out_of_time([demand.id for demand in problem.demands]))
        self.is_planned, self.iterations, self._keep_at_s = False, 0, 0.0

    def make_first_plan(self, job: Job) -> None:
        """Insert every demand, with no search, unless the time is up."""
        if job.remaining_s():
            plain = self.problem.model_copy(update={"on_time": None})
            self.plan = first_plan(plain, self.seed)
            self.is_planned = True

    def improve(self, job: Job, planner: Planner) -> None:
        """Plan it afresh, for as long as the job allows."""
        if job.remaining_s() and job.iteration_limit != 0:
            self._keep_at_s = job.elapsed_s() + _KEEP_EVERY_S
            job = replace(job, seed=self.seed, on_progress=partial(self._progressed, job))
            plan = planner(self.problem, job)
            self.iterations = getattr(plan, "solver", {}).get("iterations", self.iterations)
            self.plan, self.is_planned = plan, True

    def _progressed(self, job: Job, progress: Progress) -> None:
        self.iterations = progress.iterations
        if progress.best_plan and (began_s := job.elapsed_s()) >= self._keep_at_s:
            plans = (progress.best_plan(), self.plan)
            self.plan = min(plans, key=partial(plan_rank, self.problem))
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

"""Into how many pieces a day is cut.

A small district is searched more quickly, but rounds its fleets up, and shares no truck trip with
its neighbours. So the more time there is for each demand, the larger the districts are.
"""

import math

from daybefore._format.problem import Problem
from daybefore._solving.job import Job

SMALLEST = 1500
"""Demands. No district is made smaller to give a thread or a worker something to do."""

_USUAL, _LARGEST = 2500, 12_000
_USUAL_S_PER_DEMAND = 0.006
_ITERATIONS_PER_SECOND = 20_000


def region_count(problem: Problem, job: Job) -> int:
    """How many workers get a region of the day, which each may cut further."""
    workers = 1 + (job.helpers.count if job.helpers else 0)
    return max(1, min(workers, len(problem.demands) // SMALLEST))


def district_count(problem: Problem, job: Job) -> int:
    """How many districts one worker makes of a day. Each thread gets equally many."""
    demands, limit = len(problem.demands), job.iteration_limit
    seconds = (
        (job.time_limit_s or 0) * job.threads if limit is None else limit / _ITERATIONS_PER_SECOND
    )
    ease = seconds / max(1, demands) / _USUAL_S_PER_DEMAND
    count = max(1, round(demands / min(_LARGEST, _USUAL * max(1, ease))))
    return max(1, min(math.ceil(count / job.threads) * job.threads, demands // SMALLEST))

"""Into how many pieces a day is cut.

A district rounds its fleets up, and shares no truck trip with its neighbours. So a day is cut only
where it is too large for one search, or where threads and workers gain more by that than by racing.
"""

import math

from daybefore._format.problem import Problem
from daybefore._solving.job import Job

SMALLEST, LARGEST = 2000, 12_000
"""Demands: the least that a district has, and the most that one search takes."""


def region_count(problem: Problem, job: Job) -> int:
    """How many workers get a region of the day, which each may cut further."""
    workers = 1 + (job.helpers.count if job.helpers else 0)
    return max(1, min(workers, len(problem.demands) // SMALLEST))


def district_count(problem: Problem, job: Job) -> int:
    """How many districts one worker makes of a day. Each thread gets equally many."""
    demands = len(problem.demands)
    for_each_thread = math.ceil(demands / LARGEST / job.threads)
    return max(1, min(for_each_thread * job.threads, demands // SMALLEST))

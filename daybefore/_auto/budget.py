"""One measure for both kinds of limit, by which the steps decide how many tries they make."""

import math

from daybefore._solving.job import Job

_ITERATIONS_PER_SECOND = 30_000


def expected_s(job: Job) -> float:
    """About how long the search has left."""
    limit = job.iteration_limit
    return min(job.remaining_s(), math.inf if limit is None else limit / _ITERATIONS_PER_SECOND)

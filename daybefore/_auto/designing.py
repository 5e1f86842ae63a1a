"""Starting the search from first tiers that CP-SAT has designed (§5).

The search keeps much of the first tier that it starts with, so that start decides a good deal.
"""

from dataclasses import replace

from daybefore._auto.budget import expected_s
from daybefore._search.search import Search
from daybefore._solving.job import Job

_TRIAL_S = 0.025  # For each demand: the least for a design with a short search.
_TRIALS_SHARE = 0.4
_MOST_TRIALS = 5


def start_from_designs(search: Search, job: Job) -> None:
    """Where there is time to try several first tiers, go on with the best.

    A single one is no better than the search's own, and costs time. Nor can a short trial tell
    what a share on time will cost.
    """
    # The design is only a start, so it can leave pickups, breaks and the roster to the search.
    deliveries = [demand for demand in search.day.problem.demands if not demand.is_pickup]
    problem = search.day.problem.model_copy(update={"demands": deliveries})
    if not deliveries or problem.on_time:
        return
    seconds_each = expected_s(job) / len(problem.demands)
    trials = min(_MOST_TRIALS, int(_TRIALS_SHARE * seconds_each / _TRIAL_S))
    if trials < 2:
        return
    from daybefore._ortools.decomposition import first_draft

    for number in range(trials):
        share_of_rest = _TRIALS_SHARE / (trials - number * _TRIALS_SHARE)
        trial = replace(search.budget_left().share(share_of_rest), seed=job.seed + number)
        if trial.remaining_s() > 0:
            search.start_from(first_draft(problem, trial.share(0.5), search.report_if_due))
            search.improve(trial)
    search.engine.adopt(search.engine.best)

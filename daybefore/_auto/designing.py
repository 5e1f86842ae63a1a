"""Starting the search from first tiers that CP-SAT has designed (§5).

The search keeps much of the first tier that it starts with, so that start decides a good deal.
"""

from dataclasses import replace

from daybefore._search.search import Search
from daybefore._solving.job import Job

# Seconds for each demand: the least for a useful design, and for a design with a short search.
_DESIGN_S, _TRIAL_S = 0.005, 0.025
_ITERATIONS_PER_SECOND = 30_000
_DESIGN_SHARE, _TRIALS_SHARE = 0.3, 0.4
_MOST_TRIALS = 5


def start_from_designs(search: Search, job: Job) -> None:
    """Design one first tier, or where there is time, try several and go on with the best."""
    # The design is only a start, so it can leave pickups, breaks and the roster to the search.
    deliveries = [demand for demand in search.day.problem.demands if not demand.is_pickup]
    problem, limit = (
        search.day.problem.model_copy(update={"demands": deliveries}),
        job.iteration_limit,
    )
    if not deliveries:
        return
    seconds = job.remaining_s() if limit is None else limit / _ITERATIONS_PER_SECOND
    seconds_each = min(seconds, job.remaining_s()) / len(problem.demands)
    if _DESIGN_SHARE * seconds_each < _DESIGN_S:
        return
    from daybefore._ortools.decomposition import first_draft

    trials = min(_MOST_TRIALS, int(_TRIALS_SHARE * seconds_each / _TRIAL_S))
    if trials < 2 or problem.on_time:  # A short trial cannot tell what the share will cost.
        search.start_from(first_draft(problem, job.share(_DESIGN_SHARE), search.report_if_due))
        return
    for number in range(trials):
        share_of_rest = _TRIALS_SHARE / (trials - number * _TRIALS_SHARE)
        trial = replace(search.budget_left().share(share_of_rest), seed=job.seed + number)
        if trial.remaining_s() > 0:
            search.start_from(first_draft(problem, trial.share(0.5), search.report_if_due))
            search.improve(trial)
    search.engine.adopt(search.engine.best)

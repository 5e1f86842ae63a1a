"""Runs a whole search in this process. The service takes the same rounds through its queue."""

from collections.abc import Callable, Sequence

from daybefore._evaluation.figures import figures
from daybefore._format.problem import Problem
from daybefore._replay import affordable_days
from daybefore._sites.choosing import next_trials
from daybefore._sites.days import with_sites
from daybefore._sites.question import SiteQuestion
from daybefore._sites.results import Measured, SiteResults, Trial, mean_of, measured, site_results
from daybefore._solving.solve import solve


def search_sites(
    days: Sequence[Problem],
    question: SiteQuestion,
    *,
    threads: int = 1,
    on_trial: Callable[[Trial, Measured], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> SiteResults:
    """Find the best sets for some days from `with_candidates`.

    Once `should_stop` returns true, the answer is of the trials that had their full time.
    """
    findings: dict[Trial, Measured] = {}
    while trials := next_trials(question, days, findings):
        for trial in trials:
            found = plan_trial(days, question, trial, threads, should_stop)
            if found is None:
                return site_results(question, findings, len(days))
            findings[trial] = found
            if on_trial is not None:
                on_trial(trial, found)
    return site_results(question, findings, len(days))


def plan_trial(
    days: Sequence[Problem],
    question: SiteQuestion,
    trial: Trial,
    threads: int = 1,
    should_stop: Callable[[], bool] | None = None,
) -> Measured | None:
    """Plan each day with one set and one seed. None if that was cut short."""
    plans = []
    for day in (with_sites(day, question, trial.sites) for day in days):
        plan = solve(
            day,
            method=question.method,
            time_limit_s=question.limit_s,
            iteration_limit=question.iteration_limit,
            seed=trial.seed,
            threads=threads,
            should_stop=should_stop,
        )
        if should_stop is not None and should_stop():
            return None
        plans.append(measured(figures(day, plan, affordable_days(plan))))
    return mean_of(plans)

"""Plans each design of a study with several seeds, and says which differences are real."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean, stdev, variance
from typing import Literal

from pydantic import BaseModel

from daybefore._evaluation.figures import Figures, figures
from daybefore._evaluation.scenarios import study_days
from daybefore._evaluation.study import BASE, StudySource, read_study
from daybefore._format.reading import ProblemSource, read_problem
from daybefore._replay import affordable_days
from daybefore._solving.solve import solve

Judgement = Literal["base", "cheaper", "dearer", "noise", "serves more", "serves fewer", "one seed"]
Runs = Mapping[str, Sequence[Figures]]

# Student's t for 95% on both sides, from so many degrees of freedom upwards.
_CRITICAL_T = {2: 4.30, 3: 3.18, 4: 2.78, 5: 2.57, 7: 2.36, 10: 2.23, 20: 2.09}
_NEGLIGIBLE = 1e-6


class Outcome(BaseModel, use_attribute_docstrings=True):
    """How one design did over all seeds."""

    name: str
    """The design's name."""
    figures: Figures
    """Those of the best plan."""
    costs: list[float]
    """The cost of each seed's plan."""
    mean_cost: float
    """Their mean."""
    cost_deviation: float | None
    """Their standard deviation, given several seeds."""
    change: float | None
    """The mean cost against the base's: 0.05 is 5% dearer."""
    verdict: Judgement
    """How it compares with the day as it stands."""
    on_time: float | None = None
    """The share of customer stops on time under delays, as a mean over the seeds' plans."""


class Comparison(BaseModel):
    """The result of a study. The first outcome is that of the day as it stands."""

    scenarios: list[Outcome]


def compare(
    problem: ProblemSource,
    scenarios: StudySource,
    *,
    threads: int = 1,
    on_plan: Callable[[str, int, Figures], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Plan the day as it stands and under each scenario, and compare the results.

    `on_plan` hears of each plan made: its design's name, its seed and its figures. Once
    `should_stop` returns true, the comparison is of the plans that had their full time.
    """
    study = read_study(scenarios)
    days = study_days(read_problem(problem), study)
    runs: dict[str, list[Figures]] = {name: [] for name in days}
    # Seed by seed, so that a study which is stopped early has something of every design.
    for seed in range(study.seeds):
        for name, day in days.items():
            plan = solve(
                day,
                method=study.method,
                time_limit_s=study.limit_s,
                iteration_limit=study.iteration_limit,
                seed=seed,
                threads=threads,
                should_stop=should_stop,
            )
            if should_stop is not None and should_stop():
                return summarise(runs)
            runs[name].append(figures(day, plan, affordable_days(plan)))
            if on_plan is not None:
                on_plan(name, seed, runs[name][-1])
    return summarise(runs)


def summarise(runs: Runs) -> Comparison:
    """Compare each design's plans with the base's. Designs with no plan yet are left out."""
    return Comparison(scenarios=[_outcome(name, runs) for name in runs if runs[name]])


def _outcome(name: str, runs: Runs) -> Outcome:
    own, base = runs[name], runs.get(BASE, [])
    costs = [run.cost for run in own]
    shares = [run.street.on_time for run in own if run.street is not None]
    base_cost = fmean(run.cost for run in base) if base and name != BASE else 0.0
    priorities = sorted({level for run in own for level in run.unserved_by_priority}, reverse=True)

    def rank(run: Figures) -> list[float]:
        return [*(run.unserved_by_priority.get(level, 0) for level in priorities), run.cost]

    return Outcome(
        name=name,
        figures=min(own, key=rank),
        costs=costs,
        mean_cost=fmean(costs),
        cost_deviation=stdev(costs) if len(costs) > 1 else None,
        change=fmean(costs) / base_cost - 1 if base_cost else None,
        on_time=fmean(shares) if shares else None,
        verdict="base" if name == BASE else _judge(name, runs),
    )


def _judge(name: str, runs: Runs) -> Judgement:
    """Service comes before cost, since a plan that serves less is cheap for no good reason."""
    if min(len(runs[name]), len(runs.get(BASE, []))) < 2:
        return "one seed"
    if more_unserved := _difference(name, runs, lambda run: run.unserved / max(1, run.demands)):
        return "serves fewer" if more_unserved > 0 else "serves more"
    # Seeds move a cost by a share of it, so designs of any cost are alike in the logarithm.
    if more_cost := _difference(name, runs, lambda run: math.log(run.cost + _NEGLIGIBLE)):
        return "dearer" if more_cost > 0 else "cheaper"
    return "noise"


def _difference(name: str, runs: Runs, measure: Callable[[Figures], float]) -> float:
    """A design's mean less the base's, or 0 where a t-test cannot tell that from chance.

    Two or three seeds say little of one design's spread, so that of all designs is pooled.
    """
    samples = {design: [measure(run) for run in own] for design, own in runs.items() if own[1:]}
    freedom = sum(len(sample) - 1 for sample in samples.values())
    pooled = sum(variance(sample) * (len(sample) - 1) for sample in samples.values()) / freedom
    error = math.sqrt(pooled / len(samples[name]) + pooled / len(samples[BASE]))
    critical = min(t for degrees, t in _CRITICAL_T.items() if degrees <= freedom)
    difference = fmean(samples[name]) - fmean(samples[BASE])
    return difference if abs(difference) > critical * error + _NEGLIGIBLE else 0.0

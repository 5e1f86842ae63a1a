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
from daybefore._solving.solve import solve

Judgement = Literal["base", "cheaper", "dearer", "noise", "serves more", "serves fewer", "one seed"]

# Student's t for 95% on both sides, from so many degrees of freedom upwards.
_CRITICAL_T = {1: 12.71, 2: 4.30, 3: 3.18, 4: 2.78, 5: 2.57, 7: 2.36, 10: 2.23, 20: 2.09}


class Outcome(BaseModel):
    """How one design did over all seeds."""

    name: str
    figures: Figures
    """Those of the best plan."""
    costs: list[float]
    mean_cost: float
    cost_deviation: float | None
    change: float | None
    """The mean cost against the base's: 0.05 is 5% dearer."""
    verdict: Judgement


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
            runs[name].append(figures(day, plan))
            if on_plan is not None:
                on_plan(name, seed, runs[name][-1])
    return summarise(runs)


def summarise(runs: Mapping[str, Sequence[Figures]]) -> Comparison:
    """Compare each design's plans with the base's. Designs with no plan yet are left out."""
    base = runs.get(BASE, [])
    return Comparison(scenarios=[_outcome(name, own, base) for name, own in runs.items() if own])


def _outcome(name: str, own: Sequence[Figures], base: Sequence[Figures]) -> Outcome:
    costs = [run.cost for run in own]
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
        verdict="base" if name == BASE else _judge(own, base),
    )


def _judge(own: Sequence[Figures], base: Sequence[Figures]) -> Judgement:
    """Service comes before cost, since a plan that serves less is cheap for no good reason."""
    if min(len(own), len(base)) < 2:
        return "one seed"
    if more_unserved := _difference(*([_share_unserved(run) for run in of] for of in (own, base))):
        return "serves fewer" if more_unserved > 0 else "serves more"
    if more_cost := _difference([run.cost for run in own], [run.cost for run in base]):
        return "dearer" if more_cost > 0 else "cheaper"
    return "noise"


def _share_unserved(run: Figures) -> float:
    return run.unserved / max(1, run.demands)


def _difference(own: Sequence[float], base: Sequence[float]) -> float:
    """The difference of two means, or 0 where Welch's t-test cannot tell it from chance."""
    if math.isclose(fmean(own), fmean(base), rel_tol=1e-6):
        return 0.0
    difference = fmean(own) - fmean(base)
    own_error, base_error = variance(own) / len(own), variance(base) / len(base)
    spread = own_error**2 / (len(own) - 1) + base_error**2 / (len(base) - 1)
    if spread == 0:
        return difference
    freedom = max(1, (own_error + base_error) ** 2 / spread + 1e-9)
    critical = min(t for degrees, t in _CRITICAL_T.items() if degrees <= freedom)
    return difference if abs(difference) > critical * math.sqrt(own_error + base_error) else 0.0

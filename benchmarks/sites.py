"""Sets the search for sites against planning every set.

    python -m benchmarks.sites DAY.json [DAY.json ...] --iterations 300

It draws 8 candidates among a day's customers, each with a daily cost. All 56 sets of 3 are planned
once, and the search makes at most half as many plans. One plan's cost is partly luck, so both
winners are planned again with five fresh seeds, and their means are compared.
"""

import argparse
import random
from itertools import combinations
from statistics import fmean, stdev

from benchmarks.markdown import table
from daybefore import Problem, read_problem
from daybefore._sites.days import with_candidates
from daybefore._sites.question import Candidate, SiteQuestion, SiteSet
from daybefore._sites.results import Trial, site_results
from daybefore._sites.searching import plan_trial, search_sites

CANDIDATES, OPEN = 8, 3
FRESH_SEEDS = range(100, 105)


def candidates(problem: Problem, draw: int, dearest: float) -> list[Candidate]:
    """Each lies at a customer's, and works as the day's first satellite does."""
    dice = random.Random(draw)
    return [
        Candidate(
            id=f"site {number}",
            location=demand.location,
            like=problem.satellites[0].id,
            daily_cost=round(dice.uniform(dearest / 4, dearest)),
        )
        for number, demand in enumerate(dice.sample(problem.demands, CANDIDATES), start=1)
    ]


def contest(problems: list[Problem], question: SiteQuestion) -> list[str]:
    """One row of the table."""
    days = [with_candidates(problem, question) for problem in problems]
    searched = search_sites(days, question)
    every_set = combinations((candidate.id for candidate in question.candidates), OPEN)
    trials = [Trial(sites, 0) for sites in every_set]
    findings = {trial: plan_trial(days, question, trial) for trial in trials}
    listed = site_results(question, findings, len(days))
    winners = [tuple(results.sets[0].sites) for results in (searched, listed)]
    again = {sites: _planned_again(days, question, sites) for sites in set(winners)}
    cells = [f"{searched.plans} and {listed.plans}"]
    for sites in winners:
        costs, unserved = again[sites]
        numbers = ", ".join(name.removeprefix("site ") for name in sites)
        left_out = f", {unserved:g} unserved" if unserved else ""
        cells.append(f"{numbers}: {fmean(costs):,.1f} ± {stdev(costs):.1f}{left_out}")
    own, theirs = (fmean(again[sites][0]) for sites in winners)
    return [*cells, f"{own / theirs - 1:+.2%}"]


def _planned_again(
    days: list[Problem], question: SiteQuestion, sites: SiteSet
) -> tuple[list[float], float]:
    plans = [plan_trial(days, question, Trial(sites, seed)) for seed in FRESH_SEEDS]
    costs = [plan.cost + question.daily_cost(sites) for plan in plans]
    return costs, fmean(plan.unserved for plan in plans)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("days", nargs="+", help="problem files with the same network")
    parser.add_argument("--iterations", type=int, default=300, help="for each plan")
    parser.add_argument("--draws", type=int, default=3, help="how many sets of candidates")
    parser.add_argument("--demands", type=int, help="keep only the first so many of each day")
    parser.add_argument("--dearest", type=float, default=40, help="the highest daily cost")
    options = parser.parse_args()
    problems = [read_problem(path) for path in options.days]
    for problem in problems:
        problem.demands = problem.demands[: options.demands]
    rows = []
    for draw in range(options.draws):
        question = SiteQuestion(
            candidates=candidates(problems[0], draw, options.dearest),
            counts=[OPEN],
            iteration_limit=options.iterations,
            method="search",
        )
        rows.append([str(draw), *contest(problems, question)])
    print(table(["Draw", "Plans", "The search's set", "The best of all sets", "Gap"], rows))


if __name__ == "__main__":
    main()

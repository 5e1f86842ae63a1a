"""What fresh city days cost, by method and seed.

python -m benchmarks.city_days PROBLEM [--demands N] [--seeds 11 12] [--day SEED] [--method auto]
"""

import argparse
from pathlib import Path
from statistics import fmean
from typing import get_args

import daybefore
from benchmarks.fresh_days import fresh_day
from benchmarks.markdown import table
from benchmarks.quality.running import compile_search
from daybefore._solving.solve import Method


def main() -> None:
    """Print a row for each method."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path, help="the day that the fresh ones are like")
    parser.add_argument("--demands", type=int, help="by default, as many as it has")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(11, 16))
    parser.add_argument("--day", type=int, help="one day's seed, or else each seed has its own day")
    parser.add_argument("--method", action="append", choices=get_args(Method))
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    compile_search()
    rows = []
    for method in options.method or ["auto"]:
        plans = [_plan(options, method, seed) for seed in options.seeds]
        costs, unserved = [plan.cost for plan in plans], sum(len(plan.unserved) for plan in plans)
        rows.append([method, *(f"{of(costs):,.0f}" for of in (fmean, min, max)), str(unserved)])
    print(table(["Method", "Mean cost", "Cheapest", "Dearest", "Unserved"], rows))


def _plan(options: argparse.Namespace, method: Method, seed: int) -> daybefore.Plan:
    day = fresh_day(options.problem, seed if options.day is None else options.day, options.demands)
    return daybefore.solve(day, method=method, seed=seed, time_limit_s=options.seconds)


if __name__ == "__main__":
    main()

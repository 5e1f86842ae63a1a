"""Plans random days that mix all the rules with every method, and counts what goes wrong.

python -m benchmarks.random_days [--days 10000] [--jobs 2] [--method search]
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import get_args

from benchmarks.markdown import table
from benchmarks.quality.running import compile_search
from daybefore._solving.solve import Method
from tests.rules.trial import Trial, try_day


def main() -> int:
    """Print each fault with the seed that repeats it. Return 1 if there is any."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--method", action="append", choices=get_args(Method))
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    methods = options.method or get_args(Method)
    seeds = range(options.first_seed, options.first_seed + options.days)
    totals: dict[str, Counter[str]] = {method: Counter() for method in methods}
    compile_search()
    with ProcessPoolExecutor(options.jobs) as pool:
        for trials in pool.map(partial(_try_methods, methods), seeds):
            for trial in trials:
                totals[trial.method].update(
                    days=1,
                    faults=trial.fault is not None,
                    demands=trial.demands,
                    served=trial.served,
                )
                if trial.fault is not None:
                    print(f"Seed {trial.seed}, {trial.method}: {trial.fault}", flush=True)
    columns = ["days", "faults", "demands", "served"]
    rows = [[method, *(counts[column] for column in columns)] for method, counts in totals.items()]
    print(table(["Method", *map(str.title, columns)], rows))
    return 1 if any(counts["faults"] for counts in totals.values()) else 0


def _try_methods(methods: list[Method], seed: int) -> list[Trial]:
    return [try_day(seed, method) for method in methods]


if __name__ == "__main__":
    sys.exit(main())

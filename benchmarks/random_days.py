"""Plans random days that mix all the rules, and counts what goes wrong.

The search's methods also plan each day again, after random edits and under random pins. Every
index is checked, every iteration is audited, and a day that hangs is stopped and reported.

python -m benchmarks.random_days [--days 20000] [--jobs 2] [--method search]
"""

import argparse
import faulthandler
import os
import sys
import threading
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import get_args

from benchmarks.markdown import table
from benchmarks.quality.running import compile_search
from daybefore._solving.solve import Method
from tests.rules.trial import Trial, try_day

_HANG_S = 300


def main() -> int:
    """Print each fault with the seed that repeats it. Return 1 if there is any."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--method", action="append", choices=get_args(Method))
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    methods = options.method or get_args(Method)
    seeds = range(options.first_seed, options.first_seed + options.days)
    totals: dict[str, Counter[str]] = {method: Counter() for method in methods}
    os.environ.update(NUMBA_BOUNDSCHECK="1", DAYBEFORE_AUDIT="1")
    with ProcessPoolExecutor(options.jobs, get_context("spawn"), compile_search) as pool:
        for trials in pool.map(partial(_try_methods, methods), seeds):
            for trial in trials:
                totals[trial.method].update(
                    days=1,
                    faults=int(trial.fault is not None),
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
    """A hang ends the whole run. The kernels let the watchdog run, as they hold no lock."""
    watchdog = threading.Timer(_HANG_S, _report_hang, [seed])
    watchdog.start()
    try:
        return [try_day(seed, method) for method in methods]
    finally:
        watchdog.cancel()


def _report_hang(seed: int) -> None:
    print(f"Seed {seed} hangs.", flush=True)
    faulthandler.dump_traceback()
    os._exit(1)


if __name__ == "__main__":
    sys.exit(main())

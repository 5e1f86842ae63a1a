"""Adds one demand to a planned day: how long that takes, and how many promises it moves.

python -m benchmarks.one_more_demand PROBLEM [--trials 5]
"""

import argparse
import random
import time
from pathlib import Path
from statistics import fmean

import daybefore
from benchmarks.markdown import table
from benchmarks.quality.running import compile_search

MOVED_S = 15 * 60


def main() -> None:
    """Plan the day without some demands, then add each of them alone to that plan."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--trials", type=int, default=5, help="how many demands to try")
    parser.add_argument("--first-seconds", type=float, default=60, help="for the first plan")
    parser.add_argument("--seconds", type=float, default=5, help="for each new plan")
    options = parser.parse_args()
    compile_search()
    day = daybefore.read_problem(options.problem)
    late = random.Random(0).sample(day.demands, options.trials)
    early = [demand for demand in day.demands if demand not in late]
    published = daybefore.solve(
        day.model_copy(update={"demands": early}), time_limit_s=options.first_seconds
    )
    rows = []
    for demand in late:
        began = time.monotonic()
        plan = daybefore.solve(
            day.model_copy(update={"demands": [*early, demand]}),
            time_limit_s=options.seconds,
            start=published,
            pins=daybefore.Pins(promises=True),
        )
        seconds, moved = time.monotonic() - began, _share_moved(published, plan)
        extra = plan.cost - published.cost
        rows.append(
            [demand.id, f"{seconds:.1f}", f"{moved:.2%}", f"{extra:+.2f}", len(plan.unserved)]
        )
    print(table(["Added", "Seconds", "Moved over 15 min", "Cost", "Unserved"], rows))
    print(f"\nOne more demand costs {fmean(float(row[3]) for row in rows):.1f} on average.")


def _share_moved(before: daybefore.Plan, after: daybefore.Plan) -> float:
    """A demand that is no longer served counts as moved."""
    old, new = _promises(before), _promises(after)
    return sum(name not in new or abs(new[name] - old[name]) > MOVED_S for name in old) / len(old)


def _promises(plan: daybefore.Plan) -> dict[str, float]:
    """When each demand is served; for a split one, its last part."""
    stops = (stop for freighter in plan.freighters for stop in freighter.stops)
    in_order = sorted(stops, key=lambda stop: stop.start)
    return {stop.place: stop.start for stop in in_order if stop.kind == "customer"}


if __name__ == "__main__":
    main()

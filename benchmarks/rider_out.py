"""Takes the busiest rider out of a planned day: how long a new plan takes, and what it moves.

python -m benchmarks.rider_out PROBLEM [--now 09:00] [--seeds 3]
"""

import argparse
import time
from pathlib import Path

import daybefore
from benchmarks.markdown import table
from benchmarks.quality.running import compile_search

MOVED_S = 15 * 60


def main() -> None:
    """For each seed, plan the day, and plan it again without the rider who has most left to do."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--now", default="09:00", help="HH:MM")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seconds", type=float, default=60, help="for the first plan")
    parser.add_argument("--seconds", type=float, default=5, help="for the new plan")
    options = parser.parse_args()
    hours, minutes = map(int, options.now.split(":"))
    compile_search()
    day = daybefore.read_problem(options.problem)
    rows = []
    for seed in range(options.seeds):
        published = daybefore.solve(day, time_limit_s=options.first_seconds, seed=seed)
        rows.append([seed, *_trial(day, published, hours * 3600 + minutes * 60, options.seconds)])
    columns = ["Seed", "Out", "Its stops left", "Seconds", "Newly unserved", "Moved over 15 min"]
    print(table([*columns, "Notes", "Cost"], rows))


def _trial(
    day: daybefore.Problem, published: daybefore.Plan, now: float, seconds: float
) -> list[object]:
    coming = {
        rider.id: {s.place: s.start for s in rider.stops if s.kind == "customer" and s.start > now}
        for rider in published.freighters
    }
    busiest = max(coming, key=lambda name: len(coming[name]))
    began = time.monotonic()
    plan, _ = daybefore.solve_from_now(day, published, now=now, out=[busiest], time_limit_s=seconds)
    took_s = time.monotonic() - began
    times = {stop.place: stop.start for rider in plan.freighters for stop in rider.stops}
    others = [each for name, own in coming.items() if name != busiest for each in own.items()]
    moved = sum(name not in times or abs(times[name] - at) > MOVED_S for name, at in others)
    return [
        busiest,
        len(coming[busiest]),
        f"{took_s:.1f}",
        len(plan.unserved) - len(published.unserved),
        f"{moved} of {len(others)} ({moved / max(1, len(others)):.1%})",
        len(getattr(plan, "notes", ())),
        f"{plan.cost / published.cost - 1:+.1%}",
    ]


if __name__ == "__main__":
    main()

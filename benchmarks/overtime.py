"""How overtime evens out the riders' days, on the example day with a crew.

python -m benchmarks.overtime [--iterations 10000] [--seeds 3]
"""

import argparse
from statistics import mean

import daybefore
from app.demo.crew import crew_demands, crew_network
from benchmarks.markdown import table
from daybefore._plans.day import PlannedDay
from daybefore._plans.pricing import plan_cost

AFTER_H = (None, 4.5, 4)
PER_HOUR = 30


def main() -> None:
    """Print the means over the seeds. Runs end by iterations, so the machine does not matter."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=10_000)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    rows = []
    for after_h in AFTER_H:
        runs = [_measure(after_h, seed, options.iterations) for seed in range(options.seeds)]
        means = (f"{mean(column):.1f}" for column in zip(*runs, strict=True))
        rows.append([f"{after_h:g} h" if after_h else "none", *means])
    header = ["Overtime after", "Unserved", "Riders", "Shortest day, h", "Longest day, h"]
    print(table([*header, "Cost, less overtime"], rows))


def _day(after_h: float | None) -> daybefore.Problem:
    day = crew_network() | {"demands": crew_demands()}
    if after_h:
        overtime = {"after_s": after_h * 3600, "per_hour": PER_HOUR}
        day["freighter_types"][0]["cost"]["overtime"] = overtime
    return daybefore.read_problem(day)


def _measure(after_h: float | None, seed: int, iterations: int) -> tuple[float, ...]:
    day = _day(after_h)
    plan = daybefore.solve(
        day, method="search", seed=seed, iteration_limit=iterations, time_limit_s=3600
    )
    hours = [route.duration_s / 3600 for route in PlannedDay(day, plan).freighters]
    return len(plan.unserved), len(hours), min(hours), max(hours), plan_cost(_day(None), plan)


if __name__ == "__main__":
    main()

"""How long `simulate` takes, and how much memory, on one plan and on many copies of it.

python -m benchmarks.replay_speed PROBLEM PLAN [--days 1000] [--copies 1 100]
"""

import argparse
import resource
import time
from pathlib import Path

import daybefore
from benchmarks.markdown import table
from daybefore import Plan, Problem
from daybefore._format.plan import Vehicle


def main() -> None:
    """Replay each size, the smallest first, since peak memory only ever rises."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("plan", type=Path, help="a valid plan, with no parts")
    parser.add_argument("--days", type=int, default=1000)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 100])
    options = parser.parse_args()
    day, plan = daybefore.read_problem(options.problem), daybefore.read_plan(options.plan)
    rows = []
    for copies in sorted(options.copies):
        large_day, large_plan = (day, plan) if copies == 1 else _copied(day, plan, copies)
        before_mb, began = _peak_mb(), time.perf_counter()
        result = daybefore.simulate(large_day, large_plan, days=options.days)
        seconds, stops = time.perf_counter() - began, len(result.stops)
        memory = [f"{before_mb:.0f}", f"{_peak_mb():.0f}"]
        rows.append([f"{stops:,}", f"{seconds:.2f}", *memory, f"{result.on_time:.1%}"])
    print(table(["Customer stops", "Seconds", "Peak MB before", "Peak MB after", "On time"], rows))


def _copied(day: Problem, plan: Plan, copies: int) -> tuple[Problem, Plan]:
    """The same vehicles and demands many times over, with enough bays for all."""
    tags = [f"#{number}" for number in range(copies)]
    roomy = {"truck_bays": 10**6, "freighter_bays": 10**6, "open": None}
    large_day = {
        "demands": [
            one.model_copy(update={"id": one.id + tag}) for tag in tags for one in day.demands
        ],
        "satellites": [one.model_copy(update=roomy) for one in day.satellites],
    }
    large_plan = Plan(
        cost=plan.cost * copies,
        trucks=[_tagged(truck, tag) for tag in tags for truck in plan.trucks],
        freighters=[_tagged(freighter, tag) for tag in tags for freighter in plan.freighters],
    )
    return day.model_copy(update=large_day), large_plan


def _tagged(vehicle: Vehicle, tag: str) -> Vehicle:
    copy = vehicle.model_copy(update={"id": vehicle.id + tag}, deep=True)
    for stop in copy.stops:
        stop.place += tag if stop.kind == "customer" else ""
        stop.load, stop.unload = ([name + tag for name in of] for of in (stop.load, stop.unload))
    return copy


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    main()

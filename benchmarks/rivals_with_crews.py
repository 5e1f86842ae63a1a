"""Pickups beside PyVRP, and a break beside VROOM, on the first 200 customers of a one-tier case.

python -m benchmarks.rivals_with_crews GEHRING_HOMBERGER_FOLDER [--seconds 30] [--case 'R1*']
"""

import argparse
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import pyvrp
import vroom
from pyvrp.stop import MaxRuntime

import daybefore
from benchmarks.markdown import table
from benchmarks.quality.case import UNIT_M, UNIT_S, ProblemData
from benchmarks.quality.running import compile_search
from benchmarks.quality.sets.single_tier import convert

CUSTOMERS = 200
TICK_S, TICK_M = UNIT_S / 10, UNIT_M / 10  # The sets' times and distances are whole tenths.


def first_customers(path: Path) -> ProblemData:
    """The case, cut to its first customers."""
    day, size = convert(path), CUSTOMERS + 1
    day["demands"] = day["demands"][:CUSTOMERS]
    line = day["profiles"]["line"]
    day["profiles"]["line"] = {name: [row[:size] for row in line[name][:size]] for name in line}
    return day


def with_pickups(day: ProblemData) -> ProblemData:
    """Every third demand goes back to the zone."""
    for demand in day["demands"][2::3]:
        del demand["available_from"]
        demand |= {"kind": "pickup", "zone": "zone"}
    return day


def with_break(day: ProblemData) -> ProblemData:
    """A break of 3% of the horizon, which starts in its fifth tenth."""
    ticks = day["horizon"]["to"] / TICK_S
    start, end, length = (round(share * ticks) * TICK_S for share in (0.4, 0.5, 0.03))
    day["freighter_types"][0]["breaks"] = [{"from": start, "to": end, "duration_s": length}]
    return day


def _ticks(day: ProblemData) -> tuple[Any, list[dict[str, int]], int]:
    """The matrix, the customers and the horizon, in whole tenths."""
    matrix = np.rint(np.array(day["profiles"]["line"]["distances_m"]) / TICK_M).astype(int)
    customers = [
        {
            "early": round(demand["windows"][0]["from"] / TICK_S),
            "late": round(demand["windows"][0]["to"] / TICK_S),
            "service": round(demand["service_s"] / TICK_S),
            "pickup" if "kind" in demand else "delivery": demand["size"]["units"],
        }
        for demand in day["demands"]
    ]
    return matrix, customers, round(day["horizon"]["to"] / TICK_S)


def by_pyvrp(day: ProblemData, seconds: float) -> tuple[float, int]:
    """Its distance, and how many customers it leaves out."""
    (matrix, customers, horizon), kind = _ticks(day), day["freighter_types"][0]
    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in matrix]
    model.add_depot(places[0], tw_late=horizon)
    model.add_vehicle_type(kind["count"], capacity=kind["capacity"]["units"], tw_late=horizon)
    for place, one in zip(places[1:], customers, strict=True):
        times = {
            "tw_early": one["early"],
            "tw_late": one["late"],
            "service_duration": one["service"],
        }
        model.add_client(
            place, delivery=one.get("delivery", 0), pickup=one.get("pickup", 0), **times
        )
    data = model.data().replace(distance_matrices=[matrix], duration_matrices=[matrix])
    solved = pyvrp.solve(data, MaxRuntime(seconds), seed=0)
    return solved.cost() / 10, 0 if solved.is_feasible() else len(customers)


def by_vroom(day: ProblemData, seconds: float) -> tuple[float, int]:
    """The same, at its most thorough level. It ends by itself, often sooner."""
    (matrix, customers, horizon), kind = _ticks(day), day["freighter_types"][0]
    rule = {name: round(time / TICK_S) for name, time in kind["breaks"][0].items()}
    model = vroom.Input()
    model.set_durations_matrix("car", matrix.astype(np.uint32))
    for number in range(min(kind["count"], CUSTOMERS // 2)):
        rest = vroom.Break(number, [(rule["from"], rule["to"])], service=rule["duration_s"])
        hours, capacity = vroom.TimeWindow(0, horizon), [kind["capacity"]["units"]]
        model.add_vehicle(
            vroom.Vehicle(number, 0, 0, capacity=capacity, time_window=hours, breaks=[rest])
        )
    for node, one in enumerate(customers, 1):
        times = {"default_service": one["service"], "time_windows": [(one["early"], one["late"])]}
        model.add_job(vroom.Job(node, node, delivery=[one["delivery"]], **times))
    summary = model.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).summary
    return summary.cost / 10, summary.unassigned


TRIALS: dict[str, tuple[Callable[[ProblemData], ProblemData], Callable[..., tuple[float, int]]]] = {
    "pickups": (with_pickups, by_pyvrp),
    "break": (with_break, by_vroom),
}


def main() -> None:
    """Run us and the rival on each case in turn, and print both distances."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--case", default="*", metavar="PATTERN")
    parser.add_argument("--trial", action="append", choices=TRIALS)
    options = parser.parse_args()
    compile_search()
    for trial in options.trial or TRIALS:
        (change, rival), rows, gaps = TRIALS[trial], [], []
        for path in sorted(options.folder.glob(f"{options.case}.vrp")):
            day = change(first_customers(path))
            plan = daybefore.solve(day, time_limit_s=options.seconds)
            theirs, left_out = rival(day, options.seconds)
            gaps.append(plan.cost / theirs - 1)
            rows.append(
                [
                    path.stem,
                    f"{plan.cost:.1f}",
                    len(plan.unserved),
                    theirs,
                    left_out,
                    f"{gaps[-1]:+.2%}",
                ]
            )
        print(table([trial.title(), "Ours", "Unserved", "Theirs", "Unserved", "Gap"], rows))
        print(f"Mean gap: {mean(gaps):+.2%}\n", flush=True)


if __name__ == "__main__":
    main()

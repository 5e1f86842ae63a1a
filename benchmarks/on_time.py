"""What a share on time costs: by `on_time`, and by padding times and windows by hand.

Each seed plans a fresh day like the given one, or the day itself where it has a matrix. Shares
come from replays that no search saw. The chart has a panel for each day.

python -m benchmarks.on_time DAY.json... [--seeds 5] [--share 0.98] [--pad 10,15] [--resume]
"""

import argparse
import copy
import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure

import daybefore
from benchmarks.fresh_days import fresh_day
from benchmarks.markdown import table
from benchmarks.quality.running import compile_search

RESULTS = Path("benchmarks/results")
REPLAYS, REPLAY_SEED = 3000, 20_261
CHEAPEST = "cheapest"


class Trial(NamedTuple):
    """`way` is "cheapest", a share such as "0.98", or minutes and per cent of padding, "10,15"."""

    day: str
    way: str
    seed: int
    seconds: float


def padded(day: dict[str, Any], minutes: float, percent: float) -> dict[str, Any]:
    """The day with every window closed early, and every drive and piece of work made longer."""
    day, factor = copy.deepcopy(day), 1 + percent / 100
    for profile in day["profiles"].values():
        if "speed_kmh" in profile:
            profile["speed_kmh"] /= factor
        else:
            profile["durations_s"] = [
                [s and s * factor for s in row] for row in profile["durations_s"]
            ]
    for record in [*day["truck_types"], *day["freighter_types"], *day["demands"]]:
        for field in {"load_s", "unload_s", "parking_s", "service_s"} & set(record):
            record[field] *= factor
        for window in record.get("windows") or ():
            window["to"] = max(window["from"], window["to"] - 60 * minutes)
    return day


def measure(trial: Trial) -> dict[str, Any]:
    """Plan one day in one way, and replay the plan."""
    path = Path(trial.day)
    data = fresh_day(path, 0 if "durations_s" in path.read_text() else trial.seed)
    day = daybefore.read_problem(data).model_dump(mode="json", by_alias=True, exclude_none=True)
    options: dict[str, Any] = {"seed": trial.seed, "time_limit_s": trial.seconds}
    if "," in trial.way:
        plan = daybefore.solve(padded(day, *map(float, trial.way.split(","))), **options)
        # The padded routes are kept, and given the real day's times, each as early as it can be.
        plan = daybefore.solve(day | {"on_time": 1}, start=plan, iteration_limit=0, method="search")
    else:
        plan = daybefore.solve(
            day | ({} if trial.way == CHEAPEST else {"on_time": float(trial.way)}), **options
        )
    replayed = daybefore.simulate(day, plan, days=REPLAYS, seed=REPLAY_SEED).on_time
    stated = plan.street.on_time if plan.street else replayed
    return {
        "cost": plan.cost,
        "on_time": replayed,
        "stated": stated,
        "unserved": len(plan.unserved),
    }


def run_all(trials: list[Trial], jobs: int, resume: bool) -> dict[Trial, dict[str, Any]]:
    """Each result is written down as it comes."""
    log = RESULTS / "on-time.jsonl"
    log.parent.mkdir(exist_ok=True)
    lines = log.read_text().splitlines() if resume and log.exists() else []
    results = {Trial(*trial): result for trial, result in map(json.loads, lines)}
    waiting = [trial for trial in trials if trial not in results]
    with ProcessPoolExecutor(jobs, initializer=compile_search) as pool:
        for trial, result in zip(waiting, pool.map(measure, waiting), strict=True):
            results[trial] = result
            with log.open("a") as file:
                print(json.dumps([trial, result]), file=file)
    return {trial: results[trial] for trial in trials}


def summarise(results: dict[Trial, dict[str, Any]]) -> dict[tuple[str, str], dict[str, float]]:
    """For each day and way: the means over the seeds, and the worst seed."""
    groups: dict[tuple[str, str], list[dict[str, float]]] = {}
    for trial, result in results.items():
        dearer = result["cost"] / results[trial._replace(way=CHEAPEST)]["cost"] - 1
        groups.setdefault((Path(trial.day).stem, trial.way), []).append(result | {"dearer": dearer})
    return {
        key: {name: fmean(run[name] for run in runs) for name in runs[0]}
        | {
            "least": min(run["on_time"] for run in runs),
            "off": max(abs(run["stated"] - run["on_time"]) for run in runs),
        }
        for key, runs in groups.items()
    }


def draw(summary: dict[tuple[str, str], dict[str, float]], path: Path) -> None:
    """Cost against the share of stops that are late, with the cheapest plan on both lines."""
    days = list({day: None for day, _ in summary})
    figure = Figure(figsize=(1 + 4 * len(days), 3.2), layout="constrained")
    for number, day in enumerate(days, 1):
        axes = figure.add_subplot(1, len(days), number, title=f"Days like {day}", xscale="log")
        for label, style, is_padding in (("on_time", "C0o-", False), ("padding", "C1s--", True)):
            points = sorted(
                (100 * (1 - row["on_time"]), 100 * row["dearer"])
                for (name, way), row in summary.items()
                if name == day and (way == CHEAPEST or ("," in way) == is_padding)
            )
            axes.plot(*zip(*points, strict=True), style, label=label)
        axes.set(xlabel="stops late, %", ylabel="dearer than the cheapest plan, %")
        axes.set_xticks([0.5, 1, 2, 5, 10, 20, 30], ["0.5", "1", "2", "5", "10", "20", "30"])
        axes.grid(alpha=0.3)
        axes.legend()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "daybefore"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    """Print the table, and draw the chart."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("days", nargs="+")
    add("--seeds", type=int, default=5)
    add("--seconds", type=float, default=60)
    add("--share", nargs="*", default=["0.9", "0.95", "0.98", "0.99"])
    add("--pad", nargs="*", default=["10,0", "20,5", "10,15"], metavar="MINUTES,PERCENT")
    add("--jobs", type=int, default=1)
    add("--resume", action="store_true", help="reuse the runs that were made before")
    add("--chart", type=Path, default=RESULTS / "cost-against-on-time.svg")
    options = parser.parse_args()
    trials = [
        Trial(day, way, seed, options.seconds)
        for seed in range(11, 11 + options.seeds)
        for day in options.days
        for way in [CHEAPEST, *options.share, *options.pad]
    ]
    summary = summarise(run_all(trials, options.jobs, options.resume))
    shares = ("dearer", "on_time", "least", "off")
    rows = [
        [*key, f"{row['cost']:.1f}", *(f"{row[name]:.2%}" for name in shares), row["unserved"]]
        for key, row in summary.items()
    ]
    heads = ["Cost", "Dearer", "On time", "Worst seed", "Stated share off by", "Unserved"]
    print(table(["Day", "Way", *heads], rows))
    draw(summary, options.chart)


if __name__ == "__main__":
    main()

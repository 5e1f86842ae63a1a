"""Days of up to 100,000 demands, and what a second thread gains.

python -m benchmarks.large_days DAYS_FOLDER copies|dense|threads [--seconds N] [--times N]
"""

import argparse
import json
import math
import resource
import statistics
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.fresh_days import fresh_day
from benchmarks.markdown import table
from daybefore import Progress, solve
from daybefore._search import compile_kernels

_APART_DEGREES = 60_000 / 111_195
_PLACED = ("zones", "satellites", "depots", "demands")

Day = dict[str, Any]


def copies(template: Path, times: int) -> Day:
    """The day so many times, 60 km apart from west to east, each with its own sites."""
    day = fresh_day(template, 0)
    step = _APART_DEGREES / math.cos(math.radians(day["depots"][0]["location"]["lat"]))

    def copy(thing: Day, number: int) -> Day:
        location = thing["location"] | {"lon": round(thing["location"]["lon"] + number * step, 6)}
        names = {key: f"{thing[key]}-{number}" for key in ("id", "zone") if key in thing}
        return thing | names | {"location": location}

    return day | {key: [copy(one, n) for n in range(times) for one in day[key]] for key in _PLACED}


def dense(template: Path, times: int) -> Day:
    """One city with so many times the demands, and as many times the satellites among them."""
    day = fresh_day(template, 1, times * len(fresh_day(template, 0)["demands"]))
    given = day["satellites"]
    further = [
        given[0] | {"id": f"satellite-{number}", "location": demand["location"]}
        for number, demand in enumerate(day["demands"][: (times - 1) * len(given)])
    ]
    return day | {"satellites": given + further}


def measure(day: Day, seconds: float) -> None:
    """One solve, with how soon it had a full plan, and its longest silence."""
    began, heard, full_s = time.monotonic(), [0.0], []

    def note(progress: Progress) -> None:
        heard.append(time.monotonic() - began)
        if progress.unserved == 0:
            full_s.append(heard[-1])

    plan = solve(day, time_limit_s=seconds, on_progress=note)
    heard.append(time.monotonic() - began)
    figures = {
        "Demands": f"{len(day['demands']):,}",
        "First full plan, s": f"{full_s[0]:.0f}" if full_s else "none",
        "Ended, s": f"{heard[-1]:.0f}",
        "Longest silence, s": f"{max(b - a for a, b in pairwise(heard)):.0f}",
        "Cost": f"{plan.cost:,.0f}",
        "Unserved": f"{len(plan.unserved):,}",
        "Peak memory, MB": f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024:,}",
    }
    print(table(list(figures), [list(figures.values())]))


def compare_threads(template: Path, seconds: float, days: int, demands: int) -> None:
    """Two threads for 60% of the time of one, on fresh days."""
    fresh, rows = [fresh_day(template, seed + 11, demands) for seed in range(days)], []
    for threads, limit_s in ((1, seconds), (2, 0.6 * seconds)):
        costs = [solve(day, time_limit_s=limit_s, threads=threads).cost for day in fresh]
        rows.append([str(threads), f"{limit_s:.0f}", f"{statistics.mean(costs):,.0f}"])
    print(table(["Threads", "Seconds", "Mean cost"], rows))


def main() -> None:
    """Run one of the three."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, help="the folder of the city days")
    parser.add_argument("which", choices=["copies", "dense", "threads"])
    parser.add_argument("--seconds", type=float, help="300, or 100 for `threads`")
    parser.add_argument("--times", type=int, help="10 times rome-10000, or 3 days for `threads`")
    parser.add_argument("--demands", type=int, default=6000, help="for `threads`")
    parser.add_argument("--write", type=Path, help="write the large day here, and solve nothing")
    options = parser.parse_args()
    template = options.days / "rome-10000.json"
    if options.which == "threads":
        compile_kernels()
        like = template if options.demands > 1000 else options.days / "rome-1000.json"
        compare_threads(like, options.seconds or 100, options.times or 3, options.demands)
        return
    day = (copies if options.which == "copies" else dense)(template, options.times or 10)
    if options.write:
        options.write.write_text(json.dumps(day))
    else:
        compile_kernels()
        measure(day, options.seconds or 300)


if __name__ == "__main__":
    main()

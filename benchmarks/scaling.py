"""How an iteration's time, the first plan and peak memory grow with a day's size and rules.

python -m benchmarks.scaling DAYS_FOLDER [--seconds 20]
"""

import argparse
import sys
from pathlib import Path

from benchmarks.markdown import table
from benchmarks.quality.case import Case, ProblemData, Run, Setting
from benchmarks.quality.running import run_all
from benchmarks.quality.sets.city import convert

PLAIN_DAY = "rome-1000 cut to 600"


def main() -> int:
    """Run the search alone on each day, one after the other."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, help="the folder of the city days")
    parser.add_argument("--seconds", type=float, default=20, help="tripled at 10,000 demands")
    options = parser.parse_args()
    cases = [
        Case("scaling", name, options.days / f"{file}.json", read, options.seconds * longer)
        for name, file, read, longer in (
            ("rome-200", "rome-200", convert, 1),
            (PLAIN_DAY, "rome-1000", _first_600, 1),
            ("rome-600-full", "rome-600-full", convert, 1),
            ("rome-1000", "rome-1000", convert, 1),
            ("rome-10000", "rome-10000", convert, 3),
        )
    ]
    log = Path("benchmarks/results/scaling.jsonl")
    runs = run_all([(case, Setting("search")) for case in cases], log, jobs=1, resume=False)
    if failed := [run.case.name for run in runs if not (run.is_complete and run.result.iterations)]:
        print(f"No full plan, or no iteration, on {', '.join(failed)}.", file=sys.stderr)
        return 1
    each = {run.case.name: _iteration_us(run) for run in runs}
    rows = [
        [name, f"{each[name]:.0f}", f"{run.result.curve[0][0]:.1f}", f"{run.result.peak_mb:.0f}"]
        for name, run in zip(each, runs, strict=True)
    ]
    print(table(["Day", "Iteration, µs", "First full plan, s", "Peak memory, MB"], rows))
    by_size, by_rules = (
        each["rome-10000"] / each["rome-200"],
        each["rome-600-full"] / each[PLAIN_DAY],
    )
    print(f"\n10,000 demands against 200: {by_size:.1f} times as long.")
    print(f"Every rule against a plain day: {by_rules:.1f} times as long.")
    return 0


def _first_600(path: Path) -> ProblemData:
    day = convert(path)
    return day | {"demands": day["demands"][:600]}


def _iteration_us(run: Run) -> float:
    return 1e6 * run.result.searching_s / run.result.iterations


if __name__ == "__main__":
    sys.exit(main())

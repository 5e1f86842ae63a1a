"""Run the public sets and the city days, check every plan, and print the tables.

python -m benchmarks.quality SETS_FOLDER DAYS_FOLDER [--set NAME] [--sample N] [--resume]
"""

import argparse
import sys
from fnmatch import fnmatch
from pathlib import Path

from benchmarks.quality.case import Case, Setting
from benchmarks.quality.chart import draw_chart
from benchmarks.quality.running import Task, run_all
from benchmarks.quality.sets import PARTS, SETS, find_cases
from benchmarks.quality.tables import cases_table, faults, targets_table

METHODS = ("auto", "search", "decomposition", "exact")
PYVRP_SETS = ("multi-trip", "gehring-homberger", "vidal")
RESULTS = Path("benchmarks/results")


def main(arguments: list[str] | None = None) -> int:
    """Return 1 if a run failed, overran or beat a proven optimum. A missed target is no fault."""
    parser = _parser()
    options = parser.parse_args(arguments)
    cases = _chosen([case for folder in options.folders for case in find_cases(folder)], options)
    if not cases:
        parser.error("These folders hold no case that matches.")
    tasks = [task for case in cases for task in _tasks(case, options)]
    runs = run_all(tasks, options.results, options.jobs, options.resume)
    print(targets_table(runs))
    if listed := [run for run in runs if options.each or run.case.set.startswith("city")]:
        print(f"\n{cases_table(listed)}")
    draw_chart(runs, options.chart)
    found = list(faults(runs))
    for fault in found:
        print(f"\nFault: {fault}")
    return 1 if found else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.quality", description=__doc__)
    add = parser.add_argument
    add("folders", nargs="+", type=Path, help="folders of public sets, or of problem files")
    add("--set", action="append", choices=SETS, help="only this set; may be repeated")
    add("--case", action="append", metavar="PATTERN", help="only names that match, as in 'rc2*'")
    add("--part", choices=PARTS, help="only this part of each public set")
    add("--sample", type=int, metavar="N", help="only N cases, spread over each set")
    add("--method", action="append", choices=METHODS, help="default auto; may be repeated")
    add("--no-pyvrp", action="store_true", help="leave PyVRP out")
    add("--threads", type=int, action="append", metavar="N", help="default 1; may be repeated")
    add("--seed", type=int, default=0)
    add("--time-scale", type=float, default=1.0, metavar="X", help="multiplies each time limit")
    add("--iterations", type=int, metavar="N", help="a limit in place of the time limits")
    add("--jobs", type=int, default=1, metavar="N", help="how many cases to run at once")
    add("--resume", action="store_true", help="reuse the runs that the results file has")
    add("--each", action="store_true", help="list every case, and not only the city days")
    add("--results", type=Path, default=RESULTS / "quality.jsonl", metavar="FILE")
    add("--chart", type=Path, default=RESULTS / "cost-against-time.svg", metavar="FILE")
    return parser


def _chosen(cases: list[Case], options: argparse.Namespace) -> list[Case]:
    chosen = []
    for name in options.set or SETS:
        matching = [
            case
            for case in cases
            if case.set == name
            and any(fnmatch(case.name, pattern) for pattern in options.case or ["*"])
            and (options.part is None or case.part in ("", options.part))
        ]
        count = min(options.sample or len(matching), len(matching))
        chosen += [matching[step * len(matching) // count] for step in range(count)]
    return chosen


def _tasks(case: Case, options: argparse.Namespace) -> list[Task]:
    solvers = [
        (method, threads)
        for method in options.method or ["auto"]
        for threads in options.threads or [1]
    ]
    if case.set in PYVRP_SETS and not options.no_pyvrp:
        solvers.append(("pyvrp", 1))
    return [
        (case, Setting(solver, threads, options.seed, options.time_scale, options.iterations))
        for solver, threads in solvers
    ]


if __name__ == "__main__":
    sys.exit(main())

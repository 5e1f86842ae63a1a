"""Results as Markdown."""

from collections.abc import Iterable, Iterator, Sequence

from benchmarks.markdown import table
from benchmarks.quality.case import Run
from benchmarks.quality.sets import PARTS
from benchmarks.quality.targets import ROUNDING, SET_TARGETS, Standing, city_standing, percent


def targets_table(runs: Sequence[Run]) -> str:
    """A row for each set and part, and for each city day."""
    ours = [run for run in runs if run.setting.solver != "pyvrp"]
    rows = []
    for name, setting in {(run.case.set, run.setting): None for run in ours}:
        own = [run for run in ours if (run.case.set, run.setting) == (name, setting)]
        if name in SET_TARGETS:
            rival = [run for run in runs if run.case.set == name and run.setting.solver == "pyvrp"]
            rows += _set_rows(own, rival)
        elif name == "city":
            rows += [_row(run.case.name, [run], city_standing(run)) for run in own]
    return table(["Work", "Cases", "Method", "Limit", "Target", "Measured", "Met"], rows)


def cases_table(runs: Iterable[Run]) -> str:
    """A row for each run that gave a valid plan."""
    header = ["Set", "Case", "Method", "Cost", "Best known", "Gap", "Trucks", "Freighters", "km"]
    header += ["Unserved", "Seconds", "Iterations/s", "MB"]
    return table(header, [_case_row(run) for run in runs if run.result.error is None])


def faults(runs: Iterable[Run]) -> Iterator[str]:
    """What must not happen, whatever the gaps are."""
    for run in runs:
        case, result = run.case, run.result
        name = f"{case.set} {case.name}, {run.setting.label}"
        limit_s = case.time_limit_s * run.setting.time_scale
        if run.setting.solver == "pyvrp" and result.error is not None:
            continue  # The table says on how many cases it gave a plan.
        if result.error is not None:
            yield f"{name}: {result.error}"
        elif case.proven and run.gap is not None and run.gap < -ROUNDING:
            yield f"{name}: {result.cost:.3f} is below the proven optimum, {case.best_known}."
        elif run.setting.iterations is None and result.seconds > 1.05 * limit_s + 3:
            yield f"{name}: it took {result.seconds:.1f} s, against a limit of {limit_s:g} s."


def _set_rows(own: Sequence[Run], rival: Sequence[Run]) -> Iterator[list[object]]:
    name, present = own[0].case.set, {run.case.part for run in own}
    groups = [{part} for part in PARTS if part in present]
    for parts in [present, *groups] if len(present) > 1 else groups:
        runs = [run for run in own if run.case.part in parts]
        standing = SET_TARGETS[name](runs, [run for run in rival if run.case.part in parts])
        if short := sum(not run.is_complete for run in runs):
            standing = Standing(standing.target, f"{standing.measured}; {short} incomplete", False)
        yield _row(name if len(parts) > 1 else f"{name}, {min(parts)}", runs, standing)


def _row(work: str, runs: Sequence[Run], standing: Standing) -> list[object]:
    case, setting = runs[0].case, runs[0].setting
    limit = f"{case.time_limit_s * setting.time_scale:g} s"
    if setting.iterations is not None:
        limit = f"{setting.iterations:,} iterations"
    met = {True: "yes", False: "no", None: "-"}[standing.met]
    return [work, len(runs), setting.label, limit, standing.target, standing.measured, met]


def _case_row(run: Run) -> list[object]:
    case, result = run.case, run.result
    best = "-" if case.best_known is None else f"{case.best_known:,.2f}"
    if case.best_fleets is not None:
        best = f"{case.best_fleets[0]} + {case.best_fleets[1]}, {best} km"
    return [
        *(case.set, case.name, run.setting.label, f"{result.cost:,.2f}", best, percent(run.gap)),
        *(result.trucks, result.freighters, f"{result.km:,.1f}", result.unserved),
        f"{result.seconds:.1f}",
        f"{result.iterations / result.seconds:,.0f}",
        f"{result.peak_mb:.0f}",
    ]

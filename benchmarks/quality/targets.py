"""What each set's results are held to."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from benchmarks.quality.case import Run

# Published values have one to three decimals.
ROUNDING = 1e-5
CITY_GAPS = {"rome-200": 0.0, "helsinki-300": 0.0, "rome-1000": -0.05}
FIRST_PLAN_S = 60
PEAK_MB = 2048


class Standing(NamedTuple):
    """A target, what was measured, and whether that meets it (None where it cannot be said)."""

    target: str
    measured: str
    met: bool | None


def mean_gap(runs: Sequence[Run]) -> float | None:
    """The mean over the runs that have a gap."""
    gaps = [run.gap for run in runs if run.gap is not None]
    return fmean(gaps) if gaps else None


def percent(share: float | None) -> str:
    """A gap, for a table."""
    return "-" if share is None else f"{round(share, 4) + 0.0:+.2%}"


def _optima_found(runs: Sequence[Run], _rival: Sequence[Run]) -> Standing:
    found = sum(run.gap is not None and run.gap <= ROUNDING for run in runs)
    measured = f"{found} of {len(runs)}; gap {percent(mean_gap(runs))}"
    return Standing("the optimum on 95%", measured, found >= 0.95 * len(runs))


def _near_optima(runs: Sequence[Run], _rival: Sequence[Run]) -> Standing:
    gap = mean_gap(runs)
    return Standing("gap at most 0.5%", f"gap {percent(gap)}", gap is not None and gap <= 0.005)


def _fleets_first(runs: Sequence[Run], _rival: Sequence[Run]) -> Standing:
    target = "vehicles at most +1.5%; distance within 1% at equal fleets"
    excess = [
        (run.result.trucks + run.result.freighters) / sum(run.case.best_fleets) - 1
        for run in runs
        if run.is_complete and run.case.best_fleets
    ]
    vehicles, distance = fmean(excess) if excess else None, mean_gap(runs)
    equal = sum(run.gap is not None for run in runs)
    measured = f"vehicles {percent(vehicles)}; distance {percent(distance)} on {equal} cases"
    if vehicles is None or distance is None:
        return Standing(target, measured, False if vehicles and vehicles > 0.015 else None)
    return Standing(target, measured, vehicles <= 0.015 and distance <= 0.01)


def _against_pyvrp(target: str, margin: float) -> Callable[..., Standing]:
    def judge(runs: Sequence[Run], rival: Sequence[Run]) -> Standing:
        ours, theirs = mean_gap(runs), mean_gap(rival)
        measured = f"gap {percent(ours)}; PyVRP {percent(theirs)}"
        met = None if ours is None or theirs is None else ours < theirs + margin
        return Standing(target, measured, met)

    return judge


def _near_best_known(runs: Sequence[Run], rival: Sequence[Run]) -> Standing:
    gap, ended = mean_gap(runs), sum(run.is_complete for run in rival)
    measured = f"gap {percent(gap)}; PyVRP {percent(mean_gap(rival))} on {ended} cases"
    return Standing("gap at most 0.8%", measured, gap is not None and gap <= 0.008)


SET_TARGETS: dict[str, Callable[[Sequence[Run], Sequence[Run]], Standing]] = {
    "dellaert-15": _optima_found,
    "dellaert-100": _near_optima,
    "grangier": _fleets_first,
    "multi-trip": _against_pyvrp("ahead of PyVRP", margin=0),
    "gehring-homberger": _against_pyvrp("within 1 point of PyVRP", margin=0.01),
    "vidal": _near_best_known,
}


def city_standing(run: Run) -> Standing:
    """Each city day has a target of its own."""
    result = run.result
    if not run.is_complete:
        return Standing("every demand served", result.error or f"{result.unserved} unserved", False)
    if run.case.name in CITY_GAPS and run.gap is not None:
        wanted = CITY_GAPS[run.case.name]
        measured = f"{result.cost:,.1f}; gap {percent(run.gap)}"
        return Standing(f"gap at most {wanted:.0%}", measured, run.gap <= wanted + ROUNDING)
    first_s = result.curve[0][0]
    return Standing(
        f"a full plan within {FIRST_PLAN_S} s; at most {PEAK_MB} MB",
        f"{result.cost:,.1f}; first full plan at {first_s:.1f} s; {result.peak_mb:.0f} MB",
        first_s <= FIRST_PLAN_S and result.peak_mb <= PEAK_MB,
    )

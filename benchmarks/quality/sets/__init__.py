"""The sets of instances, with a converter for each."""

from dataclasses import replace
from itertools import cycle
from pathlib import Path

from benchmarks.quality.case import Case
from benchmarks.quality.sets import city, dellaert, grangier, single_tier

PUBLIC_SETS = ("dellaert-15", "dellaert-100", "grangier", "multi-trip", "gehring-homberger")
SETS = (*PUBLIC_SETS, "city", "city-single-tier")
HALVES = ("tuning", "held-out")


def find_cases(folder: Path) -> list[Case]:
    """The cases in a folder of public sets, or in a folder of problem files."""
    public = [
        *dellaert.cases(folder / "dellaert"),
        *grangier.cases(folder / "grangier"),
        *single_tier.cases(folder / "multi-trip", time_limit_s=30),
        *single_tier.cases(folder / "gehring-homberger", time_limit_s=60),
    ]
    # Every other case is held out, so that both halves have each family of instances.
    halves = {name: cycle(HALVES) for name in PUBLIC_SETS}
    return [replace(case, half=next(halves[case.set])) for case in public] + city.cases(folder)

"""The sets of instances, with a converter for each."""

from dataclasses import replace
from pathlib import Path

from benchmarks.quality.case import Case
from benchmarks.quality.sets import city, dellaert, grangier, single_tier, vidal

PUBLIC_SETS = (
    "dellaert-15",
    "dellaert-100",
    "grangier",
    "multi-trip",
    "gehring-homberger",
    "vidal",
)
SETS = (*PUBLIC_SETS, "city", "city-single-tier")
PARTS = ("tuning", "held-out")
_TUNED_ON = {
    *("Ca1-2,3,100", "Cb1-2,3,100", "Cb2-3,5,100", "Cc1-3,5,100", "Cc3-6,4,100", "Cd2-6,4,100"),
    *("c103", "c107", "c203", "r103", "r110", "r204", "r209", "rc103", "rc107", "rc205"),
    *("C202R0.25", "C207R0.25", "R201R0.25", "R202R0.25", "R206R0.25"),
    *("R1_10_1", "R2_10_1", "RC1_10_1", "RC2_10_1"),
    *("md-PR13A", "md-PR17A", "sd-PR17B", "sd-PR18A"),
    *("md-PR11B", "md-PR22A", "sd-PR10", "sd-PR11B"),
    *("md-PR11A", "sd-PR21A"),
    *("md-PR18A", "md-PR21B", "sd-PR06", "sd-PR11A", "sd-PR13B"),
    *("r109", "rc105"),
}


def find_cases(folder: Path) -> list[Case]:
    """The cases in a folder of public sets, or in a folder of problem files."""
    public = [
        *dellaert.cases(folder / "dellaert"),
        *grangier.cases(folder / "grangier"),
        *single_tier.cases(folder / "multi-trip", time_limit_s=30),
        *single_tier.cases(folder / "gehring-homberger", time_limit_s=60),
        *vidal.cases(folder / "vidal"),
    ]
    parts = [PARTS[case.name not in _TUNED_ON] for case in public]
    return [*(replace(c, part=p) for c, p in zip(public, parts, strict=True)), *city.cases(folder)]

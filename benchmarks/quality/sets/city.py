"""Problem files of our own format, as they stand and as a single tier."""

import json
from pathlib import Path

import daybefore
from benchmarks.quality.case import Case, ProblemData
from daybefore._evaluation.references import single_tier

# A smaller file is a worked example, which says nothing of a search.
FEWEST_DEMANDS = 10
LARGE_DAY_DEMANDS = 5_000


def cases(folder: Path) -> list[Case]:
    """Each day, with the cost of its plan in `best/` where there is one."""
    found = []
    for path in sorted(folder.glob("*.json")):
        demands = len(convert(path).get("demands", []))
        if demands < FEWEST_DEMANDS:
            continue
        best = folder / "best" / f"{path.stem}.plan.json"
        best_known = daybefore.read_plan(best).cost if best.exists() else None
        time_limit_s = 600 if demands >= LARGE_DAY_DEMANDS else 60
        found.append(Case("city", path.stem, path, convert, time_limit_s, best_known))
        found.append(Case("city-single-tier", path.stem, path, as_single_tier, time_limit_s))
    return found


def convert(path: Path) -> ProblemData:
    """The file as it stands."""
    return dict(json.loads(path.read_bytes()))


def as_single_tier(path: Path) -> ProblemData:
    """The same day without satellites, as `daybefore compare` states it."""
    return dict(single_tier(daybefore.read_problem(path)))

"""One instance to run, and what running it gives."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ProblemData = dict[str, Any]

# The public sets have no units. One of length is taken as 1 km at a cost of 1, and one of time
# as a minute.
UNIT_M = 1000
UNIT_S = 60


@dataclass(frozen=True)
class Case:
    """An instance file. It is converted only in the process that solves it."""

    set: str
    name: str
    path: Path
    convert: Callable[[Path], ProblemData]
    time_limit_s: float
    best_known: float | None = None
    proven: bool = False
    best_fleets: tuple[int, int] | None = None
    """Trucks and freighters, in a set that puts fleets first. `best_known` is then a distance."""
    part: str = ""
    """Either "tuning" or "held-out", in a set that has parts."""


@dataclass(frozen=True)
class Setting:
    """How a case is run. `solver` is one of our methods, or "pyvrp"."""

    solver: str
    threads: int = 1
    seed: int = 0
    time_scale: float = 1.0
    iterations: int | None = None

    @property
    def label(self) -> str:
        """Its name in tables and charts."""
        return self.solver if self.threads == 1 else f"{self.solver}, {self.threads} threads"


@dataclass
class Result:
    """What one run gave. With an `error`, there is no plan that the checker passed."""

    error: str | None = None
    cost: float = 0.0
    km: float = 0.0
    trucks: int = 0
    freighters: int = 0
    unserved: int = 0
    seconds: float = 0.0
    searching_s: float = 0.0
    """The time from the first plan until the last iteration was reported."""
    iterations: int = 0
    peak_mb: float = 0.0
    curve: list[tuple[float, float]] = field(default_factory=list)
    """Seconds and cost of each improvement, from the first plan that serves every demand."""


@dataclass(frozen=True)
class Run:
    """A case, how it was run, and what came of it."""

    case: Case
    setting: Setting
    result: Result

    @property
    def is_complete(self) -> bool:
        """Whether there is a valid plan that serves every demand."""
        return self.result.error is None and self.result.unserved == 0

    @property
    def gap(self) -> float | None:
        """The share by which it exceeds the best known. Distances compare only at equal fleets."""
        case, result = self.case, self.result
        if not self.is_complete or case.best_known is None:
            return None
        if case.best_fleets is None:
            return result.cost / case.best_known - 1
        same_fleets = (result.trucks, result.freighters) == case.best_fleets
        return result.km / case.best_known - 1 if same_fleets else None


def published(folder: Path) -> list[dict[str, str]]:
    """The rows of a set's published values, or none where the set is absent."""
    path = folder / "best_known.csv"
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def window(start: float, end: float) -> dict[str, float]:
    """A window given in a public set's units."""
    return {"from": start * UNIT_S, "to": end * UNIT_S}

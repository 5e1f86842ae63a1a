"""What the checker says of a plan."""

from dataclasses import dataclass
from enum import IntEnum

TIME_TOLERANCE_S = 0.001
SIZE_TOLERANCE = 1e-6


class Rule(IntEnum):
    """The rules of a valid plan, by their numbers in docs/reference/plan-file.md."""

    COVERAGE = 1
    DRIVING = 2
    TRUCKS = 3
    FREIGHTERS = 4
    HAND_OVER = 5
    SATELLITES = 6
    LIMITS = 7
    COST = 8
    INTEGRITY = 9


@dataclass(frozen=True)
class Finding:
    """One breach of a rule. `stop` is an index into the vehicle's `stops`, and `place` its id."""

    rule: int
    message: str
    vehicle: str | None = None
    stop: int | None = None
    place: str | None = None

    def __str__(self) -> str:
        where = f"Rule {self.rule} ({Rule(self.rule).name.lower().replace('_', '-')})"
        if self.vehicle is not None:
            where += f", vehicle {self.vehicle}"
        if self.stop is not None:
            where += f", stop {self.stop + 1} ({self.place})"
        return f"{where}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """Every breach found, and the plan's cost as the checker computes it."""

    findings: list[Finding]
    cost: float

    @property
    def valid(self) -> bool:
        """Whether the plan keeps every rule."""
        return not self.findings

    def __bool__(self) -> bool:
        return self.valid

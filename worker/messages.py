"""What a supervisor and its solver say to each other."""

import time
from dataclasses import dataclass, field
from typing import Any

STOP = "stop"
"""The only message to a solver after its assignment: end with the best plan so far."""


@dataclass(frozen=True)
class Assignment:
    """One attempt at a run. The problem and the plans are JSON files."""

    run_id: int
    problem: bytes
    options: dict[str, Any]
    pins: dict[str, Any] | None = None
    start: bytes | None = None
    from_now: dict[str, Any] | None = None
    streets: dict[str, Any] | None = None
    has_matrices: bool = False
    faults: dict[str, str] | None = None
    notes: list[str] = field(default_factory=list)
    best: bytes | None = None
    """The best plan of the earlier attempts."""
    spent_s: float = 0
    """How much of the time limit they used."""
    attempt: int = 1
    due: float | None = None
    """For a region of another run: when it must end, by this machine's monotonic clock."""

    @property
    def remaining_s(self) -> float:
        """An attempt always gets a moment, in which to take up the plan that it resumes."""
        if self.due is not None:
            return max(0.0, self.due - time.monotonic())
        limit_s: float = self.options["time_limit_s"]
        return max(limit_s - self.spent_s, min(limit_s, 1))


@dataclass(frozen=True)
class Report:
    """How far the solver has come."""

    phase: str
    elapsed_s: float
    iterations: int = 0
    cost: float | None = None
    unserved: int | None = None
    detail: str | None = None


@dataclass(frozen=True)
class Matrices:
    """The problem with its street matrices, which replaces the stored one."""

    problem: bytes
    notes: list[str]


@dataclass(frozen=True)
class CheckedPlan:
    """A plan that the checker has passed."""

    document: bytes
    figures: dict[str, Any]
    notes: list[str]
    eased_problem: bytes | None = None
    """What a plan from now was checked against. It replaces the stored problem."""


@dataclass(frozen=True)
class Finished:
    """The last plan that was sent is the result."""


@dataclass(frozen=True)
class Refused:
    """The run cannot succeed, and another attempt would end the same way."""

    cause: str


@dataclass(frozen=True)
class Crashed:
    """The attempt is lost, but another may do better."""

    cause: str


Ending = Finished | Refused | Crashed
Message = Report | Matrices | CheckedPlan | Ending

"""A request to solve, as every method sees it: limits, a way to stop, and a way to report."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._solving.helpers import Helpers


@dataclass(frozen=True)
class Progress:
    """How far a solve has come. `cost` and `unserved` are None until there is a plan."""

    phase: str
    elapsed_s: float
    iterations: int = 0
    cost: float | None = None
    unserved: int | None = None
    best_plan: Callable[[], Plan] | None = None
    """Builds and checks the best plan so far. Call it inside the callback, and sparingly."""


@dataclass(frozen=True)
class Underway:
    """How far the real day has come with the starting plan. Vehicles are named by their ids."""

    now: float
    begun: Mapping[str, int]
    """How many of a vehicle's first stops have begun. Those stay as they are."""
    free_from: Mapping[str, float]
    """When a vehicle that is held up can go on."""
    out: frozenset[str]
    """The vehicles that finish their present trip, and take no other."""


@dataclass(frozen=True)
class Job:
    """The limits of one solve. With an iteration limit alone, no method may read the clock."""

    time_limit_s: float | None = None
    iteration_limit: int | None = None
    seed: int = 0
    threads: int = 1
    start: Plan | None = None
    pins: Pins = field(default_factory=Pins)
    on_progress: Callable[[Progress], None] = lambda progress: None
    should_stop: Callable[[], bool] = lambda: False
    began: float = field(default_factory=time.monotonic)
    underway: Underway | None = None
    helpers: Helpers | None = None

    def elapsed_s(self) -> float:
        """Seconds since the solve began."""
        return time.monotonic() - self.began

    def remaining_s(self) -> float:
        """Seconds left: infinite with no time limit, and 0 once the caller has asked to stop."""
        if self.should_stop():
            return 0.0
        if self.time_limit_s is None:
            return math.inf
        return max(0.0, self.time_limit_s - self.elapsed_s())

    def after(self, iterations: int) -> "Job":
        """The same job, less some iterations that have been made."""
        limit = self.iteration_limit
        return self if limit is None else replace(self, iteration_limit=max(0, limit - iterations))

    def earlier_by(self, seconds: float) -> "Job":
        """The same job, with some of its time kept back."""
        limit_s = self.time_limit_s
        return self if limit_s is None else replace(self, time_limit_s=limit_s - seconds)

    def share(self, part: float) -> "Job":
        """The same job, for a part of the time that is left and of its iterations."""
        left_s = self.remaining_s()
        time_limit_s = None if left_s == math.inf else self.elapsed_s() + part * left_s
        iterations = None if self.iteration_limit is None else round(part * self.iteration_limit)
        return replace(self, time_limit_s=time_limit_s, iteration_limit=iterations)


Planner = Callable[[Problem, Job], Plan]
"""A method's way in."""

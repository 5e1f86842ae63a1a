"""CP-SAT takes whole numbers only. Times are rounded against the plan, so that it stays valid."""

import math
from collections.abc import Iterable

from ortools.sat.python import cp_model

from daybefore._ortools.day import SIZE_TOLERANCE, Span

TICKS_PER_S = 100
NEVER = 2**40

_NOISE = 1e-6


def ticks_up(seconds: float) -> int:
    """For the time that work takes, and the start of a window."""
    return math.ceil(min(NEVER, seconds * TICKS_PER_S - _NOISE))


def ticks_down(seconds: float) -> int:
    """For a longest time, and the end of a window."""
    return math.floor(min(NEVER, seconds * TICKS_PER_S + _NOISE))


def ticks_inside(spans: Iterable[Span]) -> cp_model.Domain:
    """The ticks that lie in any of the spans."""
    rounded = [[ticks_up(span.start), ticks_down(span.end)] for span in spans]
    return cp_model.Domain.from_intervals([pair for pair in rounded if pair[0] <= pair[1]])


class Scale:
    """Turns amounts of one unit into whole numbers, with as few decimals as they need."""

    def __init__(self, amounts: Iterable[float]) -> None:
        known = list(amounts)
        finest = min(1e8, 1e13 / max(sum(known), 1))
        self._factor = min(1.0, finest)
        while self._factor * 10 <= finest and not all(map(self._is_whole, known)):
            self._factor *= 10
        self.total = sum(map(self.amount, known))

    def amount(self, value: float) -> int:
        """A size."""
        return round(value * self._factor)

    def at_most(self, value: float) -> int:
        """A capacity. One that could hold everything is cut down, to keep numbers small."""
        return math.floor(min(self.total, (value + SIZE_TOLERANCE) * self._factor))

    def at_least(self, value: float) -> int:
        """A least load."""
        return math.ceil(min(self.total + 1, (value - SIZE_TOLERANCE) * self._factor))

    def _is_whole(self, value: float) -> bool:
        return abs(self.amount(value) / self._factor - value) < 1e-9

"""Scales for the charts that templates draw as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

MOST_STEPS = 5


@dataclass(frozen=True)
class Axis:
    """A range with round ends, and round ticks between them."""

    ticks: list[float]
    decimals: int

    @classmethod
    def over(cls, values: Sequence[float]) -> "Axis":
        """The tightest such range that holds every value."""
        low, high = min(values), max(values)
        rough = ((high - low) or abs(high) / 10 or 1) / MOST_STEPS
        power = math.floor(math.log10(rough))
        step = next(unit * 10.0**power for unit in (1, 2, 5, 10) if unit * 10.0**power >= rough)
        first = math.floor(low / step)
        last = max(first + 1, math.ceil(high / step))
        return cls([step * count for count in range(first, last + 1)], max(0, -power))

    def percent(self, value: float) -> float:
        """How far along the axis a value lies."""
        return round(100 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 2)


@dataclass(frozen=True)
class StepChart:
    """A value that holds until the next one, such as a run's best cost."""

    across: Axis
    up: Axis
    points: str

    @classmethod
    def of(cls, samples: Sequence[tuple[float, float]], now: float, end: float) -> "StepChart":
        """The line of `(time, value)` samples up to `now`, with room to go on until `end`."""
        now = max(now, samples[-1][0])
        across, up = Axis.over([0, now, end]), Axis.over([value for _, value in samples])
        ends = [time for time, _ in samples[1:]] + [now]
        corners = [
            f"{across.percent(time)},{100 - up.percent(value):.2f}"
            for (start, value), until in zip(samples, ends, strict=True)
            for time in (start, until)
        ]
        return cls(across, up, " ".join(corners))

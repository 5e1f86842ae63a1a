"""Numbers, sizes and times as the pages write them."""

from collections.abc import Iterable, Mapping
from datetime import date

from app.network.local_time import DayClock
from daybefore import Problem
from daybefore._format.values import Window


def number(value: float | None, decimals: int = 0) -> str:
    """A number with its thousands grouped, or a dash for none."""
    return "\N{EN DASH}" if value is None else f"{value:z,.{decimals}f}"


def counted(amount: int, noun: str, plural: str = "") -> str:
    """Such as "1 truck" and "2 trucks"."""
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def size(amounts: Mapping[str, float]) -> str:
    """Such as "12.5 kg · 0.08 m3"."""
    return " · ".join(
        f"{number(amount, 1 if amount >= 1 else 3).rstrip('0').rstrip('.')} {unit}"
        for unit, amount in amounts.items()
    )


def duration(seconds: float) -> str:
    """A length of time in its two largest units."""
    if seconds < 120:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours >= 48:
        return f"{hours // 24} days {hours % 24} h"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def long_date(day: date) -> str:
    """Such as "Monday 1 March 2027"."""
    return f"{day:%A} {day.day} {day:%B %Y}"


class PlanClock(DayClock):
    """Shows a problem's times. With no date or no time zone, its clocks never change."""

    def __init__(self, problem: Problem) -> None:
        timezone = problem.timezone if problem.date else None
        super().__init__(problem.date or date(2000, 1, 1), timezone or "UTC")

    def time(self, elapsed_s: float) -> str:
        """The local hour and minute."""
        return f"{self.moment(round(elapsed_s)):%H:%M}"

    def windows(self, windows: Iterable[Window]) -> str:
        """Each window from its start to its end."""
        return ", ".join(f"{self.time(w.start)}\N{EN DASH}{self.time(w.end)}" for w in windows)

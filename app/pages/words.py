"""Numbers, sizes and times as the pages write them."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime

from markupsafe import Markup

from app.network.local_time import DayClock
from app.pages.plain_words import plain
from daybefore import Problem
from daybefore._for_service.formats import Window

_PHONE_NUMBER = re.compile(r"\+?[ (]*[0-9](?:[ ()./\-]{0,3}[0-9]){2,}")
_MOST_DIGITS = 15


def number(value: float | None, decimals: int = 0) -> str:
    """A number with its thousands grouped, or a dash for none."""
    return "\N{EN DASH}" if value is None else f"{value:z,.{decimals}f}"


def percent(share: float | None) -> str:
    """A share with one decimal, or a dash for none."""
    return "\N{EN DASH}" if share is None else f"{share:.1%}"


def signed(change: float, decimals: int = 0) -> str:
    """A difference with its sign, or a word for none."""
    text = f"{change:+,.{decimals}f}".replace("-", "\N{MINUS SIGN}")
    return text if round(change, decimals) else "same"


def sentence(text: str) -> Markup:
    """One of the service's messages in plain words, with what is in backticks set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(Markup.escape(plain(text)))))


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


def hour(moment: datetime | str) -> str:
    """The hour and minute of a local moment, which may be given in ISO 8601."""
    return f"{datetime.fromisoformat(moment) if isinstance(moment, str) else moment:%H:%M}"


def spans(windows: Iterable[Mapping[str, str]]) -> str:
    """Windows whose ends are local moments in ISO 8601."""
    return ", ".join(f"{hour(each['from'])}\N{EN DASH}{hour(each['to'])}" for each in windows)


def dialled(phone: str) -> str | None:
    """The first number in a typed text, as a phone dials it. After a "+", a "(0)" is not."""
    found = _PHONE_NUMBER.search(phone.replace("(0)", " ") if "+" in phone else phone)
    if found is None:
        return None
    # A slash follows the area code in some countries, and elsewhere parts two numbers.
    is_two = sum(map(str.isdigit, found[0])) > _MOST_DIGITS
    return re.sub(r"[^0-9+]", "", found[0].split("/")[0] if is_two else found[0])


class PlanClock(DayClock):
    """Shows a problem's times. With no date or no time zone, its clocks never change."""

    def __init__(self, problem: Problem) -> None:
        timezone = problem.timezone if problem.date else None
        super().__init__(problem.date or date(2000, 1, 1), timezone or "UTC")

    def time(self, elapsed_s: float) -> str:
        """The local hour and minute."""
        return hour(self.moment(round(elapsed_s)))

    def windows(self, windows: Iterable[Window]) -> str:
        """Each window from its start to its end."""
        return ", ".join(f"{self.time(w.start)}\N{EN DASH}{self.time(w.end)}" for w in windows)

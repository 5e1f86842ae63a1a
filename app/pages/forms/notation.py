"""How each kind of value is written in a field, and read back. A reader raises ValueError."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.network.schemas import OFF
from daybefore._for_service.formats import clock

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_TIME = r"(\d{1,2})(?:[:.](\d\d(?::\d\d)?))?"
_WINDOW = re.compile(rf"{_TIME}\s*(?:[-\N{{EN DASH}}]|to)\s*{_TIME}\s*(?:\((.*)\))?")
_WINDOW_SEPARATOR = re.compile(r"[,;](?![^(]*\))")
_AMOUNT = re.compile(r"([\d.,]+)\s*([^\d.,\s].*)")
_LIST_SEPARATOR = re.compile(r";|(?<!\d),|,(?!\d)")
_BREAK = re.compile(
    r"(?P<minutes>[\d.,]+)\s*min\w*\s+"
    r"(?:every\s+(?P<hours>[\d.,]+)\s*h\w*|(?:starting\s+)?(?P<window>\d.*))",
    re.IGNORECASE,
)
_BAYS = {"truck_bays": "truck", "freighter_bays": "bike"}


@dataclass(frozen=True)
class Notation:
    """A way of typing a value. `control` names the macro of `fields.html` that draws its field."""

    write: Callable[[Any], str]
    read: Callable[[str], Any]
    control: str = "line"


def _write_number(value: float) -> str:
    return f"{value:.12g}"


def _read_number(text: str) -> float:
    if _GROUPED.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise ValueError(f"{text!r} could mean {whole} or {decimal}: write one of those")
    if not _NUMBER.fullmatch(text) or math.isinf(value := float(text.replace(",", "."))):
        raise ValueError(f"{text[:40]!r} is not a number")
    return int(value) if value.is_integer() else value


def _read_whole(text: str) -> int:
    if not isinstance(value := _read_number(text), int):
        raise ValueError(f"{text!r} is not a whole number")
    return value


def scaled(unit: float) -> Notation:
    """A number that is typed in a larger unit than it is stored in."""
    return Notation(
        lambda value: _write_number(round(value / unit, 6)),
        lambda text: round(_read_number(text) * unit, 6),
    )


def _read_share(text: str) -> float:
    if not 0 <= (share := PERCENT.read(text)) <= 1:
        raise ValueError(f"{text[:40]!r} is not a percentage from 0 to 100")
    return float(share)


def _write_amounts(amounts: dict[str, float]) -> str:
    return ", ".join(f"{_write_number(amount)} {name}" for name, amount in amounts.items())


def _read_amounts(text: str) -> dict[str, float]:
    amounts = {}
    for entry in filter(None, map(str.strip, _LIST_SEPARATOR.split(text))):
        if (match := _AMOUNT.fullmatch(entry)) is None:
            raise ValueError(f"{entry[:40]!r} is not a number and a name, such as 180 kg")
        amounts[match[2]] = _read_number(match[1])
    return amounts


def _read_names(text: str) -> list[str]:
    return (
        [] if text.lower() == "none" else [name.strip() for name in text.split(",") if name.strip()]
    )


def _write_window(window: dict[str, Any]) -> str:
    ends = (window["from"], window["to"])
    text = "-".join(end if isinstance(end, str) else clock(end) for end in ends)
    own = {word: window[field] for field, word in _BAYS.items() if window.get(field) is not None}
    bays = ", ".join(f"{count} {word}{'' if count == 1 else 's'}" for word, count in own.items())
    return f"{text} ({bays})" if bays else text


def _read_window(text: str) -> dict[str, Any]:
    match = _WINDOW.fullmatch(text.strip())
    if match is None:
        raise ValueError(f"{text.strip()[:40]!r} is not a span of time, such as 06:00-13:30")
    window: dict[str, Any] = {
        "from": f"{match[1]:0>2}:{match[2] or '00'}",
        "to": f"{match[3]:0>2}:{match[4] or '00'}",
    }
    for word, bays in _read_amounts(match[5] or "").items():
        vehicle = word.split()[0].removesuffix("s")
        field = "freighter_bays" if vehicle in ("bike", "rider") else f"{vehicle}_bays"
        if field not in _BAYS:
            raise ValueError(f"{word[:40]!r} is no kind of bay: write trucks or bikes")
        window[field] = bays
    return window


def _read_hours(text: str) -> list[dict[str, Any]]:
    if text.lower() == "closed":
        return []
    return [_read_window(entry) for entry in _WINDOW_SEPARATOR.split(text) if entry.strip()]


def _write_break(rule: dict[str, Any]) -> str:
    length = f"{MINUTES.write(rule['duration_s'])} min"
    if rule.get("every_s") is None:
        return f"{length} starting {_write_window(rule)}"
    return f"{length} every {IN_HOURS.write(rule['every_s'])} h"


def _read_break(text: str) -> dict[str, Any]:
    match = _BREAK.fullmatch(text)
    if match is None:
        raise ValueError(
            f"{text[:40]!r} is not a break, such as 30 min starting 11:30-13:00,"
            " or 45 min every 4.5 h"
        )
    length = {"duration_s": MINUTES.read(match["minutes"])}
    if match["window"]:
        return _read_window(match["window"]) | length
    return {"every_s": IN_HOURS.read(match["hours"])} | length


def by_date(inner: Notation) -> Notation:
    """A value for each of some dates, one to a line."""

    def read_line(line: str) -> tuple[str, Any]:
        match = re.fullmatch(r"(\d{4}-\d\d-\d\d)[:\s]+(.+)", line)
        if match is None:
            raise ValueError(f"{line[:40]!r} is not a date, as YYYY-MM-DD, and then a value")
        return match[1], inner.read(match[2])

    return Notation(
        lambda days: "\n".join(f"{day}: {inner.write(value)}" for day, value in days.items()),
        lambda text: dict(map(read_line, filter(None, map(str.strip, text.splitlines())))),
        "lines",
    )


TEXT = Notation(str, str)
NUMBER = Notation(_write_number, _read_number)
WHOLE = Notation(_write_number, _read_whole)
MINUTES = scaled(60)
IN_HOURS = scaled(3600)
PERCENT = Notation(scaled(0.01).write, lambda text: scaled(0.01).read(text.rstrip(" %")))
SHARE = Notation(PERCENT.write, _read_share)
SWITCH = Notation(lambda value: "on" if value else "", bool, "switch")
NAMES = Notation(lambda names: ", ".join(names) or "none", _read_names)
AMOUNTS = Notation(_write_amounts, _read_amounts)
WINDOW = Notation(_write_window, _read_window)
HOURS = Notation(lambda windows: ", ".join(map(_write_window, windows)) or "closed", _read_hours)
SHIFT = Notation(
    lambda shift: shift if shift == OFF else _write_window(shift),
    lambda text: OFF if text.lower() in (OFF, "absent") else _read_window(text),
)
BREAKS = Notation(
    lambda rules: "\n".join(map(_write_break, rules)),
    lambda text: [_read_break(line.strip()) for line in re.split(r"[;\n]", text) if line.strip()],
    "lines",
)

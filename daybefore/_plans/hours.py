"""Opening hours, windows and shifts, with all that a problem leaves out filled in."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from daybefore._format.problem import Satellite
from daybefore._format.values import Window

TOLERANCE_S = 0.001

Tier = Literal["truck", "freighter"]


class Span(NamedTuple):
    """A stretch of time, in seconds since the day's midnight."""

    start: float
    end: float

    def holds(self, start: float, end: float) -> bool:
        """Whether another stretch lies inside this one."""
        return self.start - TOLERANCE_S <= start and end <= self.end + TOLERANCE_S


class Period(NamedTuple):
    """One window of a satellite's calendar, and its bays. No limit is an infinite number."""

    span: Span
    bays: dict[Tier, float]


def spans(windows: Sequence[Window] | None, horizon: Window) -> list[Span]:
    """A calendar or a demand's windows, in order, with those that touch joined."""
    return joined(Span(one.start, one.end) for one in ([horizon] if windows is None else windows))


def joined(pieces: Iterable[Span], gap_s: float = 0.0) -> list[Span]:
    """Spans in order. Those that overlap, or are at most `gap_s` apart, become one."""
    whole: list[Span] = []
    for piece in sorted(pieces):
        if whole and piece.start <= whole[-1].end + gap_s:
            whole[-1] = Span(whole[-1].start, max(whole[-1].end, piece.end))
        else:
            whole.append(piece)
    return whole


def span_at(among: Iterable[Span], time: float) -> Span:
    """The first span that holds a time, or else the nearest."""
    return min(among, key=lambda span: max(span.start - time, time - span.end, TOLERANCE_S))


def periods(satellite: Satellite, horizon: Window) -> list[Period]:
    """Each window of a satellite's calendar, in order, with the bays that it has then."""
    if satellite.open is None:
        return [Period(Span(horizon.start, horizon.end), _bays(satellite, None, None))]
    return [
        Period(Span(one.start, one.end), _bays(satellite, one.truck_bays, one.freighter_bays))
        for one in sorted(satellite.open, key=lambda window: (window.start, window.end))
    ]


def working_hours(horizon: Window, *shifts: Window | None) -> Span:
    """The part of the horizon inside every shift. With none, it ends before it starts."""
    windows = [horizon, *filter(None, shifts)]
    return Span(max(one.start for one in windows), min(one.end for one in windows))


def earliest_slot(hours: Iterable[Span], ready: float, length_s: float, slack_s: float) -> float:
    """The first time from `ready` at which work fits, give or take `slack_s`; or infinity."""
    for opens, closes in joined(hours, slack_s):
        if max(opens, ready) + length_s <= closes + slack_s:
            return max(opens, ready)
    return math.inf


def _bays(satellite: Satellite, trucks: int | None, freighters: int | None) -> dict[Tier, float]:
    def first_given(*counts: int | None) -> float:
        return next((count for count in counts if count is not None), math.inf)

    return {
        "truck": first_given(trucks, satellite.truck_bays),
        "freighter": first_given(freighters, satellite.freighter_bays),
    }

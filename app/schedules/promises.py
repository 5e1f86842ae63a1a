"""The window that a customer is promised around a delivery time."""

import math

import numpy as np
from numpy.typing import NDArray

from daybefore._for_service.planning import PlannedDay, Span, affordable_days, replayer

Starts = NDArray[np.float64]
"""When one stop's service starts on each replayed day, in order."""

KEPT = 0.9
"""The share of days on which a promise from the replay holds."""
LEAST_DAYS = 200
_STEP_S = 300


def replayed_starts(day: PlannedDay) -> dict[tuple[str, int], Starts]:
    """Each customer stop's starts, by vehicle and position. Empty where delays are ignored."""
    if day.problem.on_time is None and day.problem.delays is None:
        return {}
    driven = replayer(day.problem, day.plan)
    batches = driven.batches(max(LEAST_DAYS, affordable_days(day.plan)))
    starts = np.concatenate([replay.customer_starts for replay in batches], axis=1)
    starts.sort(axis=1)
    visits = (driven.visits[row] for row in driven.customers)
    return {(at.vehicle.id, at.position): own for at, own in zip(visits, starts, strict=True)}


def promise(
    eta_s: float,
    window: Span,
    width_s: float,
    earlier: Span | None = None,
    starts: Starts | None = None,
) -> Span:
    """A span that holds `eta_s` and lies inside the customer's window that holds it.

    It is `width_s` wide, or as much wider as the replayed `starts` call for. An earlier promise
    stands for as long as it is true, so that a small change of plan gives the customer nothing
    new to read.
    """
    eta_s = min(max(eta_s, window.start), window.end)
    if earlier and window.start <= earlier.start <= eta_s <= earlier.end <= window.end:
        return earlier
    core = Span(eta_s, eta_s) if starts is None else _likely(eta_s, window, starts)
    start = round((core.start + core.end - width_s) / 2 / _STEP_S) * _STEP_S
    fitted = max(window.start, min(start, window.end - width_s))
    if starts is not None:
        fitted = min(core.start, max(fitted, core.end - width_s))
    return Span(min(fitted, core.start), max(min(fitted + width_s, window.end), core.end))


def _likely(eta_s: float, window: Span, starts: Starts) -> Span:
    """The narrowest span of whole minutes round `eta_s` that holds often enough, or else most."""
    inside = starts[starts <= window.end]
    needed = math.ceil(KEPT * len(starts))
    if len(inside) < needed:
        first, last = min(eta_s, float(starts[0])), window.end
    else:
        firsts = np.minimum(inside[: len(inside) - needed + 1], eta_s)
        lasts = np.maximum(inside[needed - 1 :], eta_s)
        best = np.argmin(lasts - firsts)
        first, last = float(firsts[best]), float(lasts[best])
    return Span(max(window.start, first // 60 * 60), min(window.end, math.ceil(last / 60) * 60))

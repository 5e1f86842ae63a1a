"""The window that a customer is promised around a delivery time."""

from daybefore._for_service.planning import Span

_STEP_S = 300


def promise(eta_s: float, window: Span, width_s: float, earlier: Span | None = None) -> Span:
    """A span that holds `eta_s` and lies inside the customer's window that holds it.

    An earlier promise stands for as long as it is true, so that a small change of plan
    gives the customer nothing new to read.
    """
    eta_s = min(max(eta_s, window.start), window.end)
    if earlier and window.start <= earlier.start <= eta_s <= earlier.end <= window.end:
        return earlier
    start = round((eta_s - width_s / 2) / _STEP_S) * _STEP_S
    fitted = max(window.start, min(start, window.end - width_s))
    return Span(min(fitted, eta_s), max(min(fitted + width_s, window.end), eta_s))

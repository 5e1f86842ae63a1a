"""Opening hours."""

from collections.abc import Sequence

from daybefore._checker.verdict import TIME_TOLERANCE_S
from daybefore._format.values import Window, clock


def is_within(windows: Sequence[Window], start: float, end: float) -> bool:
    """Whether a span lies inside the windows, of which those that touch count as one."""
    reach = None
    for window in sorted(windows, key=lambda window: window.start):
        if window.start <= start + TIME_TOLERANCE_S:
            reach = window.end if reach is None else max(reach, window.end)
        elif reach is not None and window.start <= reach + TIME_TOLERANCE_S:
            reach = max(reach, window.end)
    return reach is not None and end <= reach + TIME_TOLERANCE_S


def span(start: float, end: float) -> str:
    """A span of time, for a sentence."""
    return f"{clock(start)} to {clock(end)}"


def spans(windows: Sequence[Window]) -> str:
    """Windows, for a sentence."""
    return ", ".join(span(window.start, window.end) for window in windows) or "none"

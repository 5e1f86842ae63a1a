"""When a solver has had enough time, and must be ended."""

from time import monotonic

from app.core.settings import get_settings

UNTIMED_PHASES = frozenset({"preparing", "streets", "compiling", "shapes"})
"""Work around the solve. It has an allowance of its own, apart from the run's time limit."""


class Deadline:
    """Follows a solver through its phases."""

    def __init__(self, time_limit_s: float) -> None:
        settings = get_settings()
        self._solving_s = time_limit_s * 1.05 + settings.overrun_s
        self._preparing_s = settings.preparation_s
        self._is_solving = False
        self._at = monotonic() + self._preparing_s

    def enter(self, phase: str) -> None:
        """The count starts anew when the solve itself begins, and when it ends."""
        is_solving = phase not in UNTIMED_PHASES
        if is_solving != self._is_solving:
            self._is_solving = is_solving
            self._at = monotonic() + (self._solving_s if is_solving else self._preparing_s)

    def has_passed(self) -> bool:
        """Whether the solver has overrun."""
        return monotonic() >= self._at

"""What a long command shows while it works, and how a person stops it."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from rich.console import Console
from rich.text import Text

from daybefore import Progress

COMPILING = "Compiling the search. This takes a minute or two, once for each installation."
LOG_EVERY_S = 5.0

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_ECHO_S = 0.5
"""`timeout` and other wrappers signal both the process and its group, which is one request."""


@contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Turn the first Ctrl-C or SIGTERM into a request to stop. The second ends the process."""
    requested_at: float | None = None

    def request_stop(number: int, _frame: FrameType | None) -> None:
        nonlocal requested_at
        if requested_at is not None:
            if time.monotonic() > requested_at + _ECHO_S:
                signal.signal(number, signal.SIG_DFL)
                signal.raise_signal(number)
            return
        requested_at = time.monotonic()
        # Buffered streams may not be entered from a signal handler.
        os.write(2, b"\nStopping with the best so far. Ctrl-C again quits without it.\n")

    before = {number: signal.signal(number, request_stop) for number in _STOP_SIGNALS}
    try:
        yield lambda: requested_at is not None
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def progress_display(
    time_limit_s: float | None, quiet: bool
) -> Iterator[Callable[[Progress], None]]:
    """One live line on a terminal; in a log, a line every few seconds."""
    console = Console(stderr=True)
    if quiet:
        yield lambda progress: None
    elif console.is_terminal:
        with console.status("Planning") as status:
            yield lambda progress: status.update(Text(_line(progress, time_limit_s)))
    else:
        yield _Log(time_limit_s).write


class _Log:
    def __init__(self, time_limit_s: float | None) -> None:
        self._time_limit_s = time_limit_s
        self._stages: set[tuple[bool, bool]] = set()
        self._written_at = 0.0

    def write(self, progress: Progress) -> None:
        stage = (progress.phase == "compiling", progress.cost is None)
        if stage not in self._stages or progress.elapsed_s >= self._written_at + LOG_EVERY_S:
            self._stages.add(stage)
            self._written_at = progress.elapsed_s
            print(_line(progress, self._time_limit_s), file=sys.stderr, flush=True)


def _line(progress: Progress, time_limit_s: float | None) -> str:
    if progress.phase == "compiling":
        return COMPILING
    limit = "" if time_limit_s is None else f" of {time_limit_s:g}"
    parts = [f"{progress.elapsed_s:.1f}{limit} s", progress.phase]
    if progress.cost is not None:
        parts += [f"cost {progress.cost:,.2f}", f"{progress.unserved} unserved"]
    if progress.iterations:
        parts.append(f"{progress.iterations:,} iterations")
    return "  ".join(parts)

"""Keeping Python's garbage collector from walking a large day's records again and again."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Collect seldom for a while. Of solves that overlap, the first one sets and resets that."""
    if not _ONE_AT_A_TIME.acquire(blocking=False):
        yield
        return
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], _OBJECTS_BETWEEN_COLLECTIONS), *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        _ONE_AT_A_TIME.release()

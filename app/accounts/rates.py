"""How fast one key may call: a token bucket for each, in this process."""

import threading
import time
from collections.abc import Callable

from app.core.errors import TooMany
from app.core.settings import get_settings


class RateLimiter:
    """Allows a burst, and then a steady rate. It holds one entry for each key in use."""

    def __init__(self, timer: Callable[[], float] = time.monotonic) -> None:
        self._timer = timer
        self._buckets: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def count(self, digest: str) -> None:
        """Count one request of a key, or refuse it."""
        settings = get_settings()
        rate, burst = settings.requests_per_second, settings.request_burst
        with self._lock:
            now = self._timer()
            tokens, then = self._buckets.get(digest, (burst, now))
            tokens = min(burst, tokens + (now - then) * rate)
            if tokens < 1:
                raise TooMany(
                    f"This key is past its limit of {rate:g} requests a second.",
                    retry_after_s=(1 - tokens) / rate,
                )
            self._buckets[digest] = (tokens - 1, now)

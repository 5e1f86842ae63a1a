"""Logs and counts each request, by its route's pattern: a path can hold a token or a name."""

import logging
import time
from http import HTTPMethod

from prometheus_client import Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

logger = logging.getLogger(__name__)

DURATIONS = Histogram(
    "daybefore_request_duration_seconds",
    "How long this process took to answer requests.",
    ["method", "route", "status"],
    buckets=(0.01, 0.05, 0.2, 1, 5, 30),
    registry=None,
)


class RequestLog:
    """Reads that succeed are logged at the level `debug`, since pages and probes poll."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        began, status = time.perf_counter(), 500

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self.app(scope, receive, note_status)
        finally:
            _record(scope, status, time.perf_counter() - began)


def _record(scope: Scope, status: int, duration_s: float) -> None:
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "OTHER"
    route = getattr(scope.get("route"), "path", "(no route)")
    DURATIONS.labels(method, route, status).observe(duration_s)
    level = logging.DEBUG if method in ("GET", "HEAD") and status < 400 else logging.INFO
    fields = {"method": method, "route": route, "status": status}
    fields["duration_ms"] = round(duration_s * 1000, 1)
    run_id = str(scope.get("path_params", {}).get("id", ""))
    if route.startswith("/v1/runs/") and run_id.isdecimal() and len(run_id) < 11:
        fields["run_id"] = int(run_id)
    logger.log(level, "%s %s %d", method, route, status, extra=fields)

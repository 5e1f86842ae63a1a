"""Limits that hold for every request, applied before any route or transaction begins."""

import re

from sqlalchemy.exc import SQLAlchemyError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.accounts.callers import authenticate, secret_of
from app.core.errors import Invalid, ServiceError, TooLarge
from app.core.json_scan import BYTES_PER_MATRIX_CELL, BYTES_PER_VALUE, scan_json
from app.core.problem_documents import as_service_error, problem_response
from app.core.settings import MEBIBYTE, get_settings

SMALL_BODY_BYTES = 64 * 1024
"""A larger body to the API is read only once its key is known to be good."""

_ROUTES_WITH_MATRICES = ("/v1/network", "/v1/studies")
_LOOKS_LIKE_JSON = re.compile(rb"(?:\xef\xbb\xbf)?\s*[\[{]\s*[\[{\"]")


class BodyLimits:
    """Reads each body whole, so that a slow sender holds no lock, and refuses a harmful one."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request = Request(scope, receive)
        try:
            if "\0" in scope["path"] or b"%00" in scope["query_string"]:
                raise Invalid("The address has a NUL character.")
            unread = [await _checked_body(request)]
        except ClientDisconnect:
            return None
        except (ServiceError, SQLAlchemyError) as error:
            return await problem_response(as_service_error(error))(scope, receive, send)

        async def replay() -> Message:
            return {"type": "http.request", "body": unread.pop()} if unread else await receive()

        return await self.app(scope, replay, send)


async def _checked_body(request: Request) -> bytes:
    settings = get_settings()
    if request.scope["path"].startswith(_ROUTES_WITH_MATRICES):
        limit, bytes_per_value = settings.max_network_bytes, BYTES_PER_MATRIX_CELL
    else:
        limit, bytes_per_value = settings.max_body_bytes, BYTES_PER_VALUE
    body = await _read(request, limit)
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if body and (media_type.endswith("json") or _LOOKS_LIKE_JSON.match(body)):
        await run_in_threadpool(scan_json, body, limit // bytes_per_value)
    elif media_type == "application/x-www-form-urlencoded" and b"%00" in body:
        raise Invalid("The form has a NUL character.")
    return body


async def _read(request: Request, limit: int) -> bytes:
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and float(declared) > limit:
        raise _too_large(limit)
    chunks, size, needs_key = [], 0, request.scope["path"].startswith("/v1/")
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise _too_large(limit)
        if needs_key and size > SMALL_BODY_BYTES:
            await run_in_threadpool(_require_key, request)
            needs_key = False
        chunks.append(chunk)
    return b"".join(chunks)


def _require_key(request: Request) -> None:
    with request.app.state.database.read() as session:
        authenticate(session, secret_of(request))


def _too_large(limit: int) -> TooLarge:
    return TooLarge(
        f"The body is past the limit of {limit:,} bytes ({limit / MEBIBYTE:.3g} MiB).",
        limit_bytes=limit,
    )

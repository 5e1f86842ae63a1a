"""Turns every kind of failure into an RFC 9457 problem document."""

import json
import logging
import math
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from pydantic import ConfigDict
from sqlalchemy import exc
from starlette.exceptions import HTTPException

from app.core.bodies import View
from app.core.errors import BadRequest, Conflict, Invalid, NotFound, ServiceError, Unavailable
from daybefore import InputError

MEDIA_TYPE = "application/problem+json"
FAULTS_IN_DETAIL = 5
MOST_FAULTS = 1000

logger = logging.getLogger(__name__)


class Cause(View):
    """One fault. That of a file also has its `row`, `column`, `cell` and `value`."""

    model_config = ConfigDict(extra="allow")

    detail: str
    """The place and the cause, as one sentence."""
    field: str | None = None
    """The field that is at fault."""


class ProblemDocument(View):
    """Why a request was refused, as in RFC 9457."""

    model_config = ConfigDict(extra="allow")

    type: str = "about:blank"
    """Always `about:blank`: the status tells the kind of refusal."""
    title: str
    """The status in words."""
    status: int
    """The HTTP status."""
    detail: str
    """What is wrong."""
    errors: list[Cause] = []
    """Each fault, where there can be several."""


RESPONSES: dict[int | str, dict[str, Any]] = {"4XX": {"description": "The request is refused."}}


def problem_response(error: ServiceError, headers: Mapping[str, str] | None = None) -> Response:
    """The response that tells a caller of this refusal."""
    headers = dict(headers or {})
    if error.status == HTTPStatus.UNAUTHORIZED:
        headers["WWW-Authenticate"] = "Bearer"
    if "retry_after_s" in error.extra:
        headers["Retry-After"] = str(math.ceil(error.extra["retry_after_s"]))
    document = {
        **jsonable_encoder(error.extra),
        "type": "about:blank",
        "title": HTTPStatus(error.status).phrase,
        "status": error.status,
        "detail": error.detail,
    }
    return Response(json.dumps(document), error.status, headers, MEDIA_TYPE)


def as_service_error(error: Exception) -> ServiceError:
    """What to tell a user of an exception. Of an unforeseen one, only the log learns more."""
    match error:
        case ServiceError():
            return error
        case InputError():
            return _invalid([{"detail": fault} for fault in error.faults])
        case RequestValidationError():
            return _from_validation(error.errors())
        case HTTPException():
            refusal = ServiceError(f"{str(error.detail).rstrip('.')}.")
            refusal.status = error.status_code
            return refusal
        case exc.IntegrityError():
            logger.warning("A write broke a constraint: %s", error.statement)
            return Conflict("Another change came first. Nothing was stored; try again.")
        case exc.OperationalError() | exc.InterfaceError() | exc.TimeoutError():
            logger.warning("The database failed: %s", getattr(error, "orig", error))
            return Unavailable("The database is down or busy. Try again.", retry_after_s=2)
    return ServiceError("The service failed. Its log has the cause.")


def install(application: FastAPI) -> None:
    """Answer every exception with a problem document."""

    async def answer(request: Request, error: Exception) -> Response:
        return problem_response(as_service_error(error), getattr(error, "headers", None))

    for kind in (
        ServiceError,
        InputError,
        RequestValidationError,
        HTTPException,
        exc.IntegrityError,
        exc.OperationalError,
        exc.InterfaceError,
        exc.TimeoutError,
        Exception,
    ):
        application.add_exception_handler(kind, answer)


def _from_validation(faults: Sequence[Any]) -> ServiceError:
    errors = []
    for fault in faults[:MOST_FAULTS]:
        where, *path = fault["loc"]
        if fault["type"] == "json_invalid":
            return BadRequest(f"The body is not JSON: {fault['ctx']['error']} at {path[0]}.")
        if where == "path" and fault["type"].startswith(("int_", "greater_", "less_")):
            return NotFound(f"Nothing has that {path[0]}.")
        field = ".".join(map(str, path)) or where
        message = fault["msg"].removeprefix("Value error, ").rstrip(".")
        if fault["type"] == "extra_forbidden":
            message = "there is no such field"
        elif not path and isinstance(fault.get("input"), bytes):
            message = "send it as JSON, with `Content-Type: application/json`"
        errors.append({"field": field, "detail": f"`{field}`: {message}."})
    return _invalid(errors)


def _invalid(errors: list[dict[str, str]]) -> Invalid:
    detail = " ".join(error["detail"] for error in errors[:FAULTS_IN_DETAIL])
    if len(errors) > FAULTS_IN_DETAIL:
        detail += f" `errors` lists {len(errors) - FAULTS_IN_DETAIL} more."
    return Invalid(detail, errors=errors)

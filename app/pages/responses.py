"""Pages as HTTP responses: their security headers, their cookies, and failures as pages."""

import logging
from collections.abc import Callable, Coroutine
from http import HTTPStatus
from typing import Any
from urllib.parse import quote, unquote, urlencode

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute

from app.core.bodies import download as download
from app.core.errors import NotFound, ServiceError, Unauthorized
from app.core.problem_documents import as_service_error, problem_response
from app.core.settings import load
from app.pages.settings import MapSettings
from app.pages.sign_ins import COOKIE, csrf_token
from app.pages.templating import templates

NOTICE_COOKIE = "daybefore_notice"

logger = logging.getLogger(__name__)


def render(request: Request, template: str, status: int = 200, /, **values: Any) -> Response:
    """A template as a response. It shows, once, the notice that a redirect left."""
    common = {
        "caller": getattr(request.state, "caller", None),
        "csrf": csrf_token(request.cookies.get(COOKIE, "")),
        "path": request.url.path,
        "notice": unquote(request.cookies.get(NOTICE_COOKIE, "")),
        "tiles": load(MapSettings).tiles(),
        "error": None,
    }
    response = HTMLResponse(templates.get_template(template).render(common | values), status)
    if common["notice"]:
        response.delete_cookie(NOTICE_COOKIE)
    return response


def redirect(path: str, notice: str = "") -> Response:
    """Go to another page, which says what has just been done."""
    response = RedirectResponse(path, HTTPStatus.SEE_OTHER)
    if notice:
        response.set_cookie(NOTICE_COOKIE, quote(notice[:300]), max_age=30, httponly=True)
    return response


class PageRoute(APIRoute):
    """A route that people read. It answers a failure with a page, not a problem document."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        answer = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            try:
                response = await answer(request)
            except Exception as error:
                response = _failure(request, error)
            response.headers.update(_security_headers())
            return response

        return guarded


def page_router() -> APIRouter:
    """A router for pages."""
    return APIRouter(route_class=PageRoute, include_in_schema=False)


async def unknown_address(request: Request, error: Exception) -> Response:
    """A page for a browser that has lost its way. Programs get their problem document."""
    if request.url.path.startswith("/v1") or "text/html" not in request.headers.get("accept", ""):
        return problem_response(as_service_error(error))
    response = _failure(request, NotFound("There is no page at this address."))
    response.headers.update(_security_headers())
    return response


def _failure(request: Request, error: Exception) -> Response:
    refusal = as_service_error(error)
    if isinstance(refusal, Unauthorized):
        here = f"{request.url.path}?{request.url.query}".removesuffix("?")
        back = {"then": here} if request.method == "GET" and here != "/" else {}
        return redirect(f"/sign-in?{urlencode(back)}".removesuffix("?"))
    if refusal.status == ServiceError.status:
        logger.error("A page failed.", exc_info=error)
    return render(request, "failure.html", refusal.status, error=refusal)


def _security_headers() -> dict[str, str]:
    images = f"'self' {load(MapSettings).tiles_origin()}".strip()
    return {
        "Content-Security-Policy": (
            f"default-src 'none'; script-src 'self'; style-src 'self'; img-src {images} data:; "
            "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
        ),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
        "Cache-Control": "no-store",
    }

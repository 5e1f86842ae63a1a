"""Signing in and out."""

import re

from fastapi import Request, Response

from app.core.dependencies import SessionDep
from app.core.errors import Unauthorized
from app.core.settings import load
from app.pages import sign_ins
from app.pages.responses import page_router, redirect, render
from app.pages.sign_ins import COOKIE, LIFETIME
from app.pages.viewers import CheckedForm
from app.schedules.settings import ScheduleSettings

_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")

router = page_router()


@router.get("/sign-in")
def ask_for_key(request: Request, then: str = "/") -> Response:
    """The form, with a cookie for its CSRF token to rest on."""
    cookie = request.cookies.get(COOKIE) or sign_ins.new_cookie()
    response = render(request, "sign_in.html", then=then, csrf=sign_ins.csrf_token(cookie))
    return _with_cookie(response, request, cookie)


@router.post("/sign-in")
def sign_in(request: Request, form: CheckedForm, session: SessionDep) -> Response:
    """Sign in, and go on to a page of this site."""
    then = form["then"] if _OWN_PATH.fullmatch(form["then"]) else "/"
    try:
        cookie = sign_ins.sign_in(session, form["key"])
    except Unauthorized as error:
        return render(request, "sign_in.html", error.status, then=then, error=error)
    sign_ins.sign_out(session, request.cookies[COOKIE])
    return _with_cookie(redirect(then), request, cookie)


@router.post("/sign-out")
def sign_out(request: Request, _: CheckedForm, session: SessionDep) -> Response:
    """End this browser's sign-in."""
    sign_ins.sign_out(session, request.cookies[COOKIE])
    return redirect("/sign-in", "You are signed out.")


def _with_cookie(response: Response, request: Request, cookie: str) -> Response:
    # Behind a proxy whose headers are not trusted, the request itself looks like plain HTTP.
    secure = request.url.scheme == "https" or load(ScheduleSettings).public_url.startswith("https:")
    lifetime_s = int(LIFETIME.total_seconds())
    response.set_cookie(COOKIE, cookie, max_age=lifetime_s, secure=secure, httponly=True)
    return response

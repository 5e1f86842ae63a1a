"""Who is looking at a page, and the form that they sent. No form is read without its CSRF token."""

import hmac
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from fastapi import Depends, Request, Response
from sqlalchemy.orm import Session
from starlette.datastructures import FormData, UploadFile

from app.accounts.callers import Caller
from app.accounts.tables import Role
from app.core import clock
from app.core.dependencies import SessionDep
from app.core.errors import Forbidden, Invalid, ServiceError
from app.core.problem_documents import as_service_error
from app.core.settings import get_settings, load
from app.network.store import find_network
from app.pages.money import shown_in
from app.pages.responses import render
from app.pages.sign_ins import COOKIE, csrf_token, signed_in
from app.schedules.settings import ScheduleSettings
from daybefore import InputError

MOST_FIELDS = 50_000


class Form:
    """What a browser posted."""

    def __init__(self, data: FormData) -> None:
        self._data = data
        self.texts = {name: text.strip() for name, text in data.items() if isinstance(text, str)}
        if any("\0" in text for text in self.texts.values()):
            raise Invalid("The form has a NUL character.")

    def __getitem__(self, name: str) -> str:
        return self.texts.get(name, "")

    def all(self, name: str) -> list[str]:
        """The values of the ticked boxes that share a name."""
        return [text for text in self._data.getlist(name) if isinstance(text, str)]

    def filled(self, *names: str) -> dict[str, str]:
        """Those of the named fields that are not blank."""
        return {name: self[name] for name in names if self[name]}

    def file(self, name: str) -> tuple[str, bytes] | None:
        """The name and content of a chosen file."""
        upload = self._data.get(name)
        if not isinstance(upload, UploadFile) or not upload.filename:
            return None
        return upload.filename, upload.file.read()


@dataclass
class Viewer:
    """A signed-in person's request for a page."""

    request: Request
    session: Session
    caller: Caller
    form: Form

    @cached_property
    def timezone(self) -> ZoneInfo:
        """The city's time zone."""
        network = find_network(self.session)
        return ZoneInfo(network.timezone if network else "UTC")

    @property
    def currency(self) -> str | None:
        """The code of the currency that costs are in."""
        network = find_network(self.session)
        return network.shown_currency() if network else None

    @property
    def site_url(self) -> str:
        """How a link that is handed to somebody else starts."""
        return (load(ScheduleSettings).public_url or str(self.request.base_url)).rstrip("/")

    def today(self) -> date:
        """The date in the city."""
        return clock.now().astimezone(self.timezone).date()

    def local(self, moment: datetime) -> str:
        """A moment by the city's clocks."""
        shown = moment.astimezone(self.timezone)
        return f"{shown:%a} {shown.day} {shown:%b %H:%M}"

    def show(self, template: str, error: ServiceError | None = None, /, **values: Any) -> Response:
        """A page, with the reason why its form was refused if it was."""
        status = error.status if error else 200
        with shown_in(self.currency):
            return render(self.request, template, status, error=error, local=self.local, **values)

    def attempt(
        self, change: Callable[[], Response], refused: Callable[[ServiceError], Response]
    ) -> Response:
        """Make a change. If it is refused, undo it and show the form again, with all as typed."""
        try:
            with self.session.begin_nested():
                return change()
        except (ServiceError, InputError) as error:
            return refused(as_service_error(error))


async def _form(request: Request) -> AsyncIterator[Form]:
    largest = get_settings().max_body_bytes
    async with request.form(max_fields=MOST_FIELDS, max_part_size=largest) as data:
        yield Form(data)


def _check_token(request: Request, form: Form) -> None:
    cookie = request.cookies.get(COOKIE, "")
    if not cookie or not hmac.compare_digest(form["csrf"].encode(), csrf_token(cookie).encode()):
        raise Forbidden("This form is out of date. Go back, reload the page, and send it again.")


async def _checked_form(request: Request, form: Annotated[Form, Depends(_form)]) -> Form:
    _check_token(request, form)
    return form


def _viewer_with(*roles: Role) -> Callable[..., Viewer]:
    def viewer(
        request: Request, form: Annotated[Form, Depends(_form)], session: SessionDep
    ) -> Viewer:
        caller = request.state.caller = signed_in(session, request.cookies.get(COOKIE, ""))
        caller.require(*roles)
        if request.method == "POST":
            _check_token(request, form)
        return Viewer(request, session, caller, form)

    return viewer


CheckedForm = Annotated[Form, Depends(_checked_form)]
AnyViewer = Annotated[Viewer, Depends(_viewer_with("dispatcher", "carrier", "customer"))]
SenderViewer = Annotated[Viewer, Depends(_viewer_with("dispatcher", "carrier"))]
DispatcherViewer = Annotated[Viewer, Depends(_viewer_with("dispatcher"))]

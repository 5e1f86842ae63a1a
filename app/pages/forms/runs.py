"""The forms that start a run."""

from typing import Any

from app.pages.forms.notation import NUMBER, SHARE, WHOLE
from app.pages.viewers import Form
from app.runs.schemas import RunRequest
from daybefore import InputError
from daybefore._for_service.formats import validate

_NUMBERS = {"time_limit_s": NUMBER, "seed": WHOLE, "on_time": SHARE}


def run_request(form: Form) -> RunRequest:
    """What a form asks for. One that names a run to start from also holds the pins."""
    request: dict[str, Any] = form.filled("method", "start_from", "timetable_from")
    try:
        request |= {
            name: _NUMBERS[name].read(text) for name, text in form.filled(*_NUMBERS).items()
        }
    except ValueError as error:
        raise InputError([f"{error}."]) from None
    if form["start_from"]:
        request["pins"] = _pins(form)
    return validate(RunRequest, request)


def _pins(form: Form) -> dict[str, Any]:
    """`static/js/plan/pins.js` names each pin's field `KIND:ID`."""

    def of_kind(prefix: str) -> dict[str, str]:
        named = (name for name in form.texts if name.startswith(prefix))
        return {name.removeprefix(prefix): form[name] for name in named}

    return {
        "vehicle": of_kind("vehicle:"),
        "satellite": of_kind("satellite:"),
        "days": list(of_kind("day:")),
        "timetable": bool(form["timetable"]),
        "promises": bool(form["promises"]),
    }

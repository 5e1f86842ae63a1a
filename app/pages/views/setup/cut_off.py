"""Turning the nightly cycle on and off."""

from fastapi import Response

from app.core.errors import ServiceError
from app.cut_off.calendar import CutOff, clear_cut_off, find_cut_off, save_cut_off
from app.network.typed_times import WEEKDAYS
from app.pages.forms.fields import Field, Section, edited, texts_of
from app.pages.forms.notation import MINUTES, NAMES, NUMBER, SHARE, SWITCH, WHOLE
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from daybefore._for_service.formats import validate

_DATES = "such as 2027-12-25, 2027-12-26"
_SECTIONS = [
    Section(
        "Each working day",
        [
            Field("time", "Cut-off", blank="such as 18:00"),
            Field("time_limit_s", "Plan for, min", MINUTES),
            Field("working_days", "Working days", NAMES, ", ".join(WEEKDAYS[:5]), width="wide"),
            Field("holidays", "Holidays", NAMES, _DATES, width="wide"),
            Field("extra_days", "Extra working days", NAMES, _DATES, width="wide"),
            Field("carry_over", "Move unserved orders to the next day", SWITCH, width="whole"),
        ],
        "At the cut-off, a run plans the next working day. What comes in after it is late.",
    ),
    Section(
        "Publish by itself",
        [
            Field("publish.max_unserved", "Most orders unserved", WHOLE),
            Field("publish.max_cost", "Highest cost", NUMBER),
            Field("publish.min_on_time", "Least on time, %", SHARE),
        ],
        "The run publishes itself within these limits. With all blank, it waits for you.",
    ),
]

router = page_router()


@router.get("/cut-off")
def show_cut_off(viewer: DispatcherViewer) -> Response:
    """The setting as it stands."""
    return _page(viewer)


@router.post("/cut-off")
def change_cut_off(viewer: DispatcherViewer) -> Response:
    """Save the setting, or turn the cycle off."""
    if viewer.form["off"]:
        clear_cut_off(viewer.session, viewer.caller.actor)
        return redirect("/cut-off", "The nightly cycle is off.")

    def save() -> Response:
        setting = edited(_SECTIONS, _stored(viewer), viewer.form.texts)
        if not viewer.form.filled(
            "publish.max_unserved", "publish.max_cost", "publish.min_on_time"
        ):
            setting.pop("publish", None)
        else:
            setting["publish"] = {"max_unserved": None} | setting["publish"]
        save_cut_off(viewer.session, validate(CutOff, setting), viewer.caller.actor)
        return redirect("/cut-off", "The nightly cycle is on.")

    return viewer.attempt(save, lambda error: _page(viewer, error))


def _stored(viewer: Viewer) -> dict[str, object]:
    cut_off = find_cut_off(viewer.session) or CutOff(time="18:00", time_limit_s=600)
    return {name: value for name, value in cut_off.model_dump(mode="json").items() if value != []}


def _page(viewer: Viewer, error: ServiceError | None = None) -> Response:
    typed = viewer.form.texts if error else texts_of(_SECTIONS, _stored(viewer))
    is_on = find_cut_off(viewer.session) is not None
    return viewer.show("network/cut_off.html", error, sections=_SECTIONS, typed=typed, is_on=is_on)

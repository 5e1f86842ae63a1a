"""How punctual the network's plans should be, and how much its times vary."""

from fastapi import Response

from app.core.errors import ServiceError
from app.network.store import hold_network, load_network, save_network
from app.pages.forms.fields import Field, Section, edited, faults_by_label, texts_of
from app.pages.forms.notation import PERCENT, SHARE
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from daybefore._for_service.formats import problem

_USUAL = {name: PERCENT.write(spread) for name, spread in problem.Delays()}
_SECTIONS = [
    Section(
        "Your aim",
        [Field("on_time", "Stops on time, %", SHARE, "none: the cheapest plan", width="wide")],
        "At 98, about 2 stops in 100 start after their window, taking good days with bad."
        " Plans keep time in hand for that, and cost more. No order is left out to reach it.",
    ),
    Section(
        "How much times vary",
        [
            Field("delays.drive", "One drive, %", PERCENT, _USUAL["drive"]),
            Field("delays.work", "One stop or loading, %", PERCENT, _USUAL["work"]),
            Field("delays.pace", "A rider's whole day, %", PERCENT, _USUAL["pace"]),
        ],
        "At 20, a drive of 10 minutes takes from 8 to 12 on about two days in three."
        " Leave these blank to use the usual figures.",
    ),
]

router = page_router()


@router.get("/on-time")
def show_punctuality(viewer: DispatcherViewer) -> Response:
    """The aim and the spreads as they stand."""
    return _page(viewer)


@router.post("/on-time")
def save_punctuality(viewer: DispatcherViewer) -> Response:
    """Change them, for the runs that start from now on."""

    def save() -> Response:
        hold_network(viewer.session)
        document = edited(_SECTIONS, load_network(viewer.session).document(), viewer.form.texts)
        with faults_by_label(_SECTIONS):
            save_network(viewer.session, document, viewer.caller.actor)
        return redirect("/on-time", "Saved. It holds for the runs that start from now on.")

    return viewer.attempt(save, lambda error: _page(viewer, error))


def _page(viewer: Viewer, error: ServiceError | None = None) -> Response:
    stored = texts_of(_SECTIONS, load_network(viewer.session).document())
    typed = viewer.form.texts if error else stored
    return viewer.show("network/punctuality.html", error, sections=_SECTIONS, typed=typed)

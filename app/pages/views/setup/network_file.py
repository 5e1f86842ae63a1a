"""Loading a whole network from a file. A problem file brings its demands along."""

from datetime import date
from typing import Any

from fastapi import Response
from pydantic import BaseModel

from app.core.dependencies import Date
from app.core.errors import Invalid, ServiceError
from app.demands.submit import Submission, submit_demands
from app.network.store import find_network, save_network
from app.pages.content.days import next_day
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from app.pages.words import counted
from daybefore._for_service.formats import parse_json, validate

router = page_router()


class _Target(BaseModel):
    day: Date


@router.get("/network-file")
def ask_for_file(viewer: DispatcherViewer) -> Response:
    """The form for a file."""
    return _page(viewer)


@router.post("/network-file")
def load_file(viewer: DispatcherViewer) -> Response:
    """Replace the network, and with a problem file one day's demands too."""

    def load() -> Response:
        document = _document(viewer)
        demands = document.pop("demands", None)
        save_network(viewer.session, document, viewer.caller.actor)
        day = validate(_Target, viewer.form.filled("day")).day
        if not demands:
            return redirect(f"/days/{day}/demands", "The network is loaded. Next, add its orders.")
        return _load_demands(viewer, day, demands)

    return viewer.attempt(load, lambda error: _page(viewer, error))


def _document(viewer: Viewer) -> dict[str, Any]:
    name, content = viewer.form.file("file") or ("", b"")
    document = parse_json(content, name) if name else None
    if not isinstance(document, dict):
        raise Invalid("Choose a network file or a problem file. Either holds one JSON object.")
    return {"timezone": viewer.form["timezone"]} | document


def _load_demands(viewer: Viewer, day: date, demands: object) -> Response:
    if not isinstance(demands, list):
        raise Invalid("The file's `demands` must be a list.")
    submit_demands(viewer.session, Submission(day, None, by_dispatcher=True), demands)
    return redirect(f"/days/{day}", f"The network and {counted(len(demands), 'order')} are loaded.")


def _page(viewer: Viewer, error: ServiceError | None = None) -> Response:
    day = next_day(viewer, empty=True)
    return viewer.show(
        "network/file.html",
        error,
        empty_day=day,
        has_network=find_network(viewer.session) is not None,
        typed={"day": day.isoformat(), "timezone": viewer.timezone.key} | viewer.form.texts,
    )

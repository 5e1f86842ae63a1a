"""Where phones send their marks, and what lets a sheet open with no signal."""

from typing import Annotated

from fastapi import Body, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel

from app.core.dependencies import Date, SessionDep
from app.core.errors import Conflict
from app.outcomes.published import publication_in_force, published_part
from app.outcomes.taps import Tap, store_taps
from app.pages.assets import STATIC
from app.pages.content.marking import Marking, marking_of
from app.pages.content.sheet_links import linked_sheet
from app.pages.responses import page_router, render

MOST_TAPS = 200

router = page_router()


class Receipt(BaseModel):
    """The answer to some taps. The phone may now forget them all."""

    refused: dict[int, str]
    marking: Marking


@router.post("/sheets/{token}/marks")
def take_marks(
    token: str,
    taps: Annotated[list[Tap], Body(max_length=MOST_TAPS)],
    session: SessionDep,
    day: Date | None = None,
) -> Receipt:
    """Store what was marked on a sheet. With no taps, it only tells how the sheet stands."""
    sheet = linked_sheet(session, token, day)
    if sheet.kind != "vehicle" or day not in (None, sheet.day):
        raise Conflict("This link takes no marks for that day.")
    refused = store_taps(session, sheet.day, sheet.name, taps) if taps else {}
    part = published_part(session, publication_in_force(session, sheet.day), "vehicle", sheet.name)
    marking = marking_of(session, part, sheet.name)
    return Receipt(refused=refused, marking=marking)


@router.get("/offline-sheet")
def show_offline_sheet(request: Request) -> Response:
    """An empty sheet. With no signal, a phone fills it from its own copy."""
    return render(request, "sheets/offline.html")


@router.get("/offline-sheet.js")
def send_service_worker() -> Response:
    """A service worker can serve only addresses below its own, so it cannot lie in /static."""
    return FileResponse(STATIC / "js/sheet/service-worker.js", media_type="text/javascript")

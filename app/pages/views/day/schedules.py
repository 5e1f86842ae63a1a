"""The published schedule as each role may see it, and one delivery's tracking page."""

from fastapi import Request, Response

from app.core.dependencies import Day, SessionDep
from app.core.paging import PagingDep
from app.outcomes.tracking import track_on_the_street
from app.pages.responses import download, page_router, render
from app.pages.viewers import AnyViewer
from app.schedules.exports import Format, export
from app.schedules.reading import read_schedule

router = page_router()


@router.get("/days/{date}/schedule")
def show_schedule(viewer: AnyViewer, date: Day, paging: PagingDep) -> Response:
    """The deliveries that the viewer may see."""
    schedule = read_schedule(viewer.session, viewer.caller, date, paging, base_url=viewer.site_url)
    return viewer.show("day/schedule.html", day=date, schedule=schedule)


@router.get("/days/{date}/schedule.{format}")
def download_schedule(viewer: AnyViewer, date: Day, format: Format) -> Response:
    """The same deliveries as a file."""
    file = export(viewer.session, viewer.caller, date, format, None, viewer.site_url)
    return download(file.content, file.media_type, file.filename)


@router.get("/track/{token}")
def show_tracking(request: Request, token: str, session: SessionDep) -> Response:
    """One demand's promised window. The token stands in for a key."""
    return render(request, "tracking.html", tracking=track_on_the_street(session, token))

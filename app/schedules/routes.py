"""Routes that publish a schedule, and read it."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from app.accounts.callers import DISPATCHERS_ONLY, AnyCaller, Dispatcher, Secret
from app.core.bodies import download
from app.core.dependencies import LARGEST_ID, Day, RowId, SessionDep
from app.core.paging import Page, PagingDep
from app.freezing.stale import staleness
from app.runs.reading import get_run
from app.schedules.exports import MEDIA_TYPES, Format, export
from app.schedules.publishing import publications, publish
from app.schedules.rush import schedule_json
from app.schedules.views import PublicationView, Schedule

router = APIRouter(prefix="/v1", tags=["Schedules"])

Version = Annotated[
    int | None, Query(ge=1, le=LARGEST_ID, description="By default, the version in force.")
]


class Published(PublicationView):
    """The version that a run has just become."""

    stale: list[str]
    """How a problem frozen now would differ from the run's. If it would, plan again."""


@router.post("/runs/{id}/publish")
def publish_run(id: RowId, caller: Dispatcher, session: SessionDep) -> Published:
    """Make this run's plan the schedule of its day. An earlier run can be published again."""
    publication = PublicationView.model_validate(publish(session, id, caller.actor))
    return Published(**dict(publication), stale=staleness(session, get_run(session, id)).sentences)


@router.get("/days/{date}/publications", dependencies=[DISPATCHERS_ONLY])
def list_publications(date: Day, paging: PagingDep, session: SessionDep) -> Page[PublicationView]:
    """Who published which run, and when. The first item is in force."""
    return paging.slice([PublicationView.model_validate(p) for p in publications(session, date)])


@router.get("/days/{date}/schedule", response_model=Schedule)
async def get_schedule(
    date: Day,
    secret: Secret,
    paging: PagingDep,
    request: Request,
    version: Version = None,
) -> Response:
    """The published deliveries that the caller may see.

    Ask for later pages with the first page's `version`, so that a new publication cannot
    come between them.
    """
    # This is the busiest route. The usual dependencies would each go to a thread and back,
    # which costs more than the query does.
    database, base_url = request.app.state.database, str(request.base_url)
    content = await schedule_json(database, secret, date, paging, version, base_url)
    return Response(content, media_type="application/json")


@router.get(
    "/days/{date}/schedule.{format}",
    response_class=Response,
    responses={200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}},
)
def export_schedule(
    date: Day,
    format: Annotated[Format, Path(description="The kind of file.", examples=["csv"])],
    caller: AnyCaller,
    request: Request,
    session: SessionDep,
    version: Version = None,
) -> Response:
    """The caller's whole schedule as a file: CSV, a workbook, GeoJSON or iCalendar."""
    file = export(session, caller, date, format, version, str(request.base_url))
    return download(file.content, file.media_type, file.filename)

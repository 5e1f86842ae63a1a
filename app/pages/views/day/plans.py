"""A run's plan: on the map and the timeline, as a file, and beside another."""

import zlib
from typing import Annotated, Any

from fastapi import Query, Request, Response

from app.core.dependencies import LARGEST_ID, RowId
from app.core.paging import Paging, PagingDep
from app.dispatch.changes import list_changes
from app.pages.assets import PLAN_MODULES
from app.pages.content.maps import route_map
from app.pages.money import shown_in
from app.pages.report import report_html
from app.pages.responses import download, page_router
from app.pages.stored_views import compressed_drawing, view_of
from app.pages.viewers import DispatcherViewer, Viewer
from app.runs.reading import get_run, list_runs, load_plan, load_problem
from app.schedules.publishing import published_run_id
from app.streets.shapes import read_shapes

OtherRun = Annotated[int | None, Query(ge=1, le=LARGEST_ID)]

router = page_router()


@router.get("/runs/{run_id}/plan")
def show_plan(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """The plan view."""
    session = viewer.session
    run, view = get_run(session, run_id), view_of(session, run_id)
    published = run.day and published_run_id(session, run.day)
    return viewer.show(
        "plan/page.html", run=run, published=published, modules=PLAN_MODULES, view=view
    )


@router.get("/runs/{run_id}/drawing")
def send_drawing(viewer: DispatcherViewer, run_id: RowId, request: Request) -> Response:
    """What the scripts of a large plan's view draw. It is tens of megabytes, uncompressed."""
    drawing = compressed_drawing(viewer.session, run_id)
    if "deflate" not in request.headers.get("accept-encoding", ""):
        return Response(zlib.decompress(drawing), media_type="application/json")
    return Response(drawing, media_type="application/json", headers={"Content-Encoding": "deflate"})


@router.get("/runs/{run_id}/report")
def download_report(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """The plan view as one file."""
    plan = load_plan(viewer.session, run_id)
    problem, shapes = load_problem(viewer.session, run_id), read_shapes(viewer.session, run_id)
    with shown_in(viewer.currency):
        report = report_html(problem, plan, shapes)
    return download(report, "text/html", f"plan-{run_id}.html")


@router.get("/runs/{run_id}/compare")
def compare(
    viewer: DispatcherViewer, run_id: RowId, paging: PagingDep, against: OtherRun = None
) -> Response:
    """Two runs of one day side by side, and every demand that they treat differently."""
    session = viewer.session
    changes = list_changes(session, run_id, against)
    day = get_run(session, run_id).day
    return viewer.show(
        "run/compare.html",
        day=day,
        changes=changes,
        listed=paging.slice(changes.items),
        sides=[_side(viewer, changes.against), _side(viewer, run_id)],
        others=list_runs(session, Paging(), day, "succeeded").items,
        published=day and published_run_id(session, day),
    )


def _side(viewer: Viewer, run_id: int) -> dict[str, Any]:
    problem, plan = load_problem(viewer.session, run_id), load_plan(viewer.session, run_id)
    return {"run": get_run(viewer.session, run_id), "map": route_map(problem, plan)}

"""Sheets for drivers and satellites: for the dispatcher to print, and as links for phones."""

import secrets
from collections.abc import Sequence

from fastapi import Request, Response
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core.database import insert
from app.core.dependencies import Date, RowId, SessionDep
from app.core.errors import Conflict
from app.outcomes.published import publication_in_force, published_part
from app.pages.content.doorsteps import Doorsteps
from app.pages.content.marking import marking_of
from app.pages.content.sheet_links import linked_sheet, rider_day
from app.pages.content.sheets import Sheets
from app.pages.responses import page_router, redirect, render
from app.pages.tables import SheetLink
from app.pages.viewers import DispatcherViewer
from app.roster.links import link_tokens
from app.runs.excerpt_tables import SheetKind
from app.runs.excerpts import load_for_sheet
from app.runs.reading import get_run, load_plan, load_problem
from app.schedules.publishing import current_publication, published_run_id

router = page_router()


@router.get("/runs/{run_id}/sheets")
def show_sheets(
    viewer: DispatcherViewer,
    run_id: RowId,
    vehicle: str | None = None,
    satellite: str | None = None,
    every: bool = False,
) -> Response:
    """The list of a plan's sheets, or one of them, or all of them for the printer."""
    session = viewer.session
    asked: list[tuple[SheetKind, str | None]] = [("vehicle", vehicle), ("satellite", satellite)]
    names = [] if every else [(kind, name) for kind, name in asked if name]
    run, sheets = get_run(session, run_id), _sheets_of(session, run_id, names)
    publication = current_publication(session, run.day) if run.day else None
    version = publication.version if publication and publication.run_id == run_id else None
    values = {"run": run, "plan": sheets, "version": version, "rider": None}
    if names := sheets.names() if every else names:
        return viewer.show("sheets/page.html", sheets=[sheets.sheet(*of) for of in names], **values)
    rows = session.scalars(select(SheetLink).filter_by(day=run.day))
    links = {
        (row.kind, row.name): f"{viewer.site_url}/sheets/{row.token}" for row in rows if version
    }
    named = {entry.id for entry in sheets.problem.roster}
    lasting = named & link_tokens(session).keys()
    return viewer.show("sheets/list.html", links=links, named=named, lasting=lasting, **values)


@router.post("/runs/{run_id}/sheets")
def share_sheets(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """Give each sheet of the published plan a link, or withdraw the day's links."""
    session = viewer.session
    day = get_run(session, run_id).day
    if day is None or published_run_id(session, day) != run_id:
        raise Conflict("Links show the published plan. Publish this run first.")
    action = "sheets.unlink" if viewer.form["withdraw"] else "sheets.link"
    record(session, viewer.caller.actor, action, str(day), run=run_id)
    if viewer.form["withdraw"]:
        session.execute(delete(SheetLink).filter_by(day=day))
        return redirect(f"/runs/{run_id}/sheets", "The links no longer work.")
    for kind, name in _sheets_of(session, run_id).names():
        link = {"token": secrets.token_hex(16), "day": day, "kind": kind, "name": name}
        session.execute(insert(session, SheetLink).values(link).on_conflict_do_nothing())
    return redirect(f"/runs/{run_id}/sheets", "Each sheet has its link.")


@router.get("/sheets/{token}")
def show_shared_sheet(
    request: Request, token: str, session: SessionDep, day: Date | None = None
) -> Response:
    """One sheet of whichever plan is published for its day. The token stands in for a key."""
    rider = rider_day(session, token, day)
    if rider and not rider.has_round:
        return render(request, "sheets/page.html", sheets=[], run=None, plan=None, rider=rider)
    link = linked_sheet(session, token, rider.day if rider else None)
    published = published_part(
        session, publication_in_force(session, link.day), link.kind, link.name
    )
    doorsteps = Doorsteps(session, link.day, published.problem, by_link=True)
    sheets = Sheets(published.problem, published.plan, doorsteps)
    values: dict[str, object] = {"plan": sheets, "version": published.version, "rider": rider}
    if link.kind == "vehicle":
        values["marking"] = marking_of(session, published, link.name).model_dump(mode="json")
    shown = [sheets.sheet(link.kind, link.name)]
    return render(request, "sheets/page.html", sheets=shown, run=None, **values)


def _sheets_of(
    session: Session, run_id: int, names: Sequence[tuple[SheetKind, str]] = ()
) -> Sheets:
    """The dispatcher's sheets: at least those that are named, or else all."""
    if len(names) == 1:
        problem, plan = load_for_sheet(session, run_id, *names[0])
    else:
        plan, problem = load_plan(session, run_id), load_problem(session, run_id)
    doorsteps = Doorsteps(session, get_run(session, run_id).day, problem, by_link=False)
    return Sheets(problem, plan, doorsteps)

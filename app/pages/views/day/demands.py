"""A day's demands: listing them, withdrawing one, and sending a spreadsheet."""

import base64
from collections import defaultdict
from datetime import date
from typing import Any, Literal

from fastapi import Response

from app.core.dependencies import Day
from app.core.errors import Invalid, ServiceError
from app.core.paging import Paging, PagingDep
from app.cut_off.calendar import cut_off_moment, is_closed
from app.demands.queries import list_demands
from app.demands.schemas import Fault, Receipt
from app.demands.submit import Submission, withdraw_demand
from app.network.store import find_network, load_network
from app.pages.content.maps import Marker, site_map
from app.pages.responses import download, page_router, redirect
from app.pages.viewers import SenderViewer, Viewer
from app.pages.words import counted
from app.schedules.exports import MEDIA_TYPES
from app.uploads.templates import csv_template, xlsx_template
from app.uploads.upload import upload_demands
from daybefore._for_service.formats import Location

MOST_ROWS_SHOWN = 200

router = page_router()


@router.get("/days/{date}/demands")
def show_demands(viewer: SenderViewer, date: Day, paging: PagingDep, carrier: str = "") -> Response:
    """What has been sent, and the place to drop a file."""
    return _demands_page(viewer, date, paging, carrier)


@router.post("/days/{date}/demands")
def upload(viewer: SenderViewer, date: Day) -> Response:
    """Show what a file holds. Store it when it comes again, confirmed."""
    form = viewer.form

    def read() -> Response:
        name, content = form.file("file") or (form["name"], _decoded(form["content"]))
        confirmed = bool(form["confirm"])
        submission = Submission(
            date,
            viewer.caller.carrier or form["carrier"] or None,
            by_dispatcher=viewer.caller.role == "dispatcher",
            dry_run=not confirmed,
            replace=bool(form["replace"]),
        )
        receipt = upload_demands(
            viewer.session,
            submission,
            content,
            charset=form["charset"] or None,
            sheet=form["sheet"] or None,
        )
        if confirmed:
            return redirect(_after_sending(viewer, date), _summary(receipt))
        return _preview(viewer, date, name, content, receipt)

    return viewer.attempt(read, lambda error: _demands_page(viewer, date, Paging(), "", error))


@router.post("/days/{date}/demands/withdraw")
def withdraw(viewer: SenderViewer, date: Day) -> Response:
    """Take one demand out of the day."""
    carrier, name = viewer.caller.carrier or viewer.form["carrier"], viewer.form["demand"]
    by_dispatcher = viewer.caller.role == "dispatcher"
    receipt = withdraw_demand(viewer.session, date, carrier, name, by_dispatcher=by_dispatcher)
    outcome = "is withdrawn once the dispatcher accepts that" if receipt.late else "is withdrawn"
    return redirect(f"/days/{date}/demands", f"{name} {outcome}.")


@router.get("/templates/demands.{format}")
def download_template(viewer: SenderViewer, format: Literal["csv", "xlsx"]) -> Response:
    """A spreadsheet with this network's columns."""
    build = csv_template if format == "csv" else xlsx_template
    return download(build(load_network(viewer.session)), MEDIA_TYPES[format], f"demands.{format}")


def _demands_page(
    viewer: Viewer, day: date, paging: Paging, carrier: str, error: ServiceError | None = None
) -> Response:
    session, whose = viewer.session, viewer.caller.carrier or carrier or None
    return viewer.show(
        "day/demands.html",
        error,
        day=day,
        has_network=find_network(session) is not None,
        cut_off=cut_off_moment(session, day),
        is_closed=is_closed(session, day),
        carrier=carrier,
        demands=list_demands(session, day, paging, whose),
        typed=viewer.form.texts,
    )


def _preview(viewer: Viewer, day: date, name: str, content: bytes, receipt: Receipt) -> Response:
    located = [each for each in receipt.demands if each.location]
    good = [Marker(each.id, Location.model_validate(each.location)) for each in located]
    return viewer.show(
        "day/preview.html",
        day=day,
        name=name,
        content=base64.b64encode(content).decode(),
        typed=viewer.form.texts,
        receipt=receipt,
        map=site_map(load_network(viewer.session), good),
        **_marked_rows(receipt),
    )


def _marked_rows(receipt: Receipt) -> dict[str, Any]:
    """The file's bad rows with their faults, or its first rows where none is bad."""
    faults: dict[int | None, list[Fault]] = defaultdict(list)
    for fault in receipt.errors:
        faults[fault.row].append(fault)
    rows = receipt.table.rows if receipt.table else []
    rows = [row for row in rows if row.row in faults] or rows
    shown = [(row, faults.pop(row.row, [])) for row in rows[:MOST_ROWS_SHOWN]]
    others = [fault for unshown in faults.values() for fault in unshown]
    return {"rows": shown, "row_count": len(rows), "other_faults": others}


def _decoded(content: str) -> bytes:
    try:
        return base64.b64decode(content, validate=True)
    except ValueError:
        raise Invalid("The file did not arrive whole. Choose it again.") from None


def _after_sending(viewer: Viewer, day: date) -> str:
    return f"/days/{day}" if viewer.caller.role == "dispatcher" else f"/days/{day}/demands"


def _summary(receipt: Receipt) -> str:
    sent = counted(receipt.created + receipt.changed + receipt.unchanged, "demand")
    withdrawn = f", and {receipt.withdrawn:,} withdrawn" if receipt.withdrawn else ""
    late = f" {receipt.late:,} came late, for the dispatcher to accept." if receipt.late else ""
    return f"Sent {sent}{withdrawn}.{late}"

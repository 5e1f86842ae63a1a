"""Who pays what, as a page and a file."""

from datetime import date
from typing import Annotated

from fastapi import Query, Response

from app.core.dependencies import Date
from app.pages.responses import download, page_router
from app.pages.viewers import SenderViewer, Viewer
from app.reports.carriers import carrier_report, report_csv
from app.reports.schemas import CarrierReport

router = page_router()

First = Annotated[Date | None, Query(alias="from")]
Last = Annotated[Date | None, Query(alias="to")]


@router.get("/reports/carriers")
def show_report(viewer: SenderViewer, first: First = None, last: Last = None) -> Response:
    """Each carrier's share, or a carrier's own."""
    return viewer.show("reports/carriers.html", report=_report(viewer, first, last))


@router.get("/reports/carriers.csv")
def download_report(viewer: SenderViewer, first: First = None, last: Last = None) -> Response:
    """The same as a file."""
    report = _report(viewer, first, last)
    name = f"carriers-{report.first_day}-to-{report.last_day}.csv"
    return download(report_csv(report), "text/csv", name)


def _report(viewer: Viewer, first: date | None, last: date | None) -> CarrierReport:
    """By default, of the month so far."""
    last = last or viewer.today()
    return carrier_report(viewer.session, viewer.caller, first or last.replace(day=1), last)

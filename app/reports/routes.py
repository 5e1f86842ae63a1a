"""Routes that say who pays what."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.accounts.callers import CarrierOrDispatcher
from app.core.bodies import download
from app.core.dependencies import Date, SessionDep
from app.reports.carriers import carrier_report, report_csv
from app.reports.schemas import CarrierReport

router = APIRouter(prefix="/v1/reports", tags=["Reports"])

First = Annotated[Date, Query(alias="from", description="The first day.", examples=["2027-03-01"])]
Last = Annotated[Date, Query(alias="to", description="The last day.", examples=["2027-03-31"])]


@router.get("/carriers")
def get_carrier_report(
    first: First, last: Last, caller: CarrierOrDispatcher, session: SessionDep
) -> CarrierReport:
    """Each carrier's orders, outcomes and share of the published plans of a range of days."""
    return carrier_report(session, caller, first, last)


@router.get(
    "/carriers.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}}
)
def export_carrier_report(
    first: First, last: Last, caller: CarrierOrDispatcher, session: SessionDep
) -> Response:
    """The same report as CSV, with a row for each carrier."""
    table = report_csv(carrier_report(session, caller, first, last))
    return download(table, "text/csv", f"carriers-{first}-to-{last}.csv")

"""The routes that take batches, as JSON, CSV or a workbook, and those that help to make files."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.accounts.callers import CarrierOrDispatcher
from app.core.bodies import download
from app.core.dependencies import Day, SessionDep
from app.core.described import described_body
from app.core.errors import NotFound
from app.demands import examples
from app.demands.customers import check_customers, store_customers
from app.demands.schemas import NewCustomer, NewDemand, Receipt, ShortLabel
from app.demands.submit import Submission, submit_demands
from app.demands.whose import Whose
from app.network.store import load_network
from app.schedules.spreadsheets import XLSX
from app.uploads.sent import SentBatch
from app.uploads.table.headers import HeaderReader
from app.uploads.table.mapping import Mapping, delete_mapping, find_mapping, store_mapping
from app.uploads.templates import csv_template, xlsx_template
from app.uploads.upload import upload_customers, upload_demands

router = APIRouter(prefix="/v1", tags=["Demands"])

SheetName = Annotated[ShortLabel | None, Query(description="Where a workbook has several.")]


def _batch_body(model: Any, example: object, csv_example: str) -> dict[str, Any]:
    """A form is left to the docstrings: beside it, generated clients cannot send a JSON list."""
    binary = {"type": "string", "format": "binary"}
    files = {
        "text/csv": {"schema": {"type": "string"}, "example": csv_example},
        XLSX: {"schema": binary},
    }
    return described_body(list[model], [example], **files)


@router.post(
    "/days/{date}/demands",
    openapi_extra=_batch_body(NewDemand, examples.DEMAND, examples.DEMANDS_CSV),
)
def send_demands(
    date: Day,
    caller: CarrierOrDispatcher,
    carrier: Whose,
    sent: SentBatch,
    session: SessionDep,
    dry_run: Annotated[bool, Query(description="Store nothing, and show what was read.")] = False,
    replace: Annotated[bool, Query(description="Withdraw what the batch leaves out.")] = False,
    sheet: SheetName = None,
) -> Receipt:
    """Send demands for a day, whole or not at all. One whose id is known is replaced.

    A CSV file or a workbook may be the body, or the one file of a `multipart/form-data` form.
    """
    submission = Submission(date, carrier, caller.role == "dispatcher", dry_run, replace)
    if sent.items is not None:
        return submit_demands(session, submission, sent.items)
    return upload_demands(session, submission, sent.content, charset=sent.charset, sheet=sheet)


@router.post(
    "/customers", openapi_extra=_batch_body(NewCustomer, examples.CUSTOMER, examples.CUSTOMERS_CSV)
)
def send_customers(
    carrier: Whose, sent: SentBatch, session: SessionDep, sheet: SheetName = None
) -> Receipt:
    """Add or replace many entries of the directory, whole or not at all.

    A CSV file or a workbook may be the body, or the one file of a `multipart/form-data` form.
    """
    if sent.items is not None:
        return store_customers(session, check_customers(session, carrier, sent.items))
    return upload_customers(session, carrier, sent.content, charset=sent.charset, sheet=sheet)


@router.get("/upload-mapping")
def get_upload_mapping(carrier: Whose, session: SessionDep) -> Mapping:
    """How the carrier's files are read."""
    mapping = find_mapping(session, carrier)
    if mapping is None:
        raise NotFound("No mapping is saved, so files are read by the usual headers.")
    return mapping


@router.put("/upload-mapping")
def put_upload_mapping(carrier: Whose, mapping: Mapping, session: SessionDep) -> Mapping:
    """Save what the carrier's own headers, units and names mean."""
    HeaderReader(load_network(session).units(), mapping).check_mapping()
    store_mapping(session, carrier, mapping)
    return mapping


@router.delete("/upload-mapping", status_code=204)
def delete_upload_mapping(carrier: Whose, session: SessionDep) -> None:
    """Go back to the usual headers."""
    delete_mapping(session, carrier)


@router.get(
    "/templates/demands.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {}}}},
)
def get_csv_template(caller: CarrierOrDispatcher, session: SessionDep) -> Response:
    """A CSV file with the headers that fit the network."""
    return download(csv_template(load_network(session)), "text/csv", "demands.csv")


@router.get(
    "/templates/demands.xlsx", response_class=Response, responses={200: {"content": {XLSX: {}}}}
)
def get_xlsx_template(caller: CarrierOrDispatcher, session: SessionDep) -> Response:
    """A workbook with those headers, and a sheet that explains them."""
    return download(xlsx_template(load_network(session)), XLSX, "demands.xlsx")

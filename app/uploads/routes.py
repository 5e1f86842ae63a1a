"""The routes that take batches, as JSON, CSV or a workbook, and those that help to make files."""

import json
import re
from dataclasses import dataclass
from email.message import Message
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.callers import CarrierOrDispatcher
from app.demands import examples
from app.demands.customers import check_customers, store_customers
from app.demands.schemas import NewCustomer, NewDemand, Receipt, ShortLabel
from app.demands.submit import Submission, submit_demands
from app.demands.whose import Whose
from app.dependencies import Day, RawBody, SessionDep
from app.errors import Invalid, NotFound, UnsupportedMedia
from app.network.documents import described_body, parse_body
from app.network.store import load_network
from app.schedules.spreadsheets import XLSX
from app.uploads.headers import HeaderReader
from app.uploads.mapping import Mapping, delete_mapping, find_mapping, store_mapping
from app.uploads.templates import csv_template, xlsx_template
from app.uploads.upload import upload_customers, upload_demands

_FILE_TYPES = re.compile(
    r"text/(?!html|xml).*|application/(?:.*csv|.*excel.*|vnd\.openxml.*|zip|octet-stream|x-www-.*)"
)

router = APIRouter(prefix="/v1", tags=["Demands"])


@dataclass(frozen=True)
class Sent:
    """A batch's body. `items` is None where it is a file."""

    content: bytes
    items: list[Any] | None
    charset: str | None


def _sent(request: Request, content: RawBody) -> Sent:
    """Clients label files in many ways, so the content decides wherever the label allows it."""
    header = Message()
    header["content-type"] = request.headers.get("content-type", "text/plain")
    media_type = header.get_content_type()
    is_json = media_type.endswith("json")
    if not is_json and not _FILE_TYPES.fullmatch(media_type):
        raise UnsupportedMedia(
            "Send a JSON list, a CSV file or an xlsx workbook as the body itself, as with"
            " `curl --data-binary @FILE -H 'Content-Type: text/csv'`."
        )
    start = content[:200].decode(json.detect_encoding(content), errors="replace")
    if not is_json and not re.match(r'\s*(?:\[\s*[{\]]|\{\s*")', start):
        return Sent(content, None, header.get_content_charset())
    items = parse_body(content)
    if not isinstance(items, list):
        raise Invalid("The body must be a JSON list, even for one item.")
    return Sent(content, items, None)


SentBatch = Annotated[Sent, Depends(_sent)]
SheetName = Annotated[ShortLabel | None, Query(description="Where a workbook has several.")]


def _batch_body(model: Any, example: object, csv_example: str) -> dict[str, Any]:
    files = {
        "text/csv": {"schema": {"type": "string"}, "example": csv_example},
        XLSX: {"schema": {"type": "string", "format": "binary"}},
    }
    return described_body(list[model], [example], **files)


@router.post(
    "/days/{date}/demands",
    openapi_extra=_batch_body(NewDemand, examples.DEMAND, examples.DEMANDS_CSV),
)
def post_demands(
    date: Day,
    caller: CarrierOrDispatcher,
    carrier: Whose,
    sent: SentBatch,
    session: SessionDep,
    dry_run: Annotated[bool, Query(description="Store nothing, and show what was read.")] = False,
    replace: Annotated[bool, Query(description="Withdraw what the batch leaves out.")] = False,
    sheet: SheetName = None,
) -> Receipt:
    """Send demands for a day, whole or not at all. One whose id is known is replaced."""
    submission = Submission(date, carrier, caller.role == "dispatcher", dry_run, replace)
    if sent.items is not None:
        return submit_demands(session, submission, sent.items)
    return upload_demands(session, submission, sent.content, charset=sent.charset, sheet=sheet)


@router.post(
    "/customers", openapi_extra=_batch_body(NewCustomer, examples.CUSTOMER, examples.CUSTOMERS_CSV)
)
def post_customers(
    carrier: Whose, sent: SentBatch, session: SessionDep, sheet: SheetName = None
) -> Receipt:
    """Add or replace many entries of the directory, whole or not at all."""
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
    return _download(csv_template(load_network(session)), "text/csv", "demands.csv")


@router.get(
    "/templates/demands.xlsx", response_class=Response, responses={200: {"content": {XLSX: {}}}}
)
def get_xlsx_template(caller: CarrierOrDispatcher, session: SessionDep) -> Response:
    """A workbook with those headers, and a sheet that explains them."""
    return _download(xlsx_template(load_network(session)), XLSX, "demands.xlsx")


def _download(content: bytes, media_type: str, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=media_type, headers=headers)

"""Sending a spreadsheet: what was read, the corrections to that, and the templates."""

import base64
from collections import defaultdict
from dataclasses import replace
from datetime import date
from typing import Any, Literal

from fastapi import Response
from pydantic import ValidationError

from app.core.dependencies import Day
from app.core.errors import Invalid, ServiceError
from app.core.paging import Paging
from app.demands.schemas import Fault, Receipt
from app.demands.submit import Submission
from app.network.store import load_network
from app.pages.content.maps import Marker, site_map
from app.pages.forms.columns import (
    AS_IT_IS,
    OPTIONS,
    choices,
    corrected,
    corrections,
    shown_columns,
)
from app.pages.forms.fields import edited, texts_of
from app.pages.responses import download, page_router, redirect
from app.pages.viewers import SenderViewer, Viewer
from app.pages.views.orders.day import orders_page
from app.pages.words import counted
from app.schedules.exports import MEDIA_TYPES
from app.uploads.files.sheets import shown
from app.uploads.reading import FileReader
from app.uploads.table.columns import Column
from app.uploads.table.layout import ELSEWHERE
from app.uploads.table.mapping import Mapping, delete_mapping, find_mapping, store_mapping
from app.uploads.table.meanings import IGNORED, Meaning
from app.uploads.templates import csv_template, xlsx_template
from app.uploads.upload import Outcome, mapping_for, submit_table
from daybefore._for_service.formats import Location

MOST_ROWS_SHOWN = 200

router = page_router()


@router.post("/days/{date}/demands")
def upload(viewer: SenderViewer, date: Day) -> Response:
    """Show what a file holds. It comes again with each correction, and is stored once confirmed."""

    def read() -> Response:
        preview = _Preview(viewer, date)
        return viewer.attempt(preview.act, lambda error: preview.show(None, error))

    return viewer.attempt(read, lambda error: orders_page(viewer, date, Paging(), "", error))


@router.get("/templates/demands.{format}")
def download_template(viewer: SenderViewer, format: Literal["csv", "xlsx"]) -> Response:
    """A spreadsheet with this network's columns."""
    build = csv_template if format == "csv" else xlsx_template
    return download(build(load_network(viewer.session)), MEDIA_TYPES[format], f"demands.{format}")


class _Preview:
    """One file on its way. The page carries the file and its corrections, so nothing is kept."""

    def __init__(self, viewer: Viewer, day: date) -> None:
        form = viewer.form
        self.viewer, self.day = viewer, day
        self.name, self.content = form.file("file") or (form["name"], _decoded(form["content"]))
        self.carrier = viewer.caller.carrier or form["carrier"] or None
        if form["forget"]:
            delete_mapping(viewer.session, self.carrier)
        self.is_edited = "header_row" in form.texts and not form["forget"]
        self.chosen = corrections(form.texts) if self.is_edited else {}
        mapping = mapping_for(
            viewer.session, self.carrier, form["charset"] or None, form["sheet"] or None
        )
        self.reader = FileReader(load_network(viewer.session), mapping, day)
        self.found = self.reader.find(self.content)

    def act(self) -> Response:
        viewer, form = self.viewer, self.viewer.form
        if self.is_edited:
            self._correct()
        if form["save"] or (form["confirm"] and form["remember"]):
            self._save()
        if self.found.refusal and not form["confirm"]:
            return self.show(None)
        by_dispatcher = viewer.caller.role == "dispatcher"
        submission = Submission(
            self.day, self.carrier, by_dispatcher, not form["confirm"], bool(form["replace"])
        )
        outcome = submit_table(viewer.session, submission, self.reader, self.found)
        if submission.dry_run:
            return self.show(outcome)
        tab = "" if by_dispatcher else "/demands"
        return redirect(f"/days/{self.day}{tab}", _summary(outcome.receipt))

    def show(self, outcome: Outcome | None, error: ServiceError | None = None) -> Response:
        viewer, network = self.viewer, self.reader.network
        receipt = outcome.receipt if outcome else None
        located = [each for each in (receipt.demands if receipt else []) if each.location]
        markers = [Marker(each.id, Location.model_validate(each.location)) for each in located]
        options = {} if self.is_edited else texts_of(OPTIONS, dict(self.reader.mapping))
        return viewer.show(
            "orders/preview.html",
            error,
            day=self.day,
            name=self.name,
            content=base64.b64encode(self.content).decode(),
            typed=viewer.form.texts | options,
            header=self.found.header,
            columns=shown_columns(
                self.reader, self.found, outcome.file.layout if outcome else None, self.chosen
            ),
            choices=choices(network),
            as_it_is=AS_IT_IS,
            options=OPTIONS,
            is_saved=find_mapping(viewer.session, self.carrier) is not None,
            receipt=receipt,
            # The list of columns shows those that were ignored.
            notes=[
                each
                for each in (receipt.notes if receipt else [])
                if not each.startswith("Columns that")
            ],
            most=MOST_ROWS_SHOWN,
            map=site_map(network, markers) if markers else None,
            here=lambda text: text.replace(ELSEWHERE, "in the list of columns"),
            **_bad_rows(outcome),
        )

    def _correct(self) -> None:
        form = self.viewer.form
        try:
            self._use(
                Mapping.model_validate(
                    edited(OPTIONS, self.reader.mapping.model_dump(), form.texts)
                )
            )
            self._use(
                corrected(
                    self.reader, self.found, self.chosen, by_position=form["by"] == "position"
                )
            )
        except ValidationError as error:
            fault = error.errors()[0]
            labels = {field.name: field.label for field in OPTIONS[0].fields}
            raise Invalid(
                f"{labels.get(str(fault['loc'][0]), 'A column')}: {fault['msg']}."
            ) from None

    def _use(self, mapping: Mapping) -> None:
        if mapping != self.reader.mapping:
            reader = replace(self.reader, mapping=mapping)
            reader.headers.check_mapping()
            self.reader, self.found = reader, reader.find(self.content)

    def _save(self) -> None:
        """The encoding and the sheet that were typed for this file are not those of the next."""
        saved = find_mapping(self.viewer.session, self.carrier) or Mapping()
        own = {"encoding": saved.encoding, "sheet": saved.sheet}
        if (
            mapping := self.reader.mapping.model_copy(update=own)
        ).model_dump() != saved.model_dump():
            store_mapping(self.viewer.session, self.carrier, mapping)


def _bad_rows(outcome: Outcome | None) -> dict[str, Any]:
    """The file's bad rows, each with its cells and its faults, and the faults of no such row."""
    faults: dict[int | None, list[Fault]] = defaultdict(list)
    for fault in outcome.receipt.errors if outcome else []:
        faults[fault.row].append(fault)
    table = outcome.file.table if outcome else None
    bad = [row for row in table.rows if row.number in faults] if table else []
    width = range(table.width if table else 0)
    rows = [
        (row.number, [shown(row.at(index)) for index in width], faults.pop(row.number))
        for row in bad[:MOST_ROWS_SHOWN]
    ]
    titles = (
        [Column(index, shown(table.header.at(index)), Meaning(IGNORED)) for index in width]
        if table
        else []
    )
    others = [fault for unshown in faults.values() for fault in unshown]
    return {"rows": rows, "titles": titles, "row_count": len(bad), "other_faults": others}


def _decoded(content: str) -> bytes:
    try:
        return base64.b64decode(content, validate=True)
    except ValueError:
        raise Invalid("The file did not arrive whole. Choose it again.") from None


def _summary(receipt: Receipt) -> str:
    sent = counted(receipt.created + receipt.changed + receipt.unchanged, "order")
    withdrawn = f", and {receipt.withdrawn:,} withdrawn" if receipt.withdrawn else ""
    late = f" {receipt.late:,} came late, for the dispatcher to accept." if receipt.late else ""
    return f"Sent {sent}{withdrawn}.{late}"

"""Which rows under a header are records, and which are totals, units and other furniture."""

import math
import re
from contextlib import suppress

from app.uploads.cells.numbers import NumberReader
from app.uploads.cells.words import CLOCK_FORMS, UNITS, key_of, listed
from app.uploads.files.sheets import Cell, CellError, Row, has_no_value, shown
from app.uploads.table.columns import Column, is_a_code
from app.uploads.table.meanings import CONTACT_FIELDS, PLACE_FIELDS, STATE_FIELDS, STREET_FIELDS
from app.uploads.table.vocabulary import ASIDES, MONEY, TOTALS

_RULE = re.compile(r"[-=_*:`~+\u2013\u2014 ]*")
_OF_A_RECORD = ("size", "item", *PLACE_FIELDS)
_BESIDE_A_RECORD = {*CONTACT_FIELDS, *STATE_FIELDS} - {"name", *STREET_FIELDS}


def units_row(rows: list[Row]) -> Row | None:
    """The first row, if it only gives the columns' units."""
    if not rows:
        return None
    texts = [shown(cell) for cell in rows[0].cells if not has_no_value(cell)]
    keys = set(map(key_of, texts)) - {""}
    is_of_units = all(key in UNITS or key in CLOCK_FORMS or key in ASIDES | MONEY for key in keys)
    has_a_sign = any(text.strip("()[]") in ("$", "€", "£", "%") for text in texts)
    return rows[0] if (keys or has_a_sign) and is_of_units else None


def records_among(
    header: Row, rows: list[Row], columns: list[Column], notes: list[str]
) -> list[Row]:
    """The rows that are records. `notes` names each other row that says anything."""
    records: list[Row] = []
    skipped = []
    footer = _footer(rows, columns)
    full = (row.number for row in rows if _filled(row) > 1 and row.number not in footer)
    last_full = max(full, default=0)
    for row in rows:
        if all(cell is None or _RULE.fullmatch(shown(cell)) for cell in row.cells):
            continue
        if row.cells == header.cells:
            skipped.append(f"{row.number} (the header again)")
        elif row.number in footer:
            skipped.append(f"{row.number} ({footer[row.number]})")
        elif _is_remark(row, columns, is_below=0 < last_full < row.number):
            skipped.append(f"{row.number} (a remark)")
        elif _is_totals(row, records, columns, is_last=row.number >= last_full):
            skipped.append(f"{row.number} (totals)")
        else:
            records.append(row)
    if skipped:
        notes.append(f"Rows that were skipped: {listed(skipped)}.")
    if hidden := [str(row.number) for row in records if row.is_hidden]:
        are = "Rows {} are hidden, and were" if len(hidden) > 1 else "Row {} is hidden, and was"
        notes.append(f"{are.format(listed(hidden))} loaded.")
    return records


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count(None)


def _footer(rows: list[Row], columns: list[Column]) -> dict[int, str]:
    """What each of the last rows is that has words where the records have codes for ids."""
    by_rank = sorted(columns, key=lambda each: each.meaning.rank)
    ids = next((each.index for each in by_rank if each.meaning.field == "id"), None)
    if ids is None or not is_a_code(shown(rows[0].at(ids)) if rows else ""):
        return {}
    needed = [each.index for each in columns if each.meaning.field in _OF_A_RECORD]
    customers = [each.index for each in columns if each.meaning.field == "customer"]
    footer = {}
    for row in reversed(rows):
        label = row.at(ids) or (row.cells[0] if _filled(row) == 1 else None)
        if label is None or is_a_code(shown(label)):
            break
        if _says_total(label) and all(has_no_value(row.at(index)) for index in customers):
            footer[row.number] = "totals"
        elif _filled(row) <= 2 and needed and all(row.at(index) is None for index in needed):
            footer[row.number] = "a remark"
        else:
            break
    return footer


def _is_remark(row: Row, columns: list[Column], *, is_below: bool) -> bool:
    """One cell of words. A lone id or name is a record that lacks its other cells."""
    if _filled(row) > 1:
        return False
    text = shown(row.cells[0])
    telling = (each for each in columns if each.meaning.field not in _BESIDE_A_RECORD)
    is_in_the_margin = all(row.at(each.index) is None for each in telling)
    return is_in_the_margin or text.startswith("# ") or (is_below and " " in text)


def _is_totals(row: Row, above: list[Row], columns: list[Column], *, is_last: bool) -> bool:
    """A customer may be called Total, so the word alone does not settle it."""
    is_labelled = any(map(_says_total, row.cells))
    if not (is_labelled or is_last):
        return False
    cells = {each.meaning.field: row.at(each.index) for each in reversed(columns)}
    filled = {name: cell for name, cell in cells.items() if not has_no_value(cell)}
    is_placed = any(name in filled and not _says_total(filled[name]) for name in PLACE_FIELDS)
    has_an_id = "id" in filled and not _says_total(filled["id"])
    if not is_labelled and _is_an_item(row, above, columns):
        return False
    if is_labelled and "id" in cells and not has_an_id and not is_placed:
        return True
    lacks_its_id = "id" in cells and "id" not in filled and not is_placed
    is_nobody = lacks_its_id or "customer" not in filled or _says_total(filled["customer"])
    counts_the_rows = is_labelled and shown(filled.get("id")) == str(len(above))
    may_be_a_record = has_an_id and not counts_the_rows and (is_placed or "customer" in filled)
    return is_last and is_nobody and not may_be_a_record and _adds_up(row, above, columns)


def _is_an_item(row: Row, above: list[Row], columns: list[Column]) -> bool:
    """Whether the row names an item, or has the id of the row above."""
    filled = [each for each in columns if row.at(each.index) is not None]
    ids = (each.index for each in filled if each.meaning.field == "id")
    has_the_same_id = bool(above) and any(row.at(index) == above[-1].at(index) for index in ids)
    return has_the_same_id or any(each.meaning.field in ("item", "product") for each in filled)


def _says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[0].isalpha() and bool(TOTALS.fullmatch(key_of(cell)))


def _adds_up(row: Row, above: list[Row], columns: list[Column]) -> bool:
    """Whether a size in the row is the sum of those above it, as rounding leaves it."""
    sizes = (each for each in columns if each.meaning.field == "size")
    return bool(above) and any(_is_sum(row, above, each.index) for each in sizes)


def _is_sum(row: Row, above: list[Row], index: int) -> bool:
    for mark in ".,":
        numbers = NumberReader(mark, has_thousands=True)
        with suppress(CellError):
            total = numbers.with_unit(row.at(index))[0]
            cells = (each.at(index) for each in above)
            parts = (numbers.with_unit(cell)[0] for cell in cells if not has_no_value(cell))
            if total and math.isclose(total, sum(parts), rel_tol=1e-3):
                return True
    return False

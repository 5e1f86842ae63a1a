"""A schedule as a table, in CSV or a workbook. No user's text becomes a formula in either."""

import csv
import io
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from app.core.csv_cells import csv_cell
from app.schedules.contacts import Contact
from app.schedules.views import Schedule

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Value = str | float | datetime | None

_FIRST = ("demand", "carrier", "customer", "status", "eta", "promised_from", "promised_to")
_JOURNEY = ("zone", "leaves_zone_at", "truck", "satellite", "freighter")
_OUTCOME = ("outcome", "outcome_at", "outcome_reason", "outcome_note")


def as_csv(schedule: Schedule) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel takes it for a local code page."""
    text = io.StringIO()
    csv.writer(text).writerows([csv_cell(value) for value in row] for row in _table(schedule))
    return text.getvalue().encode("utf-8-sig")


def as_workbook(schedule: Schedule) -> bytes:
    """One sheet. Its times are local clock times, since a cell cannot hold an offset."""
    table = _table(schedule)
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(f"Schedule {schedule.date}")
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*table, strict=True), start=1):
        longest = max(len(str(_workbook_value(value))) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 2, 40)
    for row in table:
        cells = [WriteOnlyCell(sheet, _workbook_value(value)) for value in row]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type, cell.number_format = "s", "@"
            if row is table[0]:
                cell.font = Font(bold=True)
        sheet.append(cells)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _table(schedule: Schedule) -> list[list[Value]]:
    """A header, the items, the breaks, and last the unserved demands, which have no times."""
    axes = sorted({axis for item in schedule.items for axis in item.location})
    units = sorted({unit for item in schedule.items for unit in item.size})
    records: list[dict[str, Value]] = [
        dict(item)
        | item.location
        | {f"size_{unit}": amount for unit, amount in item.size.items()}
        | {"status": "planned"}
        for item in schedule.items
    ]
    records += [
        {"status": "break", "kind": "break", "truck": rest.truck, "freighter": rest.freighter}
        | {"promised_from": rest.start, "promised_to": rest.end}
        for rest in schedule.breaks
    ]
    records += [dict(entry) | {"status": "unserved"} for entry in schedule.unserved]
    header = [*_FIRST, "part", "pieces", *(f"size_{unit}" for unit in units), *axes, *_JOURNEY]
    header += ["tracking_url", "reason", "detail", *_OUTCOME, "kind", *Contact._fields]
    header += ["reaches_zone_at"]
    return [list(header), *([record.get(name) for name in header] for record in records)]


def _workbook_value(value: Value) -> Value:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, str):
        # XML has no way to write most control characters, or these two non-characters.
        text = value.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
        return str(ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
    return value

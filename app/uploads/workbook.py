"""The sheets of an xlsx workbook."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import Any

import openpyxl
from openpyxl.utils import coordinate_to_tuple

from app.core.errors import Invalid, ServiceError, TooLarge
from app.core.settings import MEBIBYTE, load
from app.uploads.settings import UploadLimits
from app.uploads.sheets import MOST_COLUMNS, Cell, Row, Sheet, filled_rows

_MOST_SHEETS = 100
_MOST_PARTS = 2000
# openpyxl streams rows and shared text, but holds each row and all other parts whole in memory.
_MOST_TAGS_HELD = 300_000
_STREAMED = re.compile(rb"<(?:\w{1,20}:)?(?:row|si)[ >/]")
_UNREAD = re.compile(r"xl/(?:calcChain|pivotCache|media|drawings|comments|printerSettings)")
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3}\d{1,7}):([A-Z]{1,3}\d{1,7})"')
_NEVER_CALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3}\d{1,7})"(?: s="\d+")?(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)
_PADDED_WITH_ZEROS = re.compile(r"0{2,30}")

# It warns of styles and extensions that it drops, and we read only values.
warnings.filterwarnings("ignore", module="openpyxl")


def workbook_sheets(content: bytes) -> list[Sheet]:
    """The visible sheets."""
    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(content))
        _refuse_past_limits(archive)
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(visible) > _MOST_SHEETS:
        raise TooLarge(f"The workbook has over {_MOST_SHEETS} sheets.")
    return [Sheet(sheet.title, partial(_rows, archive, sheet)) for sheet in visible]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except ServiceError:
        raise
    except Exception:  # A damaged file can make openpyxl or zipfile raise almost anything.
        raise Invalid(
            "The file is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def _refuse_past_limits(archive: zipfile.ZipFile) -> None:
    parts, limit = archive.infolist(), load(UploadLimits).max_unpacked_bytes
    # zipfile never unpacks more than a part declares, so the declared sizes can be trusted.
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > limit:
        raise TooLarge(
            f"Unpacked, the workbook is past the limit of {limit / MEBIBYTE:.3g} MiB."
            " Save the sheet of demands alone, or as CSV."
        )
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        if not _UNREAD.match(part.filename):
            _refuse_too_intricate(archive.read(part))


def _refuse_too_intricate(xml: bytes) -> None:
    if b"<!ENTITY" in xml.replace(b"\0", b""):
        raise Invalid("The workbook defines XML entities, which no spreadsheet does.")
    if xml.count(b"<") <= _MOST_TAGS_HELD:
        return
    starts = (match.start() for match in _STREAMED.finditer(xml))
    for start, end in pairwise([0, *starts, len(xml)]):
        if end - start > _MOST_TAGS_HELD and xml.count(b"<", start, end) > _MOST_TAGS_HELD:
            raise TooLarge("The workbook has too many styles, or cells in a row. Save it as CSV.")


def _rows(archive: zipfile.ZipFile, sheet: Any) -> Iterator[Row]:
    with _refusing_damage():
        yield from filled_rows(_lines(sheet, archive.read(sheet._worksheet_path)))


def _lines(sheet: Any, xml: bytes) -> Iterator[list[Cell]]:
    """Streaming, openpyxl tells of no merged cells, nor of formulas that have no result."""
    formulas = _by_row(_NEVER_CALCULATED, xml) if b"<f>" in xml else {}
    merges = _by_row(_MERGED, xml)
    merged: dict[int, tuple[Cell, int]] = {}
    sheet.reset_dimensions()  # Some programs state a size that is too small.
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        line = [_value(cell) for cell in cells[: MOST_COLUMNS + 1]]
        for index, formula in formulas.get(number, {}).items():
            _put(line, index, f"={html.unescape(formula)}")
        for index, last_cell in merges.get(number, {}).items():
            if index < len(line):
                merged[index] = line[index], coordinate_to_tuple(last_cell)[0]
        for index, (value, last_row) in list(merged.items()):
            if number > last_row:
                del merged[index]
            else:
                _put(line, index, value)
        yield line


def _by_row(pattern: re.Pattern[bytes], xml: bytes) -> dict[int, dict[int, str]]:
    found: dict[int, dict[int, str]] = {}
    for address, text in pattern.findall(xml):
        row, column = coordinate_to_tuple(address.decode())
        if column <= MOST_COLUMNS:
            found.setdefault(row, {})[column - 1] = text.decode()
    return found


def _put(line: list[Cell], index: int, value: Cell) -> None:
    line.extend([None] * (index + 1 - len(line)))
    line[index] = value


def _value(cell: Any) -> Cell:
    value: Cell = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and _PADDED_WITH_ZEROS.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # An id such as 00123 shows its zeros so.
    return value

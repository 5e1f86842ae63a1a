"""Finding the table in a file: its sheet, its separator and its header."""

from dataclasses import dataclass
from itertools import dropwhile, islice
from statistics import median

from app.core.errors import Invalid, ServiceError, TooLarge, UnsupportedMedia
from app.demands.checking import refuse_too_many
from app.uploads.cells.words import key_of
from app.uploads.files.decoding import decode
from app.uploads.files.delimited import delimited_sheets
from app.uploads.files.sheets import Row, Sheet, shown
from app.uploads.files.workbook import workbook_sheets
from app.uploads.table.headers import HeaderReader
from app.uploads.table.mapping import ROWS_ABOVE_A_HEADER, Mapping
from app.uploads.table.meanings import IGNORED
from app.uploads.table.vocabulary import NOTES_SHEETS
from daybefore._for_service.formats import quoted

_MOST_CELLS = 2_500_000
_ZIP = b"PK\x03\x04"
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
}


@dataclass(frozen=True)
class Found:
    """A header, and all rows below it."""

    header: Row
    rows: list[Row]
    separator: str | None
    refusal: str | None = None
    """Why it cannot be read until somebody says what its columns hold."""


@dataclass(frozen=True)
class _Candidate:
    sheet: Sheet
    header: Row
    fields: frozenset[tuple[str, str | None]]
    has_rows: bool

    def has_sizes(self) -> bool:
        return any(field == "size" for field, _ in self.fields)

    def is_a_header(self) -> bool:
        """A record may have a few of our words too, such as "Delivery", but it has numbers."""
        numbers = sum(shown(cell)[:1].isdigit() for cell in self.header.cells)
        is_enough = len(self.fields) >= 2 or ("address", None) in self.fields
        return is_enough and (len(self.fields) > 3 or numbers < len(self.fields))

    def is_notes(self) -> bool:
        return key_of(self.sheet.name) in NOTES_SHEETS


@dataclass
class Finder:
    """Looks for a row of headers that it knows, past titles and sheets of notes."""

    headers: HeaderReader
    mapping: Mapping
    timezone: str
    notes: list[str]

    def find(self, content: bytes) -> Found:
        """The table in a CSV file or a workbook, which are told apart by their content."""
        for start, kind in _NOT_READ.items():
            if content.startswith(start):
                raise UnsupportedMedia(f"The file is {kind}. Save it as xlsx or CSV.")
        if content.startswith(_ZIP):
            return self._in_workbook(workbook_sheets(content))
        text = decode(content, self.mapping.encoding, self.timezone, self.notes)
        if not text.strip():
            raise Invalid("The file is empty.")
        sheets = delimited_sheets(text)
        found = self._in_text(sheets) or self._in_one_column(sheets)
        return found or self._by_position(sheets, is_text=True)

    def _in_text(self, sheets: list[Sheet]) -> Found | None:
        candidates, refusals = [], []
        for sheet in sheets:
            try:
                candidates += self._candidates([sheet])
            except ServiceError as refusal:  # The wrong separator can make a sound file look bad.
                refusals.append(refusal)
        if not candidates and refusals:
            raise refusals[0]
        best = max(candidates, key=lambda each: len(each.fields), default=None)
        return _read(best, separator=best.sheet.name) if best else None

    def _in_one_column(self, sheets: list[Sheet]) -> Found | None:
        """A CSV file that was opened with the wrong separator, and saved again."""
        for sheet in sheets:
            if all(len(row.cells) == 1 for row in islice(sheet.rows(), ROWS_ABOVE_A_HEADER)):
                rows = _all_rows(sheet, below=0)
                lines = {row.number: shown(row.cells[0]) for row in rows if len(row.cells) == 1}
                text = "\n".join(lines.get(n, "") for n in range(1, max(lines, default=0) + 1))
                if len(lines) == len(rows) and (found := self._in_text(delimited_sheets(text))):
                    return found
        return None

    def _in_workbook(self, sheets: list[Sheet]) -> Found:
        if self.mapping.sheet is not None:
            sheets = _named(sheets, self.mapping.sheet)
        candidates = self._candidates(sheets)
        candidates = [each for each in candidates if each.has_rows] or candidates[:1]
        candidates = [each for each in candidates if each.has_sizes()] or candidates
        candidates = [each for each in candidates if not each.is_notes()] or candidates
        most = max((len(each.fields) for each in candidates), default=0)
        candidates = [each for each in candidates if len(each.fields) > most / 2]
        if len(candidates) > 1:
            names = " and ".join(quoted(each.sheet.name) for each in candidates)
            raise Invalid(f"The sheets {names} could each be the one. Name it with `?sheet=`.")
        if not candidates:
            return self._in_one_column(sheets) or self._by_position(sheets, is_text=False)
        if len(sheets) > 1:
            self.notes.append(f"Only the sheet {quoted(candidates[0].sheet.name)} was read.")
        return _read(candidates[0], separator=None)

    def _by_position(self, sheets: list[Sheet], *, is_text: bool) -> Found:
        """The widest table, where no headers are known or the mapping names their row."""
        tops = [(sheet, top) for sheet in sheets if (top := _top(sheet, is_text=is_text))]
        if not tops:
            raise Invalid("The file is empty.")
        sheet, top = max(tops, key=lambda each: median(len(row.cells) for row in each[1]))
        if len(tops) > 1 and not is_text:
            self.notes.append(f"Only the sheet {quoted(sheet.name)} was read.")
        top = list(dropwhile(lambda row: len(row.cells) == 1, top)) or top
        number = self.mapping.header_row
        if number is None:
            number = top[0].number if _is_a_header(top[0], top[1:]) else 0
        below = number or top[0].number - 1
        if below and not number:
            self.notes.append(f"The rows above row {top[0].number} were taken for titles.")
        header = next((row for row in top if row.number == number), Row(number, []))
        is_explained = self.mapping.positions or (self.mapping.header_row and self._fields(header))
        separator = sheet.name if is_text else None
        refusal = None if is_explained else _unexplained(header, top[0], separator or ", ")
        return Found(header, _all_rows(sheet, below), separator, refusal)

    def _candidates(self, sheets: list[Sheet]) -> list[_Candidate]:
        """Of each sheet, the first row that has the most headers."""
        candidates = []
        for sheet in sheets:
            top = list(islice(sheet.rows(), ROWS_ABOVE_A_HEADER))
            allowed = (row for row in top if self.mapping.header_row in (None, row.number))
            rows = [
                _Candidate(sheet, row, self._fields(row), row is not top[-1]) for row in allowed
            ]
            best = max(rows, key=lambda each: len(each.fields), default=None)
            if best is not None and best.is_a_header():
                candidates.append(best)
        return candidates

    def _fields(self, row: Row) -> frozenset[tuple[str, str | None]]:
        meanings = (self.headers.meaning(cell) for cell in row.cells if isinstance(cell, str))
        known = (each for each in meanings if each and each.field != IGNORED)
        return frozenset((each.field, each.part) for each in known)


def _named(sheets: list[Sheet], name: str) -> list[Sheet]:
    named = [sheet for sheet in sheets if sheet.name == name]
    named = named or [sheet for sheet in sheets if key_of(sheet.name) == key_of(name)]
    if not named:
        names = ", ".join(quoted(sheet.name) for sheet in sheets)
        raise Invalid(f"The workbook has no sheet {quoted(name)}. It has {names}.")
    return named


def _read(candidate: _Candidate, separator: str | None) -> Found:
    return Found(candidate.header, _all_rows(candidate.sheet, candidate.header.number), separator)


def _all_rows(sheet: Sheet, below: int) -> list[Row]:
    rows: list[Row] = []
    cells = 0
    for row in sheet.rows():
        if row.number > below:
            rows.append(row)
            cells += len(row.cells)
            refuse_too_many(len(rows) - ROWS_ABOVE_A_HEADER)  # Some may be totals and the like.
            if cells > _MOST_CELLS:
                raise TooLarge(f"The file has over {_MOST_CELLS:,} cells.")
    return rows


def _top(sheet: Sheet, *, is_text: bool) -> list[Row]:
    try:
        return list(islice(sheet.rows(), ROWS_ABOVE_A_HEADER))
    except ServiceError:
        if is_text:  # The wrong separator can make a sound file look bad.
            return []
        raise


def _is_a_header(row: Row, below: list[Row]) -> bool:
    """It has no digits, or words above a column of numbers. A record's address has a digit."""
    texts = [shown(cell) for cell in row.cells]
    if not any(character.isdigit() for text in texts for character in text):
        return True
    if any(text[:1].isdigit() for text in texts):
        return False
    return bool(below) and any(
        text and all(shown(each.at(index))[:1].isdigit() for each in below)
        for index, text in enumerate(texts)
    )


def _unexplained(header: Row, first: Row, separator: str) -> str:
    beginning = quoted(separator.join(map(shown, first.cells))[:200])
    if not header.cells:
        return (
            f"The file has no header. It begins {beginning}. Say what each column holds on the"
            ' upload page, or by position with PUT /v1/upload-mapping: {"positions": {"1": "id"}}.'
        )
    return (
        f"No row has headers that are known, such as id, name, address and kg. The file begins"
        f" {beginning}. Use the headers of /v1/templates/demands.csv, or say what yours mean on the"
        " upload page or with PUT /v1/upload-mapping."
    )

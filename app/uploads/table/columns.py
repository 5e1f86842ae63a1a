"""A table's columns: which are read, which are passed over, and which must be explained first."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from openpyxl.utils import get_column_letter

from app.demands.checking import as_sentence
from app.demands.schemas import Fault
from app.network.schemas import Network
from app.uploads.cells.words import key_of, words_of
from app.uploads.files.sheets import Cell, Row, has_no_value, shown
from app.uploads.table.headers import IGNORED, LABEL_FIELDS, LOCATION_FIELDS, HeaderReader, Meaning
from app.uploads.table.vocabulary import BESIDE_THE_POINT, FIELD_WORDS
from daybefore._for_service.formats import quoted

_OR_IGNORE = "Rename it, or map it to one of ours or to null with PUT /v1/upload-mapping"
_LIKE_A_TIME = re.compile(r"\d:\d\d")
_LIKE_A_CODE = re.compile(r"(?=.*\d)[\w/-]+")
_LIKE_A_NUMBER = re.compile(r"-?\d[\d.,]* ?\w{0,3}")


@dataclass(frozen=True)
class Column:
    """One column of a file."""

    index: int
    header: str
    meaning: Meaning

    def fault(self, row: Row, cause: str) -> Fault:
        """What is wrong with this column's cell in a row."""
        letter = get_column_letter(self.index + 1)
        name = f"{letter} ({quoted(self.header)})" if self.header else letter
        return Fault(
            detail=as_sentence(f"Row {row.number}, column {name}", cause),
            cause=cause,
            row=row.number,
            column=self.header,
            cell=f"{letter}{row.number}",
            value=shown(row.at(self.index))[:200],
        )


@dataclass
class Layout:
    """The columns that are read, and what there is to say of the others."""

    columns: list[Column] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)

    def find(self, name: str, part: str | None = None) -> Column | None:
        """The first column of a field, or of one part of it."""
        for column in self.columns:
            if column.meaning.field == name and part in (None, column.meaning.part):
                return column
        return None


def known_columns(header: Row, units: Row | None, reader: HeaderReader) -> list[Column]:
    """The columns whose headers are known. A row of units may stand under the header."""
    columns = []
    for index, cell in enumerate(header.cells):
        if meaning := reader.meaning(shown(cell)):
            if units and not has_no_value(unit := units.at(index)):
                meaning = replace(meaning, unit=key_of(shown(unit)) or meaning.unit)
            columns.append(Column(index, shown(cell), meaning))
    return columns


def lay_out(header: Row, known: list[Column], rows: list[Row], network: Network) -> Layout:
    """Decide on every column that has a value in any row."""
    layout = Layout()
    for column in sorted(known, key=lambda each: each.meaning.rank):
        values = _values(rows, column.index)
        if _is_a_namesake(column, known, network):
            layout.ignored.append(column.header)
        elif column.meaning.field != IGNORED and values:
            _admit(layout, column, header, values)
    layout.columns.sort(key=lambda each: each.index)
    taken = {column.index for column in known}
    for index in range(max(len(row.cells) for row in [header, *rows])):
        if index not in taken:
            column = Column(index, shown(header.at(index)), Meaning(IGNORED))
            layout.faults += _unknown(layout, column, header, rows, network)
    return layout


def _is_a_namesake(column: Column, known: list[Column], network: Network) -> bool:
    """With no matrix, an index is the file's own numbering. Beside `lat`, a location is a town."""
    if column.meaning.field == "index":
        return not network.has_matrices()
    return column.meaning.field == "location" and any(each.meaning.field == "lat" for each in known)


def _values(rows: list[Row], index: int) -> list[Cell]:
    return [cell for row in rows if (cell := row.at(index)) is not None]


def _admit(layout: Layout, column: Column, header: Row, values: list[Cell]) -> None:
    meaning = column.meaning
    rival = layout.find(meaning.field, meaning.part)
    if meaning.field == "size" and meaning.part is None:
        cause = f"no vehicle type has a capacity in this unit. {_OR_IGNORE}"
        layout.faults.append(column.fault(header, cause))
    elif meaning.field in ("size", "service_s") and _lacks_a_unit(meaning, values):
        example = quoted(f"{column.header} ({meaning.part or 'min'})")
        cause = f"it is ambiguous, since it has no unit: name it like {example}"
        layout.faults.append(column.fault(header, cause))
    elif rival is None:
        layout.columns.append(column)
    elif meaning.field in LABEL_FIELDS and rival.meaning.rank < meaning.rank:
        layout.ignored.append(column.header)
    else:
        cause = f"it means the same as the column {quoted(rival.header)}. {_OR_IGNORE}"
        layout.faults.append(column.fault(header, cause))


def _lacks_a_unit(meaning: Meaning, values: list[Cell]) -> bool:
    """Times and text such as "4 min" bring their own, and so does a share of a day."""
    is_bare = re.compile(r"(?!0[.,]0\d{4})[\d.,]+").fullmatch
    return meaning.unit is None and all(is_bare(shown(cell)) for cell in values)


def _unknown(
    layout: Layout, column: Column, header: Row, rows: list[Row], network: Network
) -> Iterator[Fault]:
    filled = [row for row in rows if row.at(column.index) is not None]
    if not filled:
        return
    if not column.header:
        numbers = [shown(row.at(column.index)) for row in rows]
        if column.index > 0 or not all(map(str.isdigit, numbers)):  # Programs number rows so.
            cause = "its column has no header. Is a separator inside a cell that has no quotes?"
            yield from (column.fault(row, cause) for row in filled)
        return
    values = [shown(row.at(column.index)) for row in filled]
    if doubt := _doubt(layout, column.header, values, network):
        yield column.fault(header, f"this header is not known, and {doubt} {_OR_IGNORE}")
    else:
        layout.ignored.append(column.header)


def _doubt(layout: Layout, header: str, values: list[str], network: Network) -> str | None:
    """Why an unknown column may hold something that the plan needs and the file lacks."""
    lacking = {name for name in FIELD_WORDS if layout.find(name) is None}
    asides = BESIDE_THE_POINT.intersection(words_of(header))
    if {"id", "reference"} <= lacking and asides <= {"no", "nr"} and _look_like_ids(values):
        return "its cells look like ids."
    if asides:
        return None
    if "lat" not in lacking and "lon" not in lacking:
        lacking -= set(LOCATION_FIELDS)
    spellings = {word: name for name in lacking for word in FIELD_WORDS[name] if len(word) > 2}
    if near := difflib.get_close_matches(key_of(header), spellings, n=1, cutoff=0.8):
        return f"is close to one of ours: did you mean `{spellings[near[0]]}`?"
    lacks_a_time = "available_from" in lacking or (
        "windows" in lacking and not lacking.isdisjoint({"window_from", "window_to"})
    )
    lacks_a_size = any(layout.find("size", unit) is None for unit in network.units())
    zones = {key_of(zone.id) for zone in network.zones}
    if lacks_a_time and _most(bool(_LIKE_A_TIME.search(value)) for value in values):
        return "its cells look like times."
    if (lacks_a_time or lacks_a_size or "service_s" in lacking) and _most(
        bool(_LIKE_A_NUMBER.fullmatch(value)) for value in values
    ):
        return "its numbers may be sizes or times."
    if "zone" in lacking and _most(key_of(value) in zones for value in values):
        return "its cells name zones."
    return None


def _look_like_ids(values: list[str]) -> bool:
    """Codes that all differ, and do not merely count the rows."""
    counts = values == [str(number + 1) for number in range(len(values))]
    return not counts and 1 < len(set(values)) == len(values) and all(map(is_a_code, values))


def is_a_code(text: str) -> bool:
    """Whether a text is like most ids: one word with a digit in it, that is no decimal or time."""
    return bool(_LIKE_A_CODE.fullmatch(text))


def _most(answers: Iterator[bool]) -> bool:
    given = list(answers)
    return sum(given) > len(given) / 2

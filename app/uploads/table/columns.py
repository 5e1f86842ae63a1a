"""A table's columns, and the cells that they hold."""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from openpyxl.utils import get_column_letter

from app.demands.checking import as_sentence
from app.demands.schemas import Fault
from app.network.schemas import Network
from app.uploads.cells.words import words_of
from app.uploads.files.sheets import Row, has_no_value, shown
from app.uploads.table.meanings import LOCATION_FIELDS, PLACE_FIELDS, STREET_FIELDS, Meaning, Party
from app.uploads.table.vocabulary import MONEY
from daybefore._for_service.formats import quoted

_OF_A_SALE = MONEY | {"buyer", "billing", "purchase"}
_LIKE_A_CODE = re.compile(r"(?=.*\d)#?[\w/-]+")


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a file."""

    index: int
    header: str
    meaning: Meaning

    @property
    def letter(self) -> str:
        """As a spreadsheet names it."""
        return get_column_letter(self.index + 1)

    @property
    def title(self) -> str:
        """Its header in quotes, or else its position."""
        return quoted(self.header) if self.header else str(self.index + 1)

    def fault(self, row: Row, cause: str) -> Fault:
        """What is wrong with this column's cell in a row."""
        name = f"{self.letter} ({self.title})" if self.header else self.letter
        place = f"Row {row.number}, column {name}" if row.number else f"Column {name}"
        return Fault(
            detail=as_sentence(place, cause),
            cause=cause,
            row=row.number or None,
            column=self.header,
            cell=f"{self.letter}{row.number or ''}",
            value=shown(row.at(self.index))[:200],
        )


@dataclass
class Layout:
    """The columns that are read, and what there is to say of the others."""

    columns: list[Column] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    ignored: list[Column] = field(default_factory=list)

    def find(self, name: str, part: str | None = None) -> Column | None:
        """The first column of a field, or of one part of it."""
        return next((each for each in self.all(name) if part in (None, each.meaning.part)), None)

    def all(self, *names: str) -> list[Column]:
        """The columns of some fields."""
        return [each for each in self.columns if each.meaning.field in names]

    def of_items(self) -> list[Column]:
        """The columns that show a row to be an item of an order."""
        return self.all("item", "quantity")

    def of_the_door(self) -> list[Column]:
        """The columns that say whom a row is for, or where."""
        return self.all(*PLACE_FIELDS, "customer", "name")

    def goes_by_address(self) -> bool:
        """Whether the file has addresses and no coordinates, as other programs' files do."""
        streets = (each for each in self.all(*STREET_FIELDS) if each.meaning.party < Party.PAYER)
        return any(streets) and not self.all(*LOCATION_FIELDS)


@dataclass
class Table:
    """A header and the records under it. A file with no header has an empty one, in row 0."""

    header: Row
    rows: list[Row]
    network: Network
    day: date
    _texts: dict[int, list[str]] = field(default_factory=dict)

    @cached_property
    def width(self) -> int:
        """How many columns have anything in them."""
        return max(len(row.cells) for row in [self.header, *self.rows])

    @cached_property
    def is_a_shops_export(self) -> bool:
        """Such a file has many columns of money, and many more that say nothing of the delivery."""
        headers = (words_of(shown(cell)) for cell in self.header.cells)
        return sum(not _OF_A_SALE.isdisjoint(words) for words in headers) >= 3

    def is_filled(self, column: Column) -> bool:
        """Whether any record has something in a column."""
        return any(row.at(column.index) is not None for row in self.rows)

    def texts(self, column: Column) -> list[str]:
        """A column's cells that are not empty, as they are shown."""
        if column.index not in self._texts:
            cells = (row.at(column.index) for row in self.rows)
            self._texts[column.index] = [shown(cell) for cell in cells if cell is not None]
        return self._texts[column.index]

    def values(self, column: Column) -> set[str]:
        """Those that differ, without the likes of "n/a"."""
        return {text for text in set(self.texts(column)) if not has_no_value(text)}


def fills(row: Row, columns: list[Column]) -> bool:
    """Whether a row has a value in any of the columns."""
    return any(not has_no_value(row.at(each.index)) for each in columns)


def is_a_code(text: str) -> bool:
    """Whether a text is like most ids: one word with a digit in it, that is no decimal or time."""
    return bool(_LIKE_A_CODE.fullmatch(text[:300]))

"""What a sheet's XML says besides its values: hidden rows, formats, errors and formulas."""

import re
from dataclasses import dataclass, field

from openpyxl.utils import column_index_from_string, get_column_letter

from app.core.errors import TooLarge
from app.uploads.files.package import Attributes, Package, parse
from app.uploads.files.sheets import MOST_COLUMNS, Cell, Uncalculated, refuse_past_last_line

_MOST_CELLS = 5_000_000
_PLAIN_SUM = re.compile(r"[\d+*/. -]+")


@dataclass
class SheetMarks:
    """Cells are found by their row's number, and then by their column's index."""

    hidden_rows: set[int] = field(default_factory=set)
    unread: dict[int, dict[int, Cell]] = field(default_factory=dict)
    """Errors and formulas with no result, which calamine reads as empty or as 0."""
    padded: dict[int, dict[int, list[str]]] = field(default_factory=dict)
    """Numbers whose format shows leading zeros."""


def sheet_marks(package: Package, name: str) -> SheetMarks:
    """Go through one sheet. One that would take too much memory to read is refused."""
    scanner = _Scanner(package, name)
    parse(package.read(package.sheets[name]), scanner.start, scanner.end, scanner.text)
    package.cells_seen += scanner.height * scanner.width
    return scanner.marks


class _Scanner:
    def __init__(self, package: Package, name: str) -> None:
        self.marks = SheetMarks()
        self.height = self.width = 0
        self._package, self._name = package, name
        self._row = self._column = 0
        self._cell: Attributes = {}
        self._texts: dict[str, str] = {}
        self._tag = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag
        if tag == "c":
            self._cell, self._texts = attributes, {}
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self._row = int(address[len(letters) :])
                self._column = column_index_from_string(letters)
            else:
                self._column += 1
        elif tag in ("v", "f", "is"):
            self._texts[tag] = ""
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            refuse_past_last_line(self._row)
            if attributes.get("hidden") in ("1", "true"):
                self.marks.hidden_rows.add(self._row)

    def text(self, characters: str) -> None:
        if self._tag in ("v", "f"):
            self._texts[self._tag] += characters

    def end(self, tag: str) -> None:
        self._tag = ""
        if tag != "c" or not self._texts:
            return
        kind, value = self._cell.get("t"), self._texts.get("v")
        if self._row > self.height or self._column > self.width:
            self._grow()
        if kind == "s" and value:
            self._count_text(int(value))
        if self._column > MOST_COLUMNS:
            return
        if "f" in self._texts and self._has_no_result(kind, value):
            self._mark(self._formula(value))
        elif kind == "e":
            self._mark(value)
        elif pattern := self._package.paddings.get(self._cell.get("s", "0")):
            self.marks.padded.setdefault(self._row, {})[self._column - 1] = pattern

    def _has_no_result(self, kind: str | None, value: str | None) -> bool:
        """Programs that cannot calculate save 0 or nothing, and ask for that to be done later."""
        if "is" in self._texts:
            return False
        if self._package.awaits_calculation:
            return value in (None, "") or (value in ("0", "0.0") and kind != "s")
        return value is None or (value == "" and kind != "str")

    def _formula(self, value: str | None) -> Cell:
        """Programs save a name such as =1+1 as a formula. It stays text, and so is no number."""
        formula = self._texts["f"]
        is_text = not value and "t" not in self._cell and _PLAIN_SUM.fullmatch(formula)
        return f"={formula}" if is_text else Uncalculated(f"={formula}")

    def _mark(self, cell: Cell) -> None:
        self.marks.unread.setdefault(self._row, {})[self._column - 1] = cell

    def _grow(self) -> None:
        """calamine holds the whole rectangle that the cells span, with the empty ones."""
        refuse_past_last_line(self._row)
        self.height, self.width = max(self.height, self._row), max(self.width, self._column)
        if self._package.cells_seen + self.height * self.width > _MOST_CELLS:
            raise TooLarge(
                f'With {get_column_letter(self._column)}{self._row} of the sheet "{self._name}",'
                f" the workbook spans over {_MOST_CELLS:,} cells, counting the empty ones."
            )

    def _count_text(self, number: int) -> None:
        """calamine copies a shared text into each cell that names it."""
        self._package.characters_seen += self._package.text_lengths[number]
        if self._package.characters_seen > self._package.byte_limit:
            raise TooLarge("The workbook's cells hold too much text. Save the orders' sheet alone.")

"""What a CSV file and a workbook have in common: numbered rows of cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

from app.core.errors import TooLarge

MOST_COLUMNS = 200
MOST_LINES = 2**20
"""As many as a spreadsheet has, which may all be saved though they are empty."""


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose result the workbook does not hold."""

    formula: str

    def __str__(self) -> str:
        return self.formula


Cell = str | float | date | time | timedelta | Uncalculated | None

HOW_TO_CALCULATE = "open the workbook in a spreadsheet program, and save it"

NOT_A_NUMBER = frozenset({"nan", "NaN", "NaT", "\\N"})
"""What data tools write in any empty cell. Among numbers it may also be a sum gone wrong."""

_NO_VALUE = frozenset({"-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "null", "none"})
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_ODD_SPACE = re.compile(r" *(?:[^\S ] *)+")
# The two ways to keep a spreadsheet from taking text for a number or a formula. A name such as
# 't Hoekje keeps its apostrophe.
_PROTECTED = re.compile(r"""="([^"]*)"|'([=+@-].*|(?=.*\d)[^ ']+)""")


class CellError(ValueError):
    """A cell that cannot be read. The message is the cause, without the place."""


class Row(NamedTuple):
    """A row that has something in it, numbered from 1 as a spreadsheet shows it."""

    number: int
    cells: list[Cell]
    is_hidden: bool = False

    def at(self, index: int) -> Cell:
        """The cell in a column, which may lie past the row's end."""
        return self.cells[index] if index < len(self.cells) else None


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, or a text split at one separator. It is read only as far as needed."""

    name: str
    rows: Callable[[], Iterator[Row]]


def filled_rows(lines: Iterable[Iterable[Cell]]) -> Iterator[Row]:
    """Number the lines, tidy their text, and leave out the empty ones."""
    for number, line in enumerate(lines, start=1):
        refuse_past_last_line(number)
        cells = [_tidy(cell) if isinstance(cell, str) else cell for cell in line]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise TooLarge(f"Row {number} has over {MOST_COLUMNS} columns.")
        if cells:
            yield Row(number, cells)


def refuse_past_last_line(number: int) -> None:
    """Refuse a line that no spreadsheet has."""
    if number > MOST_LINES:
        raise TooLarge(f"The file has over {MOST_LINES:,} lines, counting the empty ones.")


def _tidy(text: str) -> str | None:
    """Text as it looks: what is pasted from pages and mail brings characters that nobody sees."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _ungarbled(text).translate(_INVISIBLE))
        text = _ODD_SPACE.sub(" ", text) if len(text) < 2000 else text
    text = text.strip()
    if protected := _PROTECTED.fullmatch(text):
        text = (protected[1] or protected[2] or "").strip()
    return text or None


def _ungarbled(text: str) -> str:
    """Excel opens UTF-8 as a code page, and then saves Café as CafÃ©."""
    if any(sign in text for sign in ("Ã", "Â", "â€", "ï»¿")):
        with suppress(UnicodeError):
            return text.encode("cp1252").decode()
    return text


def shown(cell: Cell) -> str:
    """A cell as a spreadsheet would show it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def has_no_value(cell: Cell) -> bool:
    """Whether a cell is empty, or holds what people and programs write for that."""
    return cell is None or (isinstance(cell, str) and cell.casefold() in _NO_VALUE)

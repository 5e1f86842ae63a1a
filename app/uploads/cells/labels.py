"""Ids, labels, and the names of things in the network."""

import re
from collections.abc import Iterable

from app.uploads.cells.words import key_of
from app.uploads.files.sheets import NOT_A_NUMBER, Cell, CellError, shown
from daybefore._for_service.formats import quoted

_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|#{3,})")
_SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_WHOLE = re.compile(r"\d+\.0")
_EXACT_DIGITS = 15


def read_label(cell: Cell) -> str:
    """Text as it stands, with its leading zeros."""
    if not isinstance(cell, str | int | float):
        raise CellError(f"the spreadsheet has turned this into a date or time ({cell})")
    text = shown(cell)
    is_too_long = not isinstance(cell, str) and abs(cell) >= 10**_EXACT_DIGITS
    if is_too_long or _SHORTENED.fullmatch(text):
        raise CellError(f"the spreadsheet has rounded this to {text}: format the column as text")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise CellError(f"{text} is a spreadsheet's error")
    if _CONTROL.search(text):
        raise CellError(f"{quoted(text)} has a control character")
    return text


def read_detail(cell: Cell) -> str:
    """A part of a name or an address. Data tools write NaN for none, and 12.0 for 12."""
    text = read_label(cell)
    return (
        "" if text in NOT_A_NUMBER else text.removesuffix(".0") if _WHOLE.fullmatch(text) else text
    )


def read_note(cell: Cell) -> str:
    """The same, which may as well be a date or a time."""
    return read_detail(cell) if isinstance(cell, str) else shown(cell)


class NameReader:
    """Finds our spelling of a zone, satellite or product. One that it lacks is left as typed."""

    def __init__(self, ours: Iterable[str], mapped: dict[str, str]) -> None:
        self._ours = set(ours)
        self._mapped = {key_of(theirs): name for theirs, name in mapped.items()}
        self._by_key: dict[str, list[str]] = {}
        for name in sorted(self._ours):
            self._by_key.setdefault(key_of(name), []).append(name)

    def one(self, cell: Cell) -> str:
        """The name in a cell."""
        name = read_label(cell)
        name = self._mapped.get(key_of(name), name)
        if name in self._ours:
            return name
        alike = self._by_key.get(key_of(name), [name])
        if len(alike) > 1:
            raise CellError(f"{quoted(name)} is ambiguous: write {' or '.join(alike)}")
        return alike[0]

    def several(self, cell: Cell) -> list[str]:
        """The names that a cell lists."""
        if (whole := self.one(cell)) in self._ours:
            return [whole]
        parts = [part.strip() for part in re.split(r"[;,|]", read_label(cell)) if part.strip()]
        return [self.one(part) for part in (parts if len(parts) > 1 else whole.split())]

"""Text with a separator between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from app.core.errors import Invalid, TooLarge
from app.uploads.files.sheets import Row, Sheet, filled_rows

SEPARATORS = ",;\t|"
_MOST_SEPARATORS = 12_000_000
_DECLARATION = re.compile(r'"?sep=([^\w\r\n"])"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
_IN_APOSTROPHES = re.compile(rf"'[^'\n]+'[{SEPARATORS}] ?'")


def delimited_sheets(text: str) -> list[Sheet]:
    """The text as each separator would split it, named by that separator. The header decides."""
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise Invalid(f"Line {line} has a NUL character, so this is not a CSV file of plain text.")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ended files so, and some exports still do.
    separators = SEPARATORS
    if declaration := _DECLARATION.match(text):
        # A spreadsheet hides this line, so it does not count as a row either.
        separators = declaration[1]
        text = text[declaration.end() :].removeprefix("\r").removeprefix("\n")
    if sum(map(text.count, separators)) > _MOST_SEPARATORS:
        raise TooLarge(f"The file has over {_MOST_SEPARATORS:,} cells, counting the empty ones.")
    present = [each for each in separators if each in text] or separators[0]
    return [Sheet(each, partial(_rows, text, each)) for each in present]


def _rows(text: str, separator: str) -> Iterator[Row]:
    return filled_rows(_lines(text, separator))


def _lines(text: str, separator: str) -> Iterator[list[str]]:
    quote = "'" if _IN_APOSTROPHES.match(text) else '"'
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, quotechar=quote, skipinitialspace=True)
    number = last_line = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if reader.line_num > last_line + 1 and _has_swallowed_rows(cells, separator):
                raise _open_quote(number)
            last_line = reader.line_num
            yield cells
    except csv.Error:
        raise _open_quote(number + 1) from None


def _has_swallowed_rows(cells: list[str], separator: str) -> bool:
    """A cell may have line breaks, but hardly one that is followed by a whole row of cells."""
    enough = max(len(cells) - 1, 3)
    return any(line.count(separator) >= enough for cell in cells for line in cell.splitlines()[1:])


def _open_quote(row: int) -> Invalid:
    return Invalid(
        f'Row {row} has a quotation mark (") that is not closed, or a cell far too long.'
    )

"""No file makes a reader fail: each is read, or refused with a cause.

`DAYBEFORE_TEST_FUZZ_CASES` sets how many files each test draws.
"""

import os
import random
import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import pytest

from app.core.errors import ServiceError
from app.demands.submit import Submission
from app.uploads.cells.words import UNITS
from app.uploads.table.vocabulary import FIELD_WORDS, LOOSE_WORDS
from app.uploads.upload import upload_demands
from tests.uploads.files import repacked, table, text, workbook
from tests.uploads.test_layouts import LAYOUTS
from tests.uploads.test_spellings import TEXTS, WORKBOOKS

pytestmark = pytest.mark.databases("sqlite")
CASES = int(os.environ.get("DAYBEFORE_TEST_FUZZ_CASES", 150))
NUMBERS = "0 1 9 12 24 30 59 99 000 1e9 1e-999 e999 46447 2027 9999 0001-01-01 31.2.27 1.3.2027"
WORDS = "am pm h min kg T Z utc noon mar total N W nan inf +14:00 -23:59 pt"
SIGNS = " .,:;-+/'\"=()°#%\n\t\u00a0\u2013\u0663\u00b2\u00bd\u200b\u0301\U0001f69a"
PIECES = [*NUMBERS.split(), *WORDS.split(), *SIGNS, "9" * 400]
VALUES = [0, -1, 0.5, 1e300, 10**17, True, time(), timedelta(-1), timedelta(900), date(1900, 1, 1)]
VALUES += [datetime(9999, 12, 31, 23, 59, 59), datetime(2027, 3, 1, 23, 59, 59, 999000)]


@pytest.fixture
def try_reading(acme, database):
    def attempt(content):
        with database.read() as session, suppress(ServiceError):
            submission = Submission(date(2027, 3, 1), "a", by_dispatcher=False, dry_run=True)
            receipt = upload_demands(session, submission, content)
            assert receipt.demands or receipt.errors or "left out" in " ".join(receipt.notes)
            assert all(fault.row and fault.cause for fault in receipt.errors)
            receipt.model_dump_json()

    return attempt


def scribble(draw):
    return "".join(draw.choices(PIECES, k=draw.randint(1, 6)))


def scribbled_table(draw, values=()):
    rows = table()
    for _ in range(draw.randint(0, 3)):
        header = draw.choice(list(FIELD_WORDS)) + draw.choice(
            ["", f" ({draw.choice(list(UNITS))})"]
        )
        rows[0][draw.randrange(11)] = draw.choice([header, header, scribble(draw)])
    for _ in range(draw.randint(1, 25)):
        draw.choice(rows[1:])[draw.randrange(11)] = draw.choice([scribble(draw), *values[:1]])
        values = draw.sample(values, len(values))
    return rows


def damaged(draw, content):
    content = bytearray(content)
    for _ in range(draw.randint(1, 5)):
        start = draw.randrange(len(content) + 1)
        patch = draw.choice([draw.randbytes(1), b"", scribble(draw).encode()])
        content[start : start + draw.choice([0, 1, 1, 20])] = patch
    return bytes(content)


def test_scribbled_cells(try_reading):
    for draw in map(random.Random, range(CASES)):
        try_reading(text(scribbled_table(draw), draw.choice(",;\t")).encode())


def test_scribbled_workbooks(try_reading):
    for draw in map(random.Random, range(CASES // 5)):
        try_reading(workbook(Day=scribbled_table(draw, VALUES)))


def test_other_programs_files_with_their_cells_shuffled(try_reading):
    files = [content for content, _ in LAYOUTS.values()]
    words = [word for words in LOOSE_WORDS.values() for word in words]
    for draw in map(random.Random, range(CASES)):
        cells = re.split(r"([,;\t\n])", draw.choice(files))
        for _ in range(draw.randint(1, 8)):
            others = [draw.choice(cells), draw.choice(words), scribble(draw), ""]
            cells[draw.randrange(0, len(cells), 2)] = draw.choice(others)
        try_reading("".join(cells).encode())


def test_damaged_texts(try_reading):
    for draw in map(random.Random, range(CASES)):
        content = draw.choice(list(TEXTS.values()))
        encoding = draw.choice(["utf-8", "utf-8", "utf-16", "cp1252"])
        try_reading(damaged(draw, content.encode(encoding, errors="replace")))


def test_damaged_workbooks(try_reading):
    for draw in map(random.Random, range(CASES // 5)):
        try_reading(damaged(draw, draw.choice(list(WORKBOOKS.values()))))
        part = draw.choice(["sheet1", "sheet1", "workbook", "styles", "sharedStrings"])
        try_reading(repacked(part, lambda xml, draw=draw: damaged(draw, xml)))

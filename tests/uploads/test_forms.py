"""A file that is sent as the part of a form, as `curl -F` and browsers do."""

import pytest

from tests.network.town import DAY, answer, ids
from tests.uploads.files import post_file, read, table, text, workbook

pytestmark = pytest.mark.databases("sqlite")

CLEAN = text(table())
DEMANDS = f"/v1/days/{DAY}/demands"
FILE = ("file", ("day.csv", CLEAN))


def test_a_form_gives_what_its_file_gives(acme, subtests):
    expected = read(acme, CLEAN)
    for part in [
        ("day.csv", CLEAN, "text/csv"),
        ("day.csv", CLEAN.encode("cp850"), "text/csv; charset=cp850"),
        ("day.xlsx", workbook(Day=table()), "application/octet-stream"),
    ]:
        with subtests.test(part[2]):
            response = acme.post(DEMANDS, params={"dry_run": True}, files={"any name": part})
            assert answer(response)["demands"] == expected
    assert answer(acme.post(DEMANDS, files=[FILE]))["created"] == 3
    assert answer(acme.post("/v1/customers", files=[FILE]))["created"] == 3


def test_a_form_that_is_not_one_sound_file_stores_nothing(acme, subtests):
    for form, cause in [
        ({"files": [FILE, FILE]}, "holds 2"),
        ({"files": [FILE], "data": {"dry_run": "true"}}, '"dry_run" is no file'),
        ({"files": {"file": (None, "day.csv")}}, "file=@FILE"),
        ({"files": {"file": ("day.json", "[" * 99 + "]" * 99)}}, "nested"),
        ({"files": {"file": ("day", r'[{"id": "\u0000"}]')}}, "NUL"),
    ]:
        with subtests.test(cause):
            assert cause in answer(acme.post(DEMANDS, **form), 422)["detail"]
    cut_short = f'--x\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n{CLEAN}'
    refusal = post_file(acme, cut_short, 422, media_type="multipart/form-data; boundary=x")
    assert "one whole file" in refusal["detail"]
    post_file(acme, CLEAN, 400, media_type="multipart/form-data")
    assert ids(acme) == []

"""What a file leaves open is refused with its place and its cause, and nothing is stored."""

from datetime import date, datetime, time

import pytest

from tests.network.town import ids, set_network, window
from tests.uploads.files import HEADER, LINES, post_file, read, repacked, table, text, workbook

pytestmark = pytest.mark.databases("sqlite")


def changed(column, value):
    rows = table()
    rows[2][rows[0].index(column)] = value
    return rows


def places(refusal):
    return [each["cell"] for each in refusal["errors"]]


def test_every_bad_cell_among_500_rows_is_named(acme):
    header, good = table()[:2]
    rows = [["Monday"], [], header, *([f"d{number}", *good[1:]] for number in range(500))]
    rows[99][4], rows[99][6], rows[99][9] = "heavy", "south", "7:00"
    rows[250][2:4] = good[3], good[2]
    rows[502][0] = "d0"

    refusal = post_file(acme, text(rows), 422)

    assert [each["detail"] for each in refusal["errors"]] == [
        'Row 100, column E ("kg"): "heavy" is not a number.',
        'Row 100, column G ("zone"): the network has no zone "south"; did you mean `north`?',
        'Row 100, column J ("window_to"): the window ends at 07:00, before it starts at 07:30.',
        'Row 251, column C ("lat"): lat 9.18621, lon 45.46512 is outside the service area;'
        " it would be inside with `lat` and `lon` swapped.",
        'Row 503, column A ("id"): "d0" is a duplicate: row 4 has it too.',
    ]
    assert (refusal["errors"][0]["row"], refusal["errors"][0]["column"]) == (100, "kg")
    assert len(post_file(acme, text(rows), dry_run=True)["demands"]) == 497
    assert ids(acme) == []


BAD_CELLS = [
    ("kg", "1,250", "ambiguous"),
    ("kg", "NaN", "not a number"),
    ("kg", "1e999", "finite"),
    ("kg", "9" * 30, "or less"),
    ("kg", "-4", "below 0"),
    ("kg", "3 m3", "not an amount in kg"),
    ("kg", date(2027, 5, 12), "turned this number into a date"),
    ("kg", "=B1*2", "formula"),
    ("lat", "", "both `lat` and `lon`"),
    ("lon", "#REF!", "not a longitude"),
    ("id", "", "missing"),
    ("id", "1.23457E+11", "rounded"),
    ("id", date(2027, 1, 2), "date"),
    ("customer", "#N/A", "error"),
    ("customer", "x" * 300, "200"),
    ("window_to", "25:70", "not a time"),
    ("window_to", "9.5", "09:30 or 09:50"),
    ("window_from", "09:00-11:00", "not a time"),
    ("window_from", "2027-03-02 09:00", "not on 2027-03-01"),
    ("window_from", date(2027, 10, 9), "not on 2027-03-01"),
    ("window_to", datetime(9999, 12, 31, 23, 59, 59, 600_000), "not a time"),
    ("service_s", "1:30", "hours or minutes"),
    ("service_s", time(4, 30), "hours or minutes"),
]


def test_a_bad_cell_is_named_once(acme, subtests):
    for column, value, cause in BAD_CELLS:
        with subtests.test(column=column, value=value):
            [fault] = post_file(acme, workbook(Day=changed(column, value)), 422)["errors"]
            assert (fault["row"], fault["column"]) == (3, column)
            assert cause in fault["cause"]


def test_thousands_are_read_where_the_column_proves_them(acme):
    rows = changed("kg", "1,250")
    rows[1][4] = "1,100.5"
    assert [each["size"]["kg"] for each in read(acme, text(rows))] == [1100.5, 1250, 140.25]


def test_halves_of_hours_are_not_taken_for_ten_to_unless_the_header_says(acme):
    rows = "id,lat,lon,kg,window_to{}\n" + "".join(f"a{h},45.4,9.2,1,{h}.50\n" for h in (7, 8, 9))
    assert "07:30 or 07:50" in post_file(acme, rows.format(""), 422)["detail"]
    for unit, end in ((" (h)", "07:30"), (" (hh.mm)", "07:50")):
        assert read(acme, rows.format(unit))[0]["windows"][0]["to"][11:16] == end


@pytest.mark.parametrize(
    ("header", "typed", "cause"),
    [
        ("kg", "Weight", "no unit"),
        ("service_s", "Service", "no unit"),
        ("window_from", "windw_from", "did you mean `window_from`"),
        ("window_from", "Alkaen", "look like times"),
        ("kg", "Brutto", "may be sizes"),
        ("id", "Rahtikirja", "look like ids"),
        ("zone", "Terminal", "name zones"),
        ("m3", "Pallets", "no vehicle type"),
        ("m3", "Weight (kg)", "means the same"),
    ],
)
def test_a_header_that_may_hide_something_is_refused(acme, header, typed, cause):
    [fault] = post_file(acme, text(table({header: typed})), 422)["errors"]
    assert (fault["row"], fault["column"]) == (1, typed)
    assert cause in fault["cause"]


def test_rows_that_are_shifted_cut_short_or_of_another_day(acme):
    shifted = "\n".join([HEADER, LINES[0].replace("12.5", "12,5"), "a2,Shop,45.4,9.2"])
    assert {"L2", "E3"} <= set(places(post_file(acme, shifted, 422)))
    assert places(post_file(acme, f"{HEADER},date\n{LINES[0]},2.3.2027", 422)) == ["L2"]


def test_the_clocks_changes_and_the_night_hold_in_files_too(acme, dispatcher):
    set_network(dispatcher, horizon=window("20:00", "06:00"))
    rows = "id,lat,lon,kg,window_from,window_to\na,45.4,9.2,1,23.00,{}\n"
    assert read(acme, rows.format("1.00"))[0]["windows"][0]["to"] == "2027-03-02T01:00:00+01:00"
    refusal = post_file(acme, rows.format("2.30"), 422, day="2027-03-27")
    assert (places(refusal), "does not exist" in refusal["detail"]) == (["F2"], True)


CLEAN = text(table())


def test_a_file_that_cannot_be_read_says_why(acme, subtests):
    for content, status, cause in [
        (b"", 422, "empty"),
        (HEADER, 422, "no rows"),
        ("Dear Sir,\nhere they are", 422, "No row has headers"),
        (CLEAN.replace("Café", '"Café'), 422, "Row 2 has a quotation mark"),
        (CLEAN.replace("Total", "To\0tal"), 422, "Line 4 has a NUL"),
        (CLEAN.encode() + "a4,Mäki".encode("cp1252"), 422, "Line 5 of the file is not UTF-8"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), 415, "old .xls"),
        (workbook(Day=table())[:900], 422, "damaged"),
        (workbook(Monday=table(), Tuesday=table()), 422, '"Monday" and "Tuesday"'),
        (HEADER + ",x" * 300, 413, "200 columns"),
    ]:
        with subtests.test(cause):
            assert cause in post_file(acme, content, status)["detail"]
    post_file(acme, CLEAN, 415, media_type="application/pdf")


def test_a_heading_between_rows_is_skipped_only_where_it_is_marked(acme):
    rows = table()
    refusal = post_file(acme, text([*rows[:2], ["North side"], *rows[2:]]), 422)
    assert {fault["row"] for fault in refusal["errors"]} == {3}
    assert read(acme, text([*rows[:2], ["# North side"], *rows[2:]])) == read(acme, CLEAN)


def test_a_sheet_can_be_named(acme):
    content = workbook(Monday=table(), Tuesday=table()[:2])
    assert len(read(acme, content, sheet="tuesday")) == 1


def test_limits_on_rows_and_on_what_a_workbook_unpacks_to(acme, configure):
    styles = repacked("styles", lambda xml: xml.replace(b"</cellXfs>", b"<xf/>" * 400_000))
    assert "too many styles" in post_file(acme, styles, 413)["detail"]
    far_down = repacked("sheet1", lambda xml: xml.replace(b'<row r="4"', b'<row r="999999999"'))
    assert "lines" in post_file(acme, far_down, 413)["detail"]
    entities = repacked("sheet1", lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml)
    assert "entities" in post_file(acme, entities, 422)["detail"]

    configure(max_unpacked_bytes=2**20, max_batch_rows=2)
    padded = repacked("sheet1", lambda xml: xml + b" " * 2**21)
    assert len(padded) < 20_000
    assert "1 MiB" in post_file(acme, padded, 413)["detail"]
    assert "at most 2 rows" in post_file(acme, CLEAN, 413)["detail"]


def test_a_wrong_stated_size_loses_no_rows(acme):
    assert len(read(acme, repacked("sheet1", lambda xml: xml.replace(b"A1:K4", b"A1:B2")))) == 3

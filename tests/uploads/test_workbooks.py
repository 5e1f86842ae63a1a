"""Workbooks as other programs save them. A cell is read rightly, or refused by name."""

import re
from datetime import time

import pytest

from tests.uploads.files import post_file, read, repacked, table, text, with_times, workbook

pytestmark = pytest.mark.databases("sqlite")

TRANSITIONAL = b"http://schemas.openxmlformats.org/"
STRICT = b"http://purl.oclc.org/ooxml/"


def with_cells(content=None, **cells):
    """The workbook with the XML of some cells replaced: all that follows their address."""

    def change(xml):
        for address, rest in cells.items():
            start = f'<c r="{address}"'
            xml, count = re.subn(f"{start}.*?</c>".encode(), f"{start}{rest}</c>".encode(), xml)
            assert count == 1
        return xml

    return repacked("sheet1", change, content)


def calculated(content):
    return repacked("workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""), content)


def prefixed(content):
    def change(xml):
        namespace = b'xmlns="' + TRANSITIONAL + b"spreadsheetml"
        if namespace not in xml:
            return xml
        xml = xml.replace(namespace, namespace.replace(b"xmlns", b"xmlns:x"))
        return re.sub(rb"<(/?)(\w+[ />])", rb"<\1x:\2", xml)

    return repacked("", change, content)


def refused_cells(client, content):
    refusal = post_file(client, content, 422)
    assert "open the workbook in a spreadsheet program, and save it" in refusal["detail"]
    return [each["cell"] for each in refusal["errors"]]


def test_a_zero_that_stands_in_for_a_formulas_result_is_refused(acme):
    content = with_cells(E3="><f>2*4</f><v>0</v>", E4="><f>E3-8</f><v>0</v>")
    assert refused_cells(acme, content) == refused_cells(acme, prefixed(content)) == ["E3", "E4"]
    assert [each["size"]["kg"] for each in read(acme, calculated(content))] == [12.5, 0, 0]
    assert read(acme, with_cells(E3="><f>2*4</f><v>8</v>"))[1]["size"]["kg"] == 8


@pytest.mark.parametrize(
    "cell", [' t="str"><f>A3</f>', '><f t="shared" si="0"/>', '><f>"Shop "&amp;A3</f><v/>']
)
def test_a_label_whose_formula_has_no_result_is_refused(acme, cell):
    content = with_cells(B3=cell)
    assert refused_cells(acme, content) == refused_cells(acme, calculated(content)) == ["B3"]


def test_a_formula_whose_result_is_no_text_is_empty(acme):
    content = calculated(with_cells(B3=' t="str"><f>""</f><v></v>'))
    assert "customer" not in read(acme, content)[1]


def test_a_prefix_on_the_tags_changes_nothing(acme):
    content = workbook(lambda sheet: sheet.merge_cells("I2:I3"), Day=with_times(time))
    demands = read(acme, prefixed(content))
    assert [each["windows"][0]["from"][11:16] for each in demands] == ["07:30", "07:30", "10:45"]
    assert demands == read(acme, content)


def test_an_escaped_character_is_that_character(acme):
    names = iter(["Shop 1_x000D_\n", "Shop 2_x000D_\nyard door", "Shop_x005F_x000D_"])
    demands = read(acme, workbook(Day=table(customer=lambda _: next(names))))
    assert [each["customer"] for each in demands] == ["Shop 1", "Shop 2 yard door", "Shop_x000D_"]


def test_hidden_rows_are_loaded_with_a_note(acme):
    def filter_rows(sheet):
        sheet.row_dimensions[2].hidden = sheet.row_dimensions[4].hidden = True

    receipt = post_file(acme, workbook(filter_rows, Day=table()))
    assert (receipt["created"], receipt["notes"]) == (
        3,
        ["Rows 2 and 4 are hidden, and were loaded."],
    )


def test_the_strict_form_is_read(acme):
    def strict(xml):
        xml = xml.replace(TRANSITIONAL + b"spreadsheetml/2006", STRICT + b"spreadsheetml")
        return xml.replace(TRANSITIONAL + b"officeDocument/2006", STRICT + b"officeDocument")

    content = with_cells(workbook(Day=with_times(time)), I2=' s="1" t="d"><v>07:30:00</v>')
    assert read(acme, repacked("", strict, content)) == read(acme, text(table()))


@pytest.mark.parametrize(
    ("number_format", "label"),
    [("00000", "00123"), ("00", "123"), (r"000\-000", "000-123"), ('"A0-"0000;@', "A0-0123")],
)
def test_an_id_has_the_zeros_that_its_format_shows(acme, number_format, label):
    def pad(sheet):
        sheet["A2"].number_format = number_format

    content = with_cells(workbook(pad, Day=table()), A2=' s="1"><v>123.0</v>')
    assert read(acme, content)[0]["id"] == read(acme, prefixed(content))[0]["id"] == label


@pytest.mark.parametrize("error", ["#N/A", "#SPILL!"])
def test_a_spreadsheets_error_is_named(acme, error):
    content = with_cells(I3=f' t="e"><f>Z1</f><v>{error}</v>')
    [fault] = post_file(acme, content, 422)["errors"]
    assert (fault["cell"], fault["value"]) == ("I3", error)


def test_a_table_need_not_begin_in_the_corner_nor_its_cells_have_addresses(acme):
    expected = read(acme, text(table()))
    assert read(acme, workbook(Day=[[], [], *([None, *row] for row in table())])) == expected
    assert read(acme, repacked("sheet1", lambda xml: re.sub(rb' r="\w+"', b"", xml))) == expected


def test_a_small_workbook_cannot_fill_the_memory(acme):
    def far_away(sheet):
        sheet["XFD1000000"] = "x"

    assert "XFD1000000" in post_file(acme, workbook(far_away, Day=table()), 413)["detail"]
    nested = repacked("sheet1", lambda xml: xml.replace(b"<sheetData>", b"<a>" * 100_000))
    assert "damaged" in post_file(acme, nested, 422)["detail"]

    def with_shared(texts):
        cells = b'<row><c t="s"><v>0</v></c></row>' * 100
        content = repacked(
            "sheet1", lambda xml: xml.replace(b"</sheetData>", cells + b"</sheetData>")
        )
        return repacked("", lambda xml: xml, content, {"xl/sharedStrings.xml": texts})

    long = with_shared(f"<sst><si><t>{'x' * 10**6}</t></si></sst>")
    assert "too much text" in post_file(acme, long, 413)["detail"]
    boastful = with_shared(f'<sst uniqueCount="{10**13}"><si><t>x</t></si></sst>')
    assert "damaged" in post_file(acme, boastful, 422)["detail"]


def test_an_empty_sheet_and_parts_under_other_names_change_nothing(acme):
    expected = read(acme, text(table()))
    assert read(acme, workbook(Empty=[], Day=table())) == expected
    assert "empty" in post_file(acme, workbook(Empty=[]), 422)["detail"]

    kind = TRANSITIONAL + b"officeDocument/2006/relationships/sharedStrings"
    link = b'<Relationship Id="texts" Type="' + kind + b'" Target="texts.xml"/></Relationships>'
    content = repacked(
        "workbook.xml.rels",
        lambda xml: xml.replace(b"</Relationships>", link),
        with_cells(B4=' t="s"><v>0</v>'),
        {"xl/texts.xml": "<sst><si><t>Total</t></si></sst>"},
    )
    assert read(acme, content) == expected

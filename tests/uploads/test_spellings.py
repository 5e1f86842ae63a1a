"""Every ordinary way to save one table gives the same demands."""

import csv
import unicodedata
from datetime import date, datetime, time, timedelta

import pytest

from tests.network.town import DAY, listed, set_network, window
from tests.uploads.files import HEADER, NUMBERS, post_file, read, table, text, with_times, workbook

pytestmark = pytest.mark.databases("sqlite")
TABLE, CLEAN = table(), text(table())
COMMAS = dict.fromkeys(NUMBERS, lambda cell: cell.replace(".", ","))
SERIAL = 46447


def renamed(headers):
    return text([headers.split(","), *TABLE[1:]])


def with_column(header, *cells):
    return [[*row, cell] for row, cell in zip(TABLE, [header, *cells], strict=True)]


def service(respell, header="service_s"):
    return table({"service_s": header}, service_s=lambda cell: respell(int(cell) // 60))


def degrees(cell, letter):
    minutes, seconds = divmod(round(float(cell) * 3600, 3), 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.3f}\"{letter}"


TEXTS = {
    "semicolons and decimal commas": text(table(**COMMAS), ";"),
    "quoted decimal commas": text(table(**COMMAS)),
    "tabs": text(TABLE, "\t"),
    "bars": text(TABLE, "|"),
    "declared separator": "sep=;\r\n" + text(TABLE, ";"),
    "all quoted": text(TABLE, quoting=csv.QUOTE_ALL),
    "padded": CLEAN.replace(",", " , "),
    "old line ends": CLEAN.replace("\r\n", "\r") + "\x1a",
    "each line in one cell": text([line] for line in CLEAN.splitlines()),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "invisible characters": CLEAN.replace(" ", "\u00a0").replace("north", "\u200bnorth"),
    "title": text([["Monday; all ids, by zone"], [], ["Date", DAY], *TABLE], ";"),
    "empty rows and columns": text(["", *row, ""] for line in TABLE for row in (line, [])),
    "totals": text([*TABLE, ["TOTAL:", "", "", "", "160.75", "1.279"]]),
    "totals of everything": text([*TABLE, ["Sum", "", "136.4", "27.6", "160.75", "1.279"]]),
    "totals in other words": text([*TABLE, ["Итого", "", "", "", "160.75"]]),
    "totals with no label": text([*TABLE, ["", "", "", "", "160.75", "1.279"]]),
    "totals with a count": text([*TABLE, ["3", "Total", "", "", "160.75"]]),
    "subtotals": text([*TABLE[:2], ["", "Subtotal", "", "", "12.5"], *TABLE[2:]]),
    "a footer": text([*TABLE, ["Total kg", "", "", "", "160.75"], [], ["Exported by", "Ann"]]),
    "averages": text([*TABLE, ["Average", "", "45.4673", "9.1851", "53.6"]]),
    "apostrophes for quotes": text(TABLE, quotechar="'", quoting=csv.QUOTE_ALL),
    "opened as a code page and saved again": CLEAN.encode("utf-8-sig").decode("cp1252"),
    "a town beside the coordinates": text(with_column("Location", *["Milano"] * 3)),
    "qualified headers": renamed(
        "Job ID,Shop name,GPS lat (°N),Delivery longitude,Total kg,Volume (cu m),Pickup zone,"
        "Ready by,Earliest delivery,Deadline,Dwell time (s)"
    ),
    "grams in thousands": text(table({"kg": "g"}, kg=lambda cell: f"{float(cell) * 1000:,.0f}")),
    "protected cells": text(table(id="'{}".format, kg="'{}".format, window_to='="{}"'.format)),
    "service in hours": text(service(lambda minutes: f"{minutes / 60:.4f}", "Service (h)")),
    "service as a time of day": text(service("12:0{}:00 AM".format)),
    "pages": text([*TABLE[:2], *TABLE[:1], *TABLE[2:], ["Printed on Friday"]]),
    "row of units": text([service(str, "Service")[0], [""] * 10 + ["min"], *service(str)[1:]]),
    "row numbers": text([number, *row] for number, row in zip(["", 0, 1, 2], TABLE, strict=True)),
    "reversed": text(row[::-1] for row in TABLE),
    "remarks": text([*with_column("Driver", "Ann", "Bo,\nor Cy", ""), [""] * 11 + ["tbc"]]),
    "its own index": text(with_column("index", 0, 1, 2)),
    "another number": text(with_column("Route", 1, 1, 2)),
    "dates": text(with_column("Delivery date", "1.3.2027", "3/1/27", "Mon, 1 Mar 2027")),
    "serial dates": text(with_column("Date", SERIAL, "20270301", f"{DAY} 00:00:00")),
    "capitals": renamed(HEADER.upper()),
    "words": renamed(
        "Order no.,Customer name,Latitude (°),Lng,Weight [kg],Volume (m³),Zone*,Ready at,"
        "Time window start,Time window end,Service time in seconds"
    ),
    "camels": renamed(
        "Id,Customer,Lat,Long,weightKg,volumeM3,Zone,availableFrom,windowFrom,windowTo,serviceS"
    ),
    "other units": text(
        table(
            {"kg": "Weight (g)", "m3": "litres"},
            **dict.fromkeys(
                ["kg", "m3"], lambda cell: f"{float(cell) * 1000:,.0f}".replace(",", " ")
            ),
        )
    ),
    "units in cells": text(table({"kg": "Weight"}, kg="{} kg".format, m3="{}m³".format)),
    "minutes of arc": text(table(lat=lambda c: degrees(c, "N"), lon=lambda c: degrees(c, "E"))),
    "one cell for the place": text(
        [["Coordinates", *TABLE[0][:2], *TABLE[0][4:]]]
        + [[f"{row[2]}, {row[3]}", *row[:2], *row[4:]] for row in TABLE[1:]]
    ),
    "one cell for the window": text(
        [[*TABLE[0][:8], "Window", "service_s"]]
        + [[*row[:8], f"{row[8]}\N{EN DASH}{row[9]}", row[10]] for row in TABLE[1:]]
    ),
    "zone in capitals": text(table(zone=str.upper)),
    "protected ids": text(table(id='="{}"'.format)),
    "service in minutes": text(service(str, "Service (min)")),
    "service with its unit": text(service("{} min".format, "Service")),
    "service h:mm:ss": text(service("0:0{}:00".format)),
    "service h:mm": text(service("00:0{}".format, "Service time")),
    "service m:ss": text(service("{}:00".format, "Service time")),
    "service as a share of a day": text(service(lambda minutes: minutes / 1440, "Service")),
}
TIME_FORMATS = ["{}:{:02}", "{}.{:02}", "{},{:02}", "{:02}:{:02}:00", "{}.{:02}.00", "{}h{:02}"]
TIME_FORMATS += ["{:02}{:02}", "{}{:02}", "klo {}.{:02}", "{}:{:02} Uhr", "{}.{:02}E+00"]
TIME_FORMATS += ["T{:02}:{:02}", "{}h {}min", "{:02}{:02} hrs", "{:02}{:02}00", "{}:{:02} CET"]
TIME_FORMATS += ["20270301T{:02}{:02}00", "{}:{:02} 1.3.2027", "lun 1.3.2027  {}.{:02} GMT+1"]
TIME_FORMATS += ["0 days {:02}:{:02}:00", "1/0/1900 {}:{:02}", "Mar 1, 2027 {}:{:02}"]
TIME_FORMATS += [
    f"{day}{{:02}}:{{:02}}{end}"
    for day in (f"{DAY}T", "1.3.2027 ", "01/03/2027 ", "3/1/27 ", "1-Mar-27 ", "1899-12-30 ")
    for end in ("", ":00.000")
]
TEXTS |= {form: text(with_times(form.format)) for form in TIME_FORMATS}
TEXTS |= {
    name: text(with_times(respell))
    for name, respell in {
        "am and pm": lambda h, m: f"{time(h, m):%I:%M %p}",
        "a.m.": lambda h, m: f"{h % 12 or 12}{f'.{m}' if m else ''} {'ap'[h // 12]}.m.",
        "offset": lambda h, m: f"{DAY}T{h:02}:{m:02}:00+01:00",
        "UTC": lambda h, m: f"{DAY}T{h - 1:02}:{m:02}Z",
        "seconds": lambda h, m: h * 3600 + m * 60,
        "decimal hours": lambda h, m: h + m / 60,
        "share of a day": lambda h, m: f"{(h + m / 60) / 24:.5f}",
        "serial number": lambda h, m: SERIAL + (h + m / 60) / 24,
    }.items()
}
ENCODINGS = "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be cp1252 mac-roman cp850"


def pad_the_id(sheet):
    sheet["A2"], sheet["A2"].number_format = 7, "000"


def merge_the_zone(sheet):
    sheet.merge_cells("G2:G4")


def hide(sheet):
    sheet.sheet_state = "hidden"


WORKBOOKS = {
    "text": workbook(Day=TABLE),
    "numbers": workbook(Day=table(**dict.fromkeys([*NUMBERS, "service_s"], float))),
    "times": workbook(Day=with_times(time)),
    "durations": workbook(Day=with_times(lambda h, m: timedelta(hours=h, minutes=m))),
    "moments": workbook(Day=with_times(lambda h, m: datetime(2027, 3, 1, h, m))),
    "times that became numbers": workbook(Day=with_times(lambda h, m: h + m / 100)),
    "times that lost their format": workbook(Day=with_times(lambda h, m: (h + m / 60) / 24)),
    "service as a time": workbook(Day=service(lambda minutes: time(0, minutes), "Service")),
    "dates": workbook(Day=with_column("Date", *[date(2027, 3, 1)] * 3)),
    "zeros by format": workbook(pad_the_id, Day=TABLE),
    "merged cells": workbook(merge_the_zone, Day=TABLE),
    "notes first": workbook(Notes=[["Read me"], ["id", "customer"], ["kg", "weight"]], Day=TABLE),
    "notes under the same header": workbook(Notes=[TABLE[0], ["Your id", "A shop"]], Day=TABLE),
    "an old hidden copy": workbook(hide, Day=TABLE, Old=TABLE[:2]),
    "totals by formula": workbook(Day=[*TABLE, ["Total", None, None, None, "=SUM(E2:E4)"]]),
    "all in one column": workbook(Day=[[line] for line in CLEAN.splitlines()]),
}


def test_the_clean_table_is_read_as_it_stands(acme):
    assert post_file(acme, CLEAN)["created"] == 3
    assert listed(acme)[0] == {
        "id": "007",
        "carrier": "acme",
        "customer": "Café Mäki",
        "location": {"lat": 45.46512, "lon": 9.18621},
        "size": {"kg": 12.5, "m3": 0.054},
        "zone": "north",
        "available_from": f"{DAY}T05:00:00+01:00",
        "windows": [window(f"{DAY}T07:30:00+01:00", f"{DAY}T09:00:00+01:00")],
        "service_s": 240,
        "pieces": 1,
        "priority": 0,
        "kind": "delivery",
        "placing": "given",
    }


@pytest.mark.parametrize(
    "files",
    [TEXTS, {name: CLEAN.encode(name) for name in ENCODINGS.split()}, WORKBOOKS],
    ids=["texts", "encodings", "workbooks"],
)
def test_each_spelling_gives_the_same_demands(acme, subtests, files):
    expected = read(acme, CLEAN)
    for name, content in files.items():
        with subtests.test(name):
            assert read(acme, content) == expected


@pytest.mark.parametrize(
    ("timezone", "name", "encoding"),
    [("Europe/Prague", "Řeznictví Čech", "cp1250"), ("Europe/Rome", "Пекарня", "cp1251")],
)
def test_a_code_page_is_told_by_region_or_by_sense(acme, dispatcher, timezone, name, encoding):
    set_network(dispatcher, timezone=timezone)
    receipt = post_file(acme, text(table(customer=lambda _: name)).encode(encoding))
    assert listed(acme)[0]["customer"] == name
    assert encoding in receipt["notes"][0]


def test_a_declared_charset_is_used_unless_the_file_is_unicode(acme):
    greek = text(table(customer=lambda _: "Φούρνος"))
    for encoding in ("cp1253", "utf-8"):
        demands = read(acme, greek.encode(encoding), media_type="text/csv; charset=windows-1253")
        assert demands[0]["customer"] == "Φούρνος"


@pytest.mark.parametrize(
    "name", ["=1+1", "<b>Bar</b>", "N/A", "0012", "'t Hoekje", "SÃO", 'Joe\'s "Best", Ltd']
)
def test_a_customers_name_stays_text(acme, name):
    rows = table(customer=lambda _: name)
    for content in (text(rows), workbook(Day=rows)):
        assert [each["customer"] for each in read(acme, content)] == [name] * 3


def test_further_windows_and_open_ends(acme):
    rows = "id,lat,lon,kg,window 1 from,window 1 to,window 2 from,window 2 to,windows\n"
    rows += "a,45.4,9.2,1,7:00,8:00,9:00,,\nb,45.4,9.2,1,,,,,7-8; 9-15\n"
    first, second = read(acme, rows)
    assert [each["to"][11:16] for each in first["windows"]] == ["08:00", "15:00"]
    assert first["windows"] == second["windows"]

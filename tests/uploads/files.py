"""One table of demands, and ways to save it."""

import csv
import io
import zipfile

from openpyxl import Workbook

from tests.network.town import DAY, answer

HEADER = "id,customer,lat,lon,kg,m3,zone,available_from,window_from,window_to,service_s"
LINES = [
    "007,Café Mäki,45.46512,9.18621,12.5,0.054,north,05:00,07:30,09:00,240",
    "a2,Søren & Söhne,45.47,9.179,8.0,0.125,north,06:15,09:00,13:30,120",
    "a3,Total,45.4669,9.19012,140.25,1.1,north,05:00,10:45,12:00,300",
]
TIMES = ("available_from", "window_from", "window_to")
NUMBERS = ("lat", "lon", "kg", "m3")


def table(headers=None, **respellings):
    """The rows, with some columns' cells respelled and some headers renamed."""
    names = HEADER.split(",")
    rows = [
        [
            respellings.get(name, str)(cell)
            for name, cell in zip(names, line.split(","), strict=True)
        ]
        for line in LINES
    ]
    return [[(headers or {}).get(name, name) for name in names], *rows]


def with_times(respell):
    """The table with each time made from its hours and minutes."""
    return table(**dict.fromkeys(TIMES, lambda cell: respell(*map(int, cell.split(":")))))


def text(rows, separator=",", **options):
    output = io.StringIO()
    csv.writer(output, delimiter=separator, **options).writerows(rows)
    return output.getvalue()


def workbook(change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def repacked(part, change, original=None, added=None):
    """A workbook with the XML changed of each part that has `part` in its name."""
    with zipfile.ZipFile(io.BytesIO(original or workbook(Day=table()))) as source:
        parts = {name: source.read(name) for name in source.namelist()} | (added or {})
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as copy:
        for name, xml in parts.items():
            copy.writestr(name, change(xml) if part in name else xml)
    return content.getvalue()


def post_file(client, content, status=200, day=DAY, media_type="text/csv", **params):
    headers = {"Content-Type": media_type}
    response = client.post(
        f"/v1/days/{day}/demands", content=content, params=params, headers=headers
    )
    return answer(response, status)


def read(client, content, **options):
    """The demands that a file gives, with nothing stored."""
    receipt = post_file(client, content, dry_run=True, **options)
    assert receipt["errors"] == []
    return receipt["demands"]


def refused(client, content):
    """The faults that a file is refused for."""
    return post_file(client, content, 422)["errors"]


def save_mapping(client, **mapping):
    return answer(client.put("/v1/upload-mapping", json=mapping))


def brief(demands):
    """The demands by their ids, with short windows, and without their places and defaults."""
    kept = ("customer", "name", "address", "phone", "notes", "parcels", "service_s", "kind")
    result = {}
    for each in demands:
        fields = {name: each[name] for name in kept if each.get(name) not in (None, 0, "delivery")}
        if windows := each.get("windows"):
            fields["windows"] = [f"{w['from'][11:16]}-{w['to'][11:16]}" for w in windows]
        result[each["id"]] = fields | each["size"]
    return result

"""What a carrier saves once: its mapping and its customers. And the templates."""

import io

import pytest
from openpyxl import load_workbook

from tests.network.town import DAY, answer, ids, listed, send, window
from tests.uploads.files import HEADER, LINES, post_file, read, table, text

on_sqlite = pytest.mark.databases("sqlite")
OWN_FILE = "Rahtikirja;N;E;Brutto;Lavat;Terminaali;Reitti\nr1;45,4;9,2;12.500;2;DC 1;7\n"
MAPPING = {
    "columns": {
        "rahtikirja": "id",
        "N": "lat",
        "E": "lon",
        "Brutto": "weight (g)",
        "Lavat": {"to": "m3", "factor": 0.9},
        "Terminaali": "zone",
        "Reitti": None,
    },
    "names": {"dc 1": "north"},
    "decimal_mark": ",",
}
DIRECTORY = (
    "Customer;Lat;Lon;Window;Service (min);Address\n"
    "0042;45,46;9,18;8.00-10.00;5;Via Lunga 1\n"
    "Total;45,47;9,19;;;Via Corta 2\n"
)


def test_a_mapping_is_its_carriers_own(acme, other_carrier, dispatcher):
    post_file(acme, OWN_FILE, 422)
    answer(acme.put("/v1/upload-mapping", json=MAPPING))
    [demand] = read(acme, OWN_FILE)
    assert (demand["id"], demand["size"], demand["zone"]) == (
        "r1",
        {"kg": 12.5, "m3": 1.8},
        "north",
    )
    assert read(dispatcher, OWN_FILE, carrier="acme") == [demand]
    assert answer(acme.get("/v1/upload-mapping"))["columns"] == MAPPING["columns"]

    post_file(other_carrier, OWN_FILE, 422)
    answer(other_carrier.get("/v1/upload-mapping"), 404)
    answer(acme.delete("/v1/upload-mapping"), 204)
    post_file(acme, OWN_FILE, 422)


@on_sqlite
@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ({"columns": {"A": "custmer"}}, "did you mean `customer`"),
        ({"columns": {"A": "pallets"}}, "none of ours"),
        ({"columns": {"A": {"to": "lat", "factor": 2}}}, "factor"),
        ({"encoding": "rot13"}, "code page"),
    ],
)
def test_a_mapping_to_nothing_is_refused(acme, mapping, cause):
    assert cause in answer(acme.put("/v1/upload-mapping", json=mapping), 422)["detail"]


def test_with_a_directory_a_row_needs_only_a_customer_and_a_size(acme, other_carrier):
    assert answer(acme.post("/v1/customers", content=DIRECTORY))["created"] == 2
    assert answer(acme.post("/v1/customers", content=DIRECTORY))["unchanged"] == 2
    rows = "customer,kg\n0042,5\nTotal,9\n0042,7\n"
    post_file(acme, rows)
    assert post_file(acme, rows)["unchanged"] == 3

    assert ids(acme) == ["0042", "Total", "0042 (2)"]
    first = listed(acme)[0]
    assert (first["location"], first["service_s"]) == ({"lat": 45.46, "lon": 9.18}, 300)
    assert first["windows"] == [window(f"{DAY}T08:00:00+01:00", f"{DAY}T10:00:00+01:00")]
    stranger = post_file(other_carrier, rows, 422)["errors"][0]
    assert (stranger["cell"], "not in the directory" in stranger["cause"]) == ("A2", True)


def test_an_entry_is_saved_overridden_and_deleted(acme, other_carrier):
    entry = {"location": {"lat": 45.46, "lon": 9.18}, "service_s": 60}
    answer(acme.put("/v1/customers/1001", json=entry | {"location": {"lat": 0, "lon": 0}}), 422)
    answer(acme.put("/v1/customers/1001", json=entry))
    assert answer(acme.put("/v1/customers/1001", json=entry | {"service_s": 90}))["service_s"] == 90
    assert answer(other_carrier.get("/v1/customers"))["items"] == []

    send(acme, {"id": "a", "customer": "1001", "service_s": 0})
    answer(acme.delete("/v1/customers/1001"), 204)
    answer(acme.get("/v1/customers/1001"), 404)
    assert [(each["location"], each["service_s"]) for each in listed(acme)] == [
        (entry["location"], 0)
    ]


@on_sqlite
def test_a_filled_in_template_is_read(acme):
    blank = acme.get("/v1/templates/demands.csv").content
    assert blank.decode("utf-8-sig").strip() == f"{HEADER},name,address,phone,notes,parcels,kind"
    book, filled = (
        load_workbook(io.BytesIO(acme.get("/v1/templates/demands.xlsx").content)),
        io.BytesIO(),
    )
    for row in table()[1:]:
        book["Demands"].append(row)
    book.save(filled)

    expected = read(acme, text(table()))
    assert read(acme, blank + "\n".join(LINES).encode()) == expected
    assert read(acme, filled.getvalue()) == expected

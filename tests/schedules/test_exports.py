import csv
import io
from datetime import UTC, datetime

import icalendar
import openpyxl
import pytest

from daybefore import check, read_problem
from tests.schedules.days import SCHEDULE, published, shared_day, shared_plan

pytestmark = pytest.mark.databases("sqlite")

AWKWARD = ["=1+1", "+SUM(A1)", " @x", "-2", "<b>Bar</b>", "#N/A", 'Käfé, "A"; B\r\nEND:VEVENT']


def csv_rows(client):
    text = client.get(f"{SCHEDULE}.csv").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def workbook_rows(client):
    workbook = openpyxl.load_workbook(io.BytesIO(client.get(f"{SCHEDULE}.xlsx").content))
    header, *rows = workbook.active.iter_rows()
    return [{name.value: cell for name, cell in zip(header, row, strict=False)} for row in rows]


def events(client):
    return icalendar.Calendar.from_ical(client.get(f"{SCHEDULE}.ics").content).events


def test_a_table_marks_unserved_demands_and_gives_them_no_time(database, dispatcher, carrier):
    published(database, dispatcher)
    assert [(r["demand"], r["status"], r["eta"], r["reason"]) for r in csv_rows(carrier)] == [
        ("007", "planned", "2027-03-01T00:38:20+02:00", ""),
        ("008", "unserved", "", "too_large"),
    ]
    planned, unserved = workbook_rows(carrier)
    assert planned["demand"].value == "007"
    assert planned["eta"].value == datetime(2027, 3, 1, 0, 38, 20)
    assert planned["size_kg"].value == 40
    assert (unserved["status"].value, unserved["eta"].value) == ("unserved", None)


def test_an_event_is_the_promise_and_keeps_its_uid(database, dispatcher, customer):
    published(database, dispatcher)
    (before,) = events(customer)
    published(database, dispatcher, plan=shared_plan(later_s=3600))
    (after,) = events(customer)
    assert before.start == datetime(2027, 2, 28, 22, 25, tzinfo=UTC)
    assert after.end == datetime(2027, 2, 28, 23, 55, tzinfo=UTC)
    assert (after["uid"], after["sequence"]) == (before["uid"], 2)


def test_geojson_has_longitude_first_and_no_point_off_the_globe(database, dispatcher):
    published(database, dispatcher)
    assert dispatcher.get(f"{SCHEDULE}.geojson").json()["features"][0]["geometry"] is None

    day = shared_day()
    for kind in ("zones", "satellites", "depots", "demands"):
        for place in day[kind]:
            place["location"] = {"lat": 10 + place["location"]["x"] / 111_195.1, "lon": 20}
    plan = shared_plan()
    plan["cost"] = check(read_problem(day), plan).cost
    published(database, dispatcher, day, plan)
    collection = dispatcher.get(f"{SCHEDULE}.geojson").json()
    point = collection["features"][0]["geometry"]["coordinates"]
    assert point == pytest.approx([20, 10.009], abs=1e-4)
    assert len(collection["features"]) == 2
    assert [left["demand"] for left in collection["unserved"]] == ["008"]


@pytest.mark.parametrize("name", AWKWARD)
def test_users_text_stays_text(database, dispatcher, carrier, name):
    published(database, dispatcher, shared_day(customer=name))
    is_formula = name.strip()[0] in "=+-@"
    assert csv_rows(carrier)[0]["customer"] == ("'" + name if is_formula else name)
    cell = workbook_rows(carrier)[0]["customer"]
    assert (cell.data_type, cell.value.splitlines()) == ("s", name.splitlines())
    (feature,) = carrier.get(f"{SCHEDULE}.geojson").json()["features"]
    assert feature["properties"]["customer"] == name
    (event,) = events(carrier)
    assert event["summary"].endswith(" ".join(name.splitlines()))


def test_characters_that_a_workbook_cannot_hold_are_replaced(database, dispatcher):
    published(database, dispatcher, shared_day(customer="a\x07b\uffff"))
    assert workbook_rows(dispatcher)[0]["customer"].value == "a\ufffdb\ufffd"


def test_a_caller_with_no_deliveries_gets_empty_files(database, dispatcher, client_for):
    published(database, dispatcher)
    idle = client_for("carrier", "idle")
    assert csv_rows(idle) == workbook_rows(idle) == events(idle) == []
    assert idle.get(f"{SCHEDULE}.geojson").json()["features"] == []

"""A schedule's items say who is at each stop, to those whose stop it is."""

import csv
import io

import pytest
from icalendar import Calendar
from openpyxl import load_workbook

from tests.schedules.days import SCHEDULE, published, shared_day
from tests.service.submitting import DAY, expect, submit_day

CAFE = {"name": "=1+1", "address": "@Main St 7", "phone": "+39 0201", "notes": "-Code\n4711"}
ORDER = f"/v1/days/{DAY}/demands/007"


@pytest.fixture(autouse=True)
def day(database, dispatcher):
    sent = shared_day()
    for demand in sent["demands"]:
        demand["id"] = demand["reference"]
    sent["demands"][0] |= CAFE | {"parcels": 2}
    submit_day(dispatcher, sent)
    published(database, dispatcher)


def test_only_its_own_carrier_and_customer_see_a_contact(
    dispatcher, carrier, customer, other_carrier, anonymous
):
    for client in (dispatcher, carrier, customer):
        item = expect(client.get(SCHEDULE))["items"][0]
        assert item | CAFE | {"parcels": 2, "kind": "delivery"} == item

    tracking = item["tracking_url"].replace("/track/", "/v1/tracking/")
    seen = [
        other_carrier.get(SCHEDULE),
        anonymous.get(tracking),
        anonymous.get(item["tracking_url"]),
    ]
    assert all(each.is_success and "Main St" not in each.text for each in seen)


def test_a_customer_never_sees_whom_its_id_was_given_to(carrier, customer):
    expect(carrier.patch(ORDER, json={"customer": "2002", "name": "Shop 2"}))
    for client in (customer, carrier):
        assert expect(client.get(SCHEDULE))["items"][0]["name"] is None


@pytest.mark.databases("sqlite")
def test_contacts_stay_text_in_every_export(carrier):
    row = next(csv.DictReader(io.StringIO(carrier.get(f"{SCHEDULE}.csv").text)))
    assert [row[name] for name in CAFE] == [f"'{text}" for text in CAFE.values()]

    header, cells, *_ = load_workbook(io.BytesIO(carrier.get(f"{SCHEDULE}.xlsx").content)).active
    found = {
        name.value: (cell.value, cell.data_type) for name, cell in zip(header, cells, strict=True)
    }
    assert [found[name] for name in CAFE] == [(text, "s") for text in CAFE.values()]

    [event] = Calendar.from_ical(carrier.get(f"{SCHEDULE}.ics").content).events
    assert (event["location"], event["summary"]) == ("@Main St 7", "Delivery 007 from acme to =1+1")

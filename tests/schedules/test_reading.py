import asyncio
import json
from datetime import date

import pytest

from app.core.errors import Unauthorized
from app.schedules.reading import WHOLE
from app.schedules.rush import schedule_json
from tests.days import stop
from tests.schedules.days import SCHEDULE, published, shared_day, shared_plan
from tests.service.submitting import DAY, expect


def whose(client, **query):
    items = expect(client.get(SCHEDULE, params=query))["items"]
    return [(item["carrier"], item["demand"]) for item in items]


def test_a_carrier_reads_its_freights_way_and_what_is_left(
    database, dispatcher, carrier, other_carrier
):
    published(database, dispatcher)
    schedule = expect(carrier.get(SCHEDULE))
    (item,) = schedule["items"]
    assert item["part"] is None
    assert item.pop("tracking_url").startswith("http://testserver/track/")
    assert {field: value for field, value in item.items() if value is not None} == {
        "demand": "007",
        "kind": "delivery",
        "carrier": "acme",
        "customer": "1001",
        "pieces": 1,
        "eta": "2027-03-01T00:38:20+02:00",
        "promised_from": "2027-03-01T00:25:00+02:00",
        "promised_to": "2027-03-01T00:55:00+02:00",
        "size": {"kg": 40},
        "location": {"x": 1000, "y": 0},
        "zone": "yard",
        "leaves_zone_at": "2027-03-01T00:25:00+02:00",
        "truck": "T1",
        "satellite": "market",
        "freighter": "F1",
    }
    assert [(left["demand"], left["reason"]) for left in schedule["unserved"]] == [
        ("008", "too_large")
    ]
    assert whose(other_carrier) == [("bolt", "007")]
    assert expect(other_carrier.get(SCHEDULE))["unserved"] == []


def test_a_customer_reads_one_carriers_label_and_its_links(
    database, dispatcher, customer, other_carrier
):
    published(database, dispatcher)
    schedule = expect(customer.get(SCHEDULE))
    assert [(item["carrier"], item["truck"]) for item in schedule["items"]] == [("acme", None)]
    assert schedule["unserved"] == []

    link = {"carrier": "bolt", "customer": "1001"}
    expect(dispatcher.post(f"/v1/keys/{customer.key_id}/links", json=link))
    assert whose(customer) == [("acme", "007"), ("bolt", "007")]


def test_a_customer_reads_any_version_and_may_have_no_delivery(
    database, dispatcher, customer, client_for
):
    def read(client, **query):
        schedule = expect(client.get(SCHEDULE, params=query))
        return schedule["version"], [item["eta"][11:16] for item in schedule["items"]]

    assert read(customer) == (None, [])
    published(database, dispatcher)
    published(database, dispatcher, shared_day(), shared_plan(600))

    assert (read(customer), read(customer, version=1)) == ((2, ["00:48"]), (1, ["00:38"]))
    assert read(client_for("customer", "nobody", "acme")) == (2, [])
    assert customer.get(SCHEDULE, params={"version": 3}).status_code == 404


def test_the_schedule_is_paged(database, dispatcher):
    published(database, dispatcher)
    first = expect(dispatcher.get(SCHEDULE, params={"limit": 1}))
    assert (first["total"], first["next_offset"]) == (2, 1)
    assert whose(dispatcher, offset=1) == [("bolt", "007")]


@pytest.mark.databases("sqlite")
def test_times_follow_a_change_of_the_clocks(database, dispatcher):
    day = shared_day() | {"date": "2027-03-28", "timezone": "Europe/Paris"}
    published(database, dispatcher, day, shared_plan(later_s=4800))
    items = expect(dispatcher.get("/v1/days/2027-03-28/schedule"))["items"]
    assert [item["eta"][11:] for item in items] == ["01:58:20+01:00", "03:02:40+02:00"]


@pytest.mark.databases("sqlite")
def test_each_part_from_a_direct_zone_is_an_item(database, dispatcher):
    day = shared_day(pieces=4) | {"split": "any"}
    day["zones"][0] |= {"direct": True, "location": {"x": -500, "y": 0}}
    del day["demands"][1:]

    def bike(name, part, start):
        stops = [
            stop("depot", "shed", start),
            stop("zone", "yard", start, depart=start + 100, load=[part]),
            stop("customer", "cafe", start + 400, depart=start + 460, unload=[part]),
            stop("depot", "shed", start + 760),
        ]
        return {"id": name, "type": "bike", "stops": stops}

    plan = {
        "version": 1,
        "cost": 46,
        "freighters": [bike("F1", "a", 600), bike("F2", "b", 0)],
        "parts": [{"id": name, "demand": "cafe", "pieces": n} for name, n in (("a", 3), ("b", 1))],
    }
    published(database, dispatcher, day, plan)
    shown = ("demand", "part", "pieces", "size", "freighter", "truck", "satellite", "zone")
    items = expect(dispatcher.get(SCHEDULE))["items"]
    assert [[item[name] for name in shown] for item in items] == [
        ["007", 1, 1, {"kg": 10}, "F2", None, None, "yard"],
        ["007", 2, 3, {"kg": 30}, "F1", None, None, "yard"],
    ]
    assert items[1]["leaves_zone_at"] == "2027-03-01T00:11:40+02:00"


def test_keys_that_are_looked_up_together_each_get_their_own(
    database, dispatcher, customer, other_carrier, client_for
):
    published(database, dispatcher)
    namesake, stranger = (client_for("customer", name, "bolt") for name in ("1001", "1002"))
    keys = [customer.key, namesake.key, stranger.key, other_carrier.key, "dbk_unknown"]

    async def together():
        day = date.fromisoformat(DAY)
        reads = (schedule_json(database, key, day, WHOLE, None, "") for key in keys)
        return await asyncio.gather(*reads, return_exceptions=True)

    *answers, refusal = asyncio.run(together())
    seen = [[item["carrier"] for item in json.loads(answer)["items"]] for answer in answers]
    assert seen == [["acme"], ["bolt"], [], ["bolt"]]
    assert isinstance(refusal, Unauthorized)

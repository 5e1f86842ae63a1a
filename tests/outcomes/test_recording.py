import csv
import io
import json

import pytest

from tests.outcomes.days import CAFE, OUTCOMES, SHOP, frozen_plan, items, publish, record
from tests.service.submitting import DAY, expect

DONE = CAFE | {"outcome": "done", "at": "00:41"}
FAILED = SHOP | {"outcome": "failed", "reason": "=Closed", "at": "00:47:30"}


def test_each_role_sees_its_outcomes(run, dispatcher, carrier, customer, anonymous):
    assert items(carrier)["cafe"]["outcome"] is None

    assert record(dispatcher, DONE, FAILED) == {"recorded": 2, "unchanged": 0}

    link = items(customer)["cafe"]["tracking_url"].replace("/track/", "/v1/tracking/")
    tracking = expect(anonymous.get(link))
    for seen in (items(carrier)["cafe"], items(customer)["cafe"], tracking):
        assert (seen["outcome"], seen["outcome_at"]) == ("done", f"{DAY}T00:41:00+01:00")
    table = dispatcher.get(f"/v1/days/{DAY}/schedule.csv").content.decode("utf-8-sig")
    shop = list(csv.DictReader(io.StringIO(table)))[1]
    assert (shop["outcome"], shop["outcome_reason"]) == ("failed", "'=Closed")
    assert "Failed at 00:47" in dispatcher.get(f"/v1/days/{DAY}/schedule.ics").text


def test_a_webhook_hears_once_and_of_its_own_carrier(run, dispatcher, configure, clock):
    configure(webhook_hosts="hooks.example")
    wanted = {"events": ["outcome.recorded"]}
    hooks = [
        expect(dispatcher.post("/v1/webhooks", json={"url": "https://hooks.example/", **fields}))
        for fields in (wanted, wanted | {"carrier": "bolt"}, {})
    ]
    untimed = CAFE | {"outcome": "done"}

    record(dispatcher, untimed, FAILED)
    before = items(dispatcher)
    clock.advance(hours=1)

    assert record(dispatcher, untimed, FAILED) == {"recorded": 0, "unchanged": 2}
    assert items(dispatcher) == before
    everyones, bolts, usual = (
        expect(dispatcher.get(f"/v1/webhooks/{hook['id']}/messages"))["items"] for hook in hooks
    )
    assert (len(everyones), usual) == (2, [])
    assert [json.loads(message["body"])["data"] for message in bolts] == [
        FAILED | {"date": DAY, "part": None, "at": f"{DAY}T00:47:30+01:00"}
    ]
    assert expect(dispatcher.get("/v1/audit?action=outcomes"))["total"] == 1


def test_outcomes_outlast_a_new_plan_and_can_be_undone(run, database, dispatcher):
    record(dispatcher, DONE, FAILED)

    publish(database, dispatcher, plan=frozen_plan(rider="F2"))
    record(dispatcher, SHOP | {"outcome": None})

    assert [item["outcome"] for item in items(dispatcher).values()] == ["done", None]


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"carrier": "acme"}, "serves no demand 'shop' of carrier 'acme'"),
        ({"at": "2027-02-27T10:00"}, "is not on 2027-03-01"),
        ({"at": "2027-03-05T10:00+01:00"}, "is not on 2027-03-01"),
        ({"at": "900:00"}, "is not on 2027-03-01"),
        ({"outcome": "lost"}, "'done' or 'failed'"),
    ],
)
def test_one_fault_refuses_the_whole_list(run, dispatcher, fault, cause):
    response = dispatcher.post(OUTCOMES, json=[DONE, FAILED | fault])

    assert response.status_code == 422 and cause in response.json()["detail"]
    assert items(dispatcher)["cafe"]["outcome"] is None


@pytest.mark.databases("sqlite")
def test_a_day_with_no_plan_takes_none(dispatcher):
    assert dispatcher.post(OUTCOMES, json=[DONE]).status_code == 409

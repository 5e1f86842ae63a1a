import json
import re

import pytest
from fastapi.testclient import TestClient

from app.runs.tables import RunProblem
from tests.days import changed, window
from tests.outcomes.days import CAFE, NEXT_DAY, frozen_day, items, record
from tests.outcomes.phones import tap
from tests.pages.signing import sign_in
from tests.service.submitting import DAY, expect

TODAY = f"/days/{DAY}/today"


@pytest.fixture
def desk(application, dispatcher):
    client = TestClient(application)
    client.csrf = sign_in(client, dispatcher.key)
    return client


def words(response):
    return " ".join(re.sub(r"<[^>]+>", " ", response.raise_for_status().text).split())


def arrival(client, name):
    link = items(client)[name]["tracking_url"]
    return expect(client.get(link.replace("/track/", "/v1/tracking/")))["arrivals"][0]


def test_a_late_truck_puts_its_hand_over_and_a_window_at_risk(
    run, database, dispatcher, desk, clock
):
    assert "0 hand-overs at risk" in words(desk.get(TODAY)) and "0 windows" in words(
        desk.get(TODAY)
    )
    clock.set(f"{DAY}T00:55+01:00")

    tap(database, "T1", 0)  # It should have been loaded at 00:25.

    page = words(desk.get(TODAY))
    assert "T1 and F1 at market T1 is behind 100%" in page
    assert re.search(r"1 window at risk .* 00:55 01:1\d shop bolt F1 100%", page)
    assert re.search(r"T1 truck 1 of 2 00:55 market satellite 01:03 30 min late", page)
    shop = arrival(dispatcher, "shop")
    assert shop["planned_eta"] == items(dispatcher)["shop"]["eta"]
    assert f"{DAY}T01:11" < shop["eta"] < f"{DAY}T01:14"
    tracking = words(dispatcher.get(items(dispatcher)["shop"]["tracking_url"]))
    assert f"Now expected at {shop['eta'][11:16]}" in tracking


def test_a_rider_who_is_on_time_moves_nothing(run, dispatcher):
    record(dispatcher, CAFE | {"outcome": "done", "at": "00:39:20"})
    assert arrival(dispatcher, "shop")["planned_eta"] is None

    record(dispatcher, CAFE | {"outcome": "done", "at": "00:59:20"})
    assert arrival(dispatcher, "shop")["eta"].startswith(f"{DAY}T01:02")
    assert "Delivered at 00:59" in words(dispatcher.get(items(dispatcher)["cafe"]["tracking_url"]))


@pytest.mark.databases("sqlite")
def test_the_dispatcher_records_a_failure_and_carries_it_over(run, dispatcher, desk):
    form = CAFE | {"csrf": desk.csrf, "vehicle": "F1", "outcome": "failed", "reason": "Closed"}

    assert "failed at 00:40 Closed" in words(
        desk.post(f"/days/{DAY}/outcomes", data=form | {"at": "00:40"})
    )
    desk.post(f"/days/{DAY}/carry-over", data={"csrf": desk.csrf})

    assert f"00:40 cafe acme Closed carried to {NEXT_DAY}" in words(desk.get(TODAY))
    assert "failed at 00:40" in words(desk.get(f"/days/{DAY}/schedule"))
    assert expect(dispatcher.get("/v1/audit?action=outcomes"))["total"] == 1
    assert "not published yet" in words(desk.get(f"/days/{NEXT_DAY}/today"))


@pytest.mark.databases("sqlite")
def test_a_window_that_a_plan_from_now_has_eased_is_still_at_risk(run, database, desk):
    asked = changed(frozen_day(), demands__1__windows=[window(1200, 1800)])
    with database.write() as session:
        session.get_one(RunProblem, run).frozen = json.dumps(asked).encode()

    assert re.search(r"1 window at risk .* 00:30 00:4\d shop bolt F1 100%", words(desk.get(TODAY)))


@pytest.mark.databases("sqlite")
def test_a_vehicle_is_found_by_its_name(run, desk):
    page = words(desk.get(TODAY, params={"find": " f1"}))

    assert "Rider out" in page and "Truck out" not in page
    assert "No vehicle has that name" in words(desk.get(TODAY, params={"find": "F9"}))

"""A rider who is out and a truck that is late, from today's page."""

import pytest
from playwright.sync_api import expect as sees

from tests.from_now.days import two_trips_day, two_trips_plan
from tests.service.runs import finished_run, work
from tests.service.submitting import DAY, expect, submit_day

pytestmark = pytest.mark.databases("sqlite")


@pytest.fixture
def morning(dispatcher, database, clock):
    """The truck of `two_trips_plan` is on the road."""
    clock.set(f"{DAY}T00:28:20+01:00")
    submit_day(dispatcher, two_trips_day())
    problem = two_trips_day(date=DAY, timezone="Europe/Rome")
    run_id = finished_run(database, problem, two_trips_plan())
    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    return run_id


def version(dispatcher):
    return expect(dispatcher.get(f"/v1/days/{DAY}/schedule"))["version"]


def test_a_late_truck_is_one_click_and_is_shown_before_it_is_published(
    morning, visit, dispatcher, database
):
    page = visit(f"/days/{DAY}/today", dispatcher)

    page.get_by_role("button", name="Truck late").click()
    sees(page.get_by_text("T1 goes on at 00:53")).to_be_visible()
    work(database)

    sees(page.get_by_text("The window of order cafe is eased")).to_be_visible()
    sees(page.get_by_role("row").filter(has_text="cafe")).to_contain_text("20 min later")
    assert version(dispatcher) == 1
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Publish").click()
    sees(page.get_by_text("is published as version 2")).to_be_visible()


def test_a_rider_out_names_who_takes_over_and_a_cancelled_order_comes_back(
    morning, desk, dispatcher, database
):
    expect(dispatcher.delete(f"/v1/days/{DAY}/demands/shop"))

    address = desk.submit(f"/days/{DAY}/from-now", {"out": "F1", "now": "00:40"}).url
    work(database)

    shown = desk.get(address).text
    assert "Gives up 1 order" in shown and "Called in, takes on 1 order" in shown
    sheets = desk.get(address.path.replace("effects", "sheets"), params={"vehicle": "F1"}).text
    assert "Bring it back" in sheets


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"late": "T1", "minutes": "soon"}, "whole minutes"), ({"out": "F7"}, "has no vehicle")],
)
def test_a_bad_form_starts_no_run(morning, desk, dispatcher, fields, cause):
    refusal = desk.submit(f"/days/{DAY}/from-now", fields)

    assert (refusal.status_code, cause in refusal.text) == (422, True)
    assert expect(dispatcher.get("/v1/runs"))["total"] == 1

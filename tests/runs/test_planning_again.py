"""Runs that start from an earlier plan."""

import pytest

from app.runs.reading import get_run
from tests.days import demand, small_day, small_plan
from tests.service.runs import finished_run, work
from tests.service.submitting import DAY, expect, start, submit_day
from worker import leases

QUICK = {"method": "search", "iteration_limit": 200}
NEXT_DAY = "2027-03-02"


@pytest.fixture
def published(dispatcher, database):
    """The id of a published run, whose vehicles have names that no solver would choose."""
    submit_day(dispatcher, small_day())
    plan = small_plan()
    plan["trucks"][0]["id"], plan["freighters"][0]["id"] = "big-red", "little-blue"
    run_id = finished_run(database, small_day(date=DAY, timezone="Europe/Rome"), plan)
    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    return run_id


def test_an_added_demand_breaks_no_promise_and_a_bad_pin_is_named(dispatcher, database, published):
    expect(dispatcher.post(f"/v1/days/{DAY}/demands", json=[demand("bar", 2500, 0, kg=5)]))
    pins = {"vehicle": {"cafe": "little-blue", "shop": "ghost"}}
    run_id = start(dispatcher, start_from="published", pins=pins, **QUICK)

    work(database)

    run = dispatcher.get(f"/v1/runs/{run_id}").json()
    changes = dispatcher.get(f"/v1/runs/{run_id}/changes").json()
    assert (run["start_run_id"], changes["counts"]["added"]) == (published, 1)
    assert (run["figures"]["served"], changes["moved_over_15_minutes"]) == (3, 0)
    assert any("ghost" in note for note in run["notes"])


def give_up(database, run_id):
    with database.write() as session:
        run = get_run(session, run_id)
        run.failures = leases.MOST_FAILURES - 1
        leases.lose_attempt(session, run, "Its worker stopped answering.")


@pytest.mark.databases("sqlite")
def test_the_best_plan_of_a_failed_run_is_recovered(dispatcher, database):
    submit_day(dispatcher, small_day())
    plan = small_plan()
    plan["trucks"][0]["id"] = "big-red"
    failed, planless = finished_run(database, small_day(date=DAY), plan), start(dispatcher)
    give_up(database, failed)
    give_up(database, planless)
    assert f"`start_from` set to {failed}." in expect(dispatcher.get(f"/v1/runs/{failed}"))["error"]
    assert dispatcher.post(f"/v1/runs/{failed}/publish").status_code == 409
    refusal = dispatcher.post(f"/v1/days/{DAY}/runs", json={"start_from": planless})
    assert refusal.status_code == 409 and "start_from" not in refusal.text

    run_id = start(dispatcher, start_from=failed, **QUICK)
    work(database)

    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    schedule = expect(dispatcher.get(f"/v1/days/{DAY}/schedule"))
    assert [item["truck"] for item in schedule["items"]] == ["big-red", "big-red"]


@pytest.mark.databases("sqlite")
def test_another_day_keeps_the_truck_timetable(dispatcher, database, published):
    expect(dispatcher.post(f"/v1/days/{NEXT_DAY}/demands", json=[demand("bar", 700, 0)]))
    run_id = start(dispatcher, NEXT_DAY, timetable_from=DAY, **QUICK)

    work(database)

    (truck,) = expect(dispatcher.get(f"/v1/runs/{run_id}/plan"))["trucks"]
    at_market = truck["stops"][1]
    assert (truck["id"], at_market["arrive"], at_market["unload"]) == ("big-red", 2000, ["bar"])


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("request_body", "promises", "limit_s"),
    [
        ({"start_from": "published"}, True, 5),
        ({"start_from": 1, "time_limit_s": 60}, True, 60),
        ({"pins": {"days": ["big-red"]}}, True, 5),
        ({"start_from": "published", "pins": {"promises": False}}, False, 60),
    ],
)
def test_planning_again_keeps_promises_unless_told_not_to(
    dispatcher, published, request_body, promises, limit_s
):
    run = expect(dispatcher.post(f"/v1/days/{DAY}/runs", json=request_body))

    assert (run["start_run_id"], run["pins"]["promises"]) == (published, promises)
    assert run["options"]["time_limit_s"] == limit_s


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("request_body", "status", "cause"),
    [
        ({"start_from": "published"}, 409, "No plan is published"),
        ({"timetable_from": "2027-01-01"}, 409, "No plan is published"),
        ({"start_from": 1}, 422, "timetable_from"),
        ({"start_from": 99}, 404, "no run 99"),
        ({"start_from": 1, "timetable_from": DAY}, 422, "not both"),
    ],
)
def test_a_start_that_does_not_exist_is_refused(dispatcher, published, request_body, status, cause):
    response = dispatcher.post(f"/v1/days/{NEXT_DAY}/runs", json=request_body)

    assert response.status_code == status
    assert cause in response.json()["detail"]

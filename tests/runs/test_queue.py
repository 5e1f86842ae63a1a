"""Asking for runs, and ending them, with no worker."""

import pytest

from app.runs.queue import queue_run
from app.runs.schemas import RunOptions
from daybefore import read_problem
from tests.days import demand, small_day, small_plan
from tests.service.deployment import free_port
from tests.service.runs import finished_run
from tests.service.submitting import DAY, expect, start, submit_day


@pytest.fixture
def desk(dispatcher):
    submit_day(dispatcher, small_day())
    return dispatcher


@pytest.mark.parametrize("body", [None, {}, {"time_limit_s": None, "method": None, "seed": None}])
def test_every_option_is_optional(desk, body):
    response = desk.post(f"/v1/days/{DAY}/runs", json=body)

    assert (response.status_code, response.json()["status"]) == (202, "queued")
    assert desk.get(response.headers["Location"]).json()["options"]["time_limit_s"] == 60


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    "body", [{"time_limit_s": -1}, {"method": "guess"}, {"seed": 10**30}, {"time_limit": 5}]
)
def test_a_bad_option_is_named(desk, body):
    response = desk.post(f"/v1/days/{DAY}/runs", json=body)

    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, *body)


def test_later_edits_leave_a_run_as_it_was(desk):
    path = f"/v1/runs/{start(desk)}/problem"
    frozen = desk.get(path).json()

    submit_day(desk, small_day(demands=[demand("bar", 500, 0)], split="any"))

    assert desk.get(path).json() == frozen
    assert [each.reference for each in read_problem(frozen).demands] == ["cafe", "shop"]


def test_a_cancelled_run_has_no_plan_and_cannot_be_stopped(desk):
    path = f"/v1/runs/{start(desk)}"

    for _ in range(2):
        assert expect(desk.post(f"{path}/cancel"))["status"] == "cancelled"

    assert "cancelled" in desk.get(f"{path}/plan").json()["detail"]
    assert desk.post(f"{path}/stop").status_code == 409


def test_a_run_that_succeeded_cannot_be_cancelled(desk, database):
    run_id = finished_run(database, small_day(date=DAY), small_plan())

    assert desk.post(f"/v1/runs/{run_id}/cancel").status_code == 409
    assert desk.get(f"/v1/runs/{run_id}/plan").json()["cost"] == 145


def test_a_full_queue_refuses_and_studies_do_not_fill_it(desk, database, configure):
    configure(max_queued_runs=2)
    with database.write() as session:
        for _ in range(3):
            queue_run(session, read_problem(small_day()), RunOptions(), "study")
    first, second = start(desk), start(desk)

    assert desk.post(f"/v1/days/{DAY}/runs").status_code == 429
    desk.post(f"/v1/runs/{first}/cancel")
    third = start(desk)
    assert [run["id"] for run in desk.get("/v1/runs").json()["items"]] == [third, second, first]


def test_a_run_is_accepted_while_the_broker_is_down(desk, configure):
    configure(broker_url=f"redis://127.0.0.1:{free_port()}/0")

    assert desk.get(f"/v1/runs/{start(desk)}").json()["status"] == "queued"

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from sqlalchemy import update

from app.accounts.callers import Caller
from app.retention import forget_before
from app.runs.tables import Run, StoredPlan
from app.schedules import publishing
from app.schedules.reading import read_schedule
from daybefore import read_plan
from tests.schedules.days import DAY, SCHEDULE, published, shared_day, shared_plan
from tests.service.runs import finished_run
from tests.service.submitting import expect

DESK = Caller(1, "dispatcher", "desk")


def etas(client, **query):
    return [item["eta"][11:19] for item in expect(client.get(SCHEDULE, params=query))["items"]]


def test_a_day_is_empty_until_it_is_published(database, dispatcher):
    finished_run(database, shared_day(), shared_plan())
    schedule = expect(dispatcher.get(SCHEDULE))
    assert (schedule["items"], schedule["version"]) == ([], None)
    assert dispatcher.get(f"{SCHEDULE}.csv").status_code == 404


def test_an_earlier_run_is_published_again_as_a_new_version(database, dispatcher, client_for):
    first = published(database, dispatcher)
    second = published(database, dispatcher, plan=shared_plan(later_s=3600))
    assert etas(dispatcher) == ["01:38:20", "01:42:40"]

    night = client_for("dispatcher", "night")
    assert expect(night.post(f"/v1/runs/{first}/publish"))["version"] == 3
    assert etas(dispatcher) == ["00:38:20", "00:42:40"]
    assert etas(dispatcher, version=2) == ["01:38:20", "01:42:40"]
    assert dispatcher.get(SCHEDULE, params={"version": 4}).status_code == 404
    history = expect(dispatcher.get(f"/v1/days/{DAY}/publications"))["items"]
    assert [(entry["run_id"], entry["published_by"].split()[0]) for entry in history] == [
        (first, "night"),
        (second, "desk"),
        (first, "desk"),
    ]
    audit = expect(dispatcher.get("/v1/audit", params={"action": "schedule.publish"}))
    assert audit["items"][0]["details"] == {"run": first, "version": 3}


def test_publishing_the_run_in_force_changes_nothing(database, dispatcher):
    run_id = published(database, dispatcher)
    assert expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))["version"] == 1


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (update(Run).values(status="running"), "running"),
        (update(Run).values(status="cancelled"), "cancelled"),
        (update(Run).values(day=None), "study"),
        (
            update(StoredPlan).values(
                document=read_plan(shared_plan() | {"cost": 1}).model_dump_json().encode()
            ),
            "checker",
        ),
    ],
)
def test_only_a_days_valid_plan_is_published(database, dispatcher, change, cause):
    run_id = finished_run(database, shared_day(), shared_plan())
    with database.write() as session:
        session.execute(change)
    response = dispatcher.post(f"/v1/runs/{run_id}/publish")
    assert response.status_code == 409
    assert cause in response.json()["detail"]
    assert etas(dispatcher) == []


def test_readers_see_the_old_schedule_until_the_new_is_committed(database, dispatcher):
    published(database, dispatcher)
    later = finished_run(database, shared_day(), shared_plan(later_s=3600))

    def read():
        with database.read() as session:
            return read_schedule(session, DESK, date.fromisoformat(DAY))

    old = read()
    with database.write_session() as session:
        publishing.publish(session, later, "desk")
        session.flush()
        assert read() == old
        session.rollback()
    assert read() == old


def test_racing_publications_each_get_a_whole_version(database, dispatcher):
    delays = {finished_run(database, shared_day(), shared_plan(600 * n)): n for n in range(6)}
    start = threading.Barrier(len(delays))

    def publish(run_id):
        start.wait()
        with database.write() as session:
            return publishing.publish(session, run_id, "desk").version

    with ThreadPoolExecutor(len(delays)) as threads:
        versions = dict(zip(threads.map(publish, delays), delays.values(), strict=True))

    assert sorted(versions) == [1, 2, 3, 4, 5, 6]
    links = set()
    for version, steps in versions.items():
        items = expect(dispatcher.get(SCHEDULE, params={"version": version}))["items"]
        minutes = [int(item["eta"][11:13]) * 60 + int(item["eta"][14:16]) for item in items]
        assert minutes == [38 + 10 * steps, 42 + 10 * steps]
        links |= {item["tracking_url"] for item in items}
    assert len(links) == 2


def test_retention_removes_the_schedule_and_its_links(database, dispatcher):
    published(database, dispatcher)
    token = expect(dispatcher.get(SCHEDULE))["items"][0]["tracking_url"].rpartition("/")[2]
    forget_before(database, date(2027, 3, 2))
    assert etas(dispatcher) == []
    assert dispatcher.get(f"/v1/tracking/{token}").status_code == 404

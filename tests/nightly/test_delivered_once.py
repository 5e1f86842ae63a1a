"""Whichever runs are published, and in whichever order, one day delivers a carried demand."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.dispatch.cycle import on_run_ended
from app.runs.reading import get_run
from app.runs.tables import StoredPlan
from tests.days import small_day, small_plan
from tests.network.town import DAY, answer, frozen, ids, listed
from tests.nightly.nights import CUT_OFF, night, set_cut_off, tick
from tests.service.runs import finished_run
from tests.service.submitting import submit_day

on_sqlite = pytest.mark.databases("sqlite")
TUESDAY, WEDNESDAY = "2027-03-02", "2027-03-03"
COPIES = [f"cafe@{DAY}", f"shop@{DAY}"]


class Desk:
    """A dispatcher whose runs need no solver: each delivers both of its demands, or neither."""

    def __init__(self, client, database):
        self.client, self.database = client, database

    def run(self, day, *, serving):
        problem = frozen(self.database, day).problem
        names = [each.id for each in problem.demands]
        left_out = [{"demand": name, "reason": "no_room", "detail": "Full."} for name in names]
        plan = {"version": 1, "cost": 0, "unserved": left_out}
        if serving:
            text = json.dumps(small_plan()).replace("cafe", names[0]).replace("shop", names[1])
            plan = json.loads(text)
        return finished_run(self.database, problem.model_dump(mode="json", exclude_none=True), plan)

    def publish(self, run_id, status=200):
        return answer(self.client.post(f"/v1/runs/{run_id}/publish"), status)

    def fail_to_serve_and_carry(self, day):
        self.publish(self.run(day, serving=False))
        assert answer(self.client.post(f"/v1/days/{day}/carry-over"))["carried"] == 2

    def delivering_days(self):
        days = (DAY, TUESDAY, WEDNESDAY)
        return [day for day in days if self.client.get(f"/v1/days/{day}/schedule").json()["items"]]


@pytest.fixture
def desk(dispatcher, database, clock):
    clock.set("2027-02-26T12:00+01:00")
    demands = [each | {"carrier": "acme"} for each in small_day()["demands"]]
    submit_day(dispatcher, small_day(demands=demands))
    return Desk(dispatcher, database)


@pytest.fixture
def monday(desk):
    """A run that delivers what has since been carried to Tuesday."""
    run_id = desk.run(DAY, serving=True)
    desk.fail_to_serve_and_carry(DAY)
    return run_id


def test_delivering_on_the_first_day_withdraws_the_copies(desk, monday, dispatcher):
    tuesday = desk.run(TUESDAY, serving=True)
    assert ids(dispatcher, TUESDAY) == COPIES

    desk.publish(monday)

    assert ids(dispatcher, TUESDAY) == []
    assert not any("carried_to" in each for each in listed(dispatcher))
    assert f"schedule of {DAY} delivers too" in desk.publish(tuesday, 409)["detail"]

    desk.fail_to_serve_and_carry(DAY)
    desk.publish(tuesday)
    assert desk.delivering_days() == [TUESDAY]


@on_sqlite
def test_a_copy_that_is_promised_stays_until_its_day_is_published_without_it(
    desk, monday, dispatcher
):
    desk.publish(desk.run(TUESDAY, serving=True))

    refusal = desk.publish(monday, 409)["detail"]
    assert f"'acme:cafe' and 1 more, which the schedule of {TUESDAY} delivers" in refusal
    assert ids(dispatcher, TUESDAY) == COPIES

    for copy in COPIES:
        answer(dispatcher.delete(f"/v1/days/{TUESDAY}/demands/{copy}"), 204)
    desk.publish(monday, 409)
    desk.publish(desk.run(TUESDAY, serving=False))
    desk.publish(monday)
    assert desk.delivering_days() == [DAY]


@on_sqlite
def test_a_demand_is_followed_however_often_it_was_carried(desk, monday, dispatcher):
    tuesday = desk.run(TUESDAY, serving=True)
    desk.fail_to_serve_and_carry(TUESDAY)
    wednesday = desk.run(WEDNESDAY, serving=True)

    desk.publish(monday)

    assert ids(dispatcher, TUESDAY) == ids(dispatcher, WEDNESDAY) == []
    desk.publish(tuesday, 409)
    desk.publish(wednesday, 409)


def test_of_two_publications_at_once_one_is_refused(desk, monday, dispatcher):
    routes = [f"/v1/runs/{run_id}/publish" for run_id in (monday, desk.run(TUESDAY, serving=True))]

    with ThreadPoolExecutor(2) as pool:
        statuses = [response.status_code for response in pool.map(dispatcher.post, routes)]

    assert (sorted(statuses), len(desk.delivering_days())) == ([200, 409], 1)


@on_sqlite
def test_a_night_that_is_planning_keeps_its_copies(desk, monday, dispatcher, database, clock):
    clock.set(f"{DAY}T12:00+01:00")
    set_cut_off(dispatcher)
    tick(database, clock, f"{DAY}T18:00+01:00")
    tonight = night(dispatcher, TUESDAY)["run_id"]

    assert f"night's run {tonight} is planning" in desk.publish(monday, 409)["detail"]
    answer(dispatcher.post(f"/v1/runs/{tonight}/cancel"))
    desk.publish(monday)


@on_sqlite
def test_a_night_that_would_deliver_twice_waits_and_says_why(desk, dispatcher, database, clock):
    serving = desk.run(DAY, serving=True)
    desk.publish(desk.run(DAY, serving=False))
    set_cut_off(dispatcher, publish={})
    tick(database, clock, CUT_OFF)
    answer(dispatcher.post(f"/v1/days/{DAY}/carry-over"))
    desk.publish(desk.run(TUESDAY, serving=True))
    run_id = night(dispatcher)["run_id"]

    with database.write() as session:
        document = session.get(StoredPlan, serving).document
        session.add(StoredPlan(run_id=run_id, document=document, figures={}, notes=[]))
        run = get_run(session, run_id)
        run.status = "succeeded"
        on_run_ended(session, run)

    assert "has been carried over to a later day" in night(dispatcher)["detail"]
    assert desk.delivering_days() == [TUESDAY]

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from sqlalchemy import text

from app.demands.submit import Submission, submit_demands
from app.dispatch.cycle import start_due_runs
from tests.network.town import DAY, answer, demand, listed, send, set_network, window
from tests.nightly.nights import CUT_OFF, finish, night, run_days, set_cut_off, tick

pytestmark = pytest.mark.usefixtures("town")
on_sqlite = pytest.mark.databases("sqlite")
EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def planned(dispatcher):
    problem = answer(dispatcher.get(f"/v1/runs/{night(dispatcher)['run_id']}/problem"))
    return {each["reference"] for each in problem["demands"]}


@on_sqlite
def test_nothing_starts_until_a_dispatcher_sets_it(database, dispatcher, clock):
    tick(database, clock, CUT_OFF)
    assert (run_days(dispatcher), night(dispatcher)["state"]) == ([], "off")
    set_cut_off(dispatcher)
    answer(dispatcher.delete("/v1/cut-off"), 204)
    start_due_runs(database)
    assert run_days(dispatcher) == []


def test_many_ticks_start_one_run_for_the_next_working_day(database, dispatcher, clock):
    set_cut_off(dispatcher)
    tick(database, clock, "2027-02-26T17:59:59+01:00")
    assert (run_days(dispatcher), night(dispatcher)["state"]) == ([], "open")

    clock.set(CUT_OFF)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(start_due_runs, [database] * 8))
    for moment in ("2027-02-27T18:00+01:00", "2027-02-28T18:00+01:00", "2027-03-01T06:00+01:00"):
        tick(database, clock, moment)
    assert (run_days(dispatcher), night(dispatcher)["state"]) == ([DAY], "planning")


@on_sqlite
def test_holidays_are_passed_over_and_extra_days_are_not(database, dispatcher, clock):
    set_cut_off(dispatcher, extra_days=["2027-02-27"], holidays=[DAY])
    for day in ("2027-02-26", "2027-02-27", "2027-02-28", DAY):
        tick(database, clock, f"{day}T18:00+01:00")
    assert run_days(dispatcher) == ["2027-02-27", "2027-03-02"]


@on_sqlite
@pytest.mark.parametrize(
    ("back", "days"),
    [
        ("2027-02-26T23:00", [DAY]),
        ("2027-03-01T04:00", [DAY]),
        ("2027-03-03T20:00", ["2027-03-04"]),
    ],
)
def test_a_missed_cut_off_is_made_up_for_unless_its_day_is_over(
    database, dispatcher, clock, back, days
):
    set_cut_off(dispatcher)
    tick(database, clock, f"{back}+01:00")
    assert run_days(dispatcher) == days


@on_sqlite
@pytest.mark.parametrize(
    ("eve", "day", "due"),
    [("2027-03-28", "2027-03-29", "01:00"), ("2027-10-31", "2027-11-01", "00:30")],
)
def test_a_cut_off_that_the_clocks_skip_or_repeat_falls_once(
    database, dispatcher, clock, eve, day, due
):
    clock.set(f"{eve}T00:00Z")
    set_cut_off(dispatcher, time="02:30", working_days=EVERY_DAY)
    started = []
    for _ in range(12):
        start_due_runs(database)
        started += [f"{clock.now:%H:%M}"] if run_days(dispatcher) else []
        clock.advance(minutes=15)
    assert (started[0], run_days(dispatcher)) == (due, [day])


@on_sqlite
def test_moving_the_cut_off_starts_no_second_run(database, dispatcher, carrier, clock):
    set_cut_off(dispatcher)
    tick(database, clock, CUT_OFF)
    set_cut_off(dispatcher, time="20:00")
    assert send(carrier, demand("a"))["late"] == 1
    tick(database, clock, "2027-02-26T20:00+01:00")
    assert run_days(dispatcher) == [DAY]


@on_sqlite
@pytest.mark.parametrize(
    ("conditions", "finished", "cause"),
    [
        ({"max_unserved": 1}, CUT_OFF, None),
        ({}, CUT_OFF, "leaves 1 unserved"),
        (None, CUT_OFF, "no conditions"),
        ({"max_unserved": None, "max_cost": 5}, CUT_OFF, "the limit is 5.00"),
        ({"max_unserved": 1}, "2027-03-01T14:00+01:00", "should already have started"),
    ],
)
def test_a_run_publishes_itself_or_says_why_it_waits(
    database, dispatcher, carrier, clock, conditions, finished, cause
):
    set_cut_off(dispatcher, publish=conditions)
    send(carrier, demand("a"), demand("piano", size={"kg": 400}))
    tick(database, clock, CUT_OFF)
    clock.set(finished)
    finish(database, night(dispatcher)["run_id"])

    state = night(dispatcher)
    assert state["state"] == ("waiting" if cause else "published")
    assert (cause or "by nightly") in state["detail"]
    assert len(answer(carrier.get(f"/v1/days/{DAY}/schedule"))["items"]) == (0 if cause else 1)


@on_sqlite
def test_it_does_not_publish_over_a_dispatchers_later_plan(database, dispatcher, carrier, clock):
    set_cut_off(dispatcher, publish={})
    send(carrier, demand("a"))
    tick(database, clock, CUT_OFF)
    clock.advance(minutes=1)
    own = answer(dispatcher.post(f"/v1/days/{DAY}/runs", json={}), 202)["id"]
    finish(database, own)
    dispatcher.post(f"/v1/runs/{own}/publish").raise_for_status()
    finish(database, night(dispatcher)["run_id"])
    assert f"Run {own} was published by desk" in night(dispatcher)["detail"]


@on_sqlite
def test_a_night_horizon_is_still_planned_after_midnight(database, dispatcher, clock):
    set_network(dispatcher, horizon=window("22:00", "06:00"))
    set_cut_off(dispatcher)
    tick(database, clock, "2027-03-02T01:00+01:00")
    assert run_days(dispatcher) == [DAY, "2027-03-02"]


@pytest.mark.databases("postgresql")
def test_the_cut_off_waits_for_an_upload_that_began_in_time(database, dispatcher, clock):
    set_cut_off(dispatcher)
    waiters = text(
        "SELECT count(*) FROM pg_locks JOIN pg_database ON database = pg_database.oid"
        " WHERE NOT granted AND datname = current_database()"
    )
    with ThreadPoolExecutor(1) as pool:
        with database.write() as session:
            submission = Submission(date.fromisoformat(DAY), "acme", by_dispatcher=False)
            receipt = submit_demands(session, submission, [demand("a")])
            ticking = pool.submit(tick, database, clock, CUT_OFF)
            while not ticking.done() and not session.scalar(waiters):
                time.sleep(0.01)
        ticking.result()
    assert (receipt.late, planned(dispatcher)) == (0, {"a"})


def test_each_upload_that_races_the_cut_off_is_planned_or_late(
    database, dispatcher, carrier, clock
):
    set_cut_off(dispatcher)
    some_are_in = threading.Event()

    def upload(batch):
        receipt = send(carrier, *(demand(f"{batch}.{number}") for number in range(5)))
        some_are_in.set()
        return receipt["late"]

    with ThreadPoolExecutor(3) as pool:
        uploads = pool.map(upload, range(12))
        assert some_are_in.wait(60)
        tick(database, clock, CUT_OFF)
        assert set(uploads) <= {0, 5}
    stored = listed(carrier)
    assert len(stored) == 60
    assert planned(dispatcher) == {each["id"] for each in stored if "late" not in each}


@on_sqlite
@pytest.mark.parametrize(("least", "state"), [(0.95, "published"), (0.99, "waiting")])
def test_a_least_share_on_time_is_a_condition(database, dispatcher, carrier, clock, least, state):
    set_cut_off(dispatcher, publish={"min_on_time": least})
    send(carrier, demand("a"))
    tick(database, clock, CUT_OFF)
    finish(database, night(dispatcher)["run_id"], figures={"street": {"on_time": 0.95}})

    assert night(dispatcher)["state"] == state
    assert ("95.00% on time, and the least is 99.00%" in night(dispatcher)["detail"]) == (
        least > 0.95
    )

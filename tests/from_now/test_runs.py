"""Runs with `now`, through the API and a worker."""

import pytest

from daybefore import read_plan, read_problem
from tests.from_now.days import two_trips_day, two_trips_plan
from tests.from_now.rules import assert_from_now
from tests.outcomes.phones import tap
from tests.service.runs import finished_run, work
from tests.service.submitting import DAY, expect, start, submit_day

pytestmark = pytest.mark.databases("sqlite")


@pytest.fixture
def frozen(dispatcher, database):
    """Publishes the morning of `days.py`, and returns its problem."""
    submit_day(dispatcher, two_trips_day())
    unused = start(dispatcher)
    problem = expect(dispatcher.get(f"/v1/runs/{unused}/problem"))
    expect(dispatcher.post(f"/v1/runs/{unused}/cancel"))
    expect(dispatcher.post(f"/v1/runs/{finished_run(database, problem, two_trips_plan())}/publish"))
    return read_problem(problem)


def from_now(dispatcher, database, **request):
    """The run, its plan and its problem."""
    run_id = start(dispatcher, **{"start_from": "published", "iteration_limit": 200} | request)
    work(database)
    run = expect(dispatcher.get(f"/v1/runs/{run_id}"))
    assert run["status"] == "succeeded", run["error"]
    plan, problem = (expect(dispatcher.get(f"/v1/runs/{run_id}/{n}")) for n in ("plan", "problem"))
    return run, read_plan(plan), read_problem(problem)


def test_the_run_stores_the_eased_problem_and_is_not_stale(dispatcher, database, frozen):
    run, plan, problem = from_now(dispatcher, database, now="00:28:20", held={"T1": "00:45"})

    assert_from_now(frozen, read_plan(two_trips_plan()), (plan, problem), 1700, held={"T1": 2700})
    assert problem.demands[0].windows != frozen.demands[0].windows
    assert run["from_now"] == {"now_s": 1700, "out": [], "held_s": {"T1": 2700}}
    assert (run["notes"], run["stale"]) == (plan.notes, [])
    assert expect(dispatcher.post(f"/v1/runs/{run['id']}/publish"))["version"] == 2


def test_marks_and_a_withdrawal_reach_the_run(dispatcher, database, frozen, clock):
    clock.set(f"{DAY}T00:45+01:00")
    assert tap(database, "F1", 2, "failed") is None
    expect(dispatcher.delete(f"/v1/days/{DAY}/demands/bar"))

    run, plan, _ = from_now(dispatcher, database, now=f"{DAY}T00:46+01:00")

    # The cafe was left at 00:45, and the shop is 200 s on.
    assert plan.freighters[0].stops[3].start == pytest.approx(2900)
    assert (sorted(plan.bring_back), len(run["notes"])) == (["bar", "cafe"], 2)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"now": "00:30"}, "`now` needs `start_from`"),
        ({"start_from": "published", "out": ["F1"]}, "need `now`"),
        ({"start_from": "published", "now": "00:30", "method": "exact"}, "exact method"),
        ({"start_from": "published", "now": "half past"}, "not a time"),
        ({"start_from": "published", "now": "2027-02-28T09:00"}, "is not on 2027-03-01"),
        ({"start_from": "published", "now": 0, "out": ["F2"]}, "has no vehicle"),
        ({"start_from": "published", "now": 0, "held": {"T1": "99:00"}}, "`held.T1`"),
    ],
)
def test_a_bad_request_is_refused_at_once(dispatcher, frozen, body, cause):
    refusal = dispatcher.post(f"/v1/days/{DAY}/runs", json=body)

    assert (refusal.status_code, cause in refusal.json()["detail"]) == (422, True), refusal.text

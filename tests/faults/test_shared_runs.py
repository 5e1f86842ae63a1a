"""A run that two workers share, while the second one works, is killed, freezes or is never free."""

import signal

import pytest
from sqlalchemy import select

from app.demo.city import example_day
from app.runs.tables import Run
from daybefore import check
from daybefore._districts.sizing import SMALLEST
from tests.faults.endings import count_endings
from tests.service.deployment import wait_until
from tests.service.submitting import start, submit_day

LIMIT_S = 10
CUT = 2 * SMALLEST


@pytest.fixture
def night(request):
    runner, demands = request.param
    night = request.getfixturevalue(f"{runner}_night")
    day = example_day(demands=demands).model_dump(mode="json", exclude_none=True)
    del day["on_time"]
    for name in ("satellites", "depots"):
        day[name] = [{"id": site["id"], "location": site["location"]} for site in day[name]]
    for kind in day["truck_types"] + day["freighter_types"]:
        kind.pop("count", None)
    submit_day(night.desk, day)
    return night


def regions(night):
    with night.deployment.database.read() as session:
        return session.scalars(select(Run).where(Run.region_of.is_not(None))).all()


def plan_of(night, run_id):
    """The run ends by itself, in its first attempt, once, and leaves no region behind."""
    run = night.deployment.wait_for_run(run_id)
    assert (run["status"], run["attempt"]) == ("succeeded", 1), run
    plan = night.read(f"/v1/runs/{run_id}/plan")
    assert check(night.read(f"/v1/runs/{run_id}/problem"), plan).valid
    assert plan["unserved"] == [] and "overran" not in str(run["notes"])
    assert count_endings(night.deployment.database)[run_id] == 1
    wait_until(lambda: not regions(night), "the regions to be deleted")
    return plan


def start_shared(night, **limits):
    return start(night.desk, method="search", workers=2, **limits)


@pytest.mark.parametrize("night", [("embedded", CUT)], indirect=True)
def test_a_runner_with_nobody_to_help_it_plans_every_region(night):
    plan = plan_of(night, start_shared(night, time_limit_s=3600, iteration_limit=2000))

    assert (plan["solver"]["workers"], plan["solver"]["districts"]) == (1, 2)


@pytest.mark.parametrize("night", [("celery", CUT)], indirect=True)
def test_a_shared_run_ends_once_whatever_becomes_of_the_second_worker(night):
    deployment, counted = night.deployment, {"time_limit_s": 3600, "iteration_limit": 2000}
    alone = plan_of(night, start_shared(night, **counted))
    assert alone["solver"]["workers"] == 1

    deployment.start_worker()
    wait_until(lambda: "daybefore_workers 2" in night.desk.get("/metrics").text, "a second worker")
    shared = plan_of(night, start_shared(night, **counted))
    assert (shared["solver"]["workers"], shared["cost"]) == (2, alone["cost"])

    for harm in (signal.SIGSTOP, signal.SIGKILL):
        run_id = start_shared(night, time_limit_s=LIMIT_S)
        wait_until(lambda: len(deployment.processes("worker.solver")) == 2, "a second solver")
        solver = max(deployment.processes("worker.solver"), key=lambda one: one.create_time())
        helper = solver.parent()
        helper.send_signal(harm)

        assert plan_of(night, run_id)["solver"]["workers"] == 1
        if harm == signal.SIGSTOP:
            helper.send_signal(signal.SIGCONT)
            wait_until(lambda: not deployment.processes("worker.solver"), "no solver")

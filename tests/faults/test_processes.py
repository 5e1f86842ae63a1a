"""Our own processes are killed, frozen and stopped in mid-run.

Starting a deployment takes longer than most faults do, so each test lives through several.
"""

import signal
from contextlib import suppress

import psutil
import pytest

from app.runs import broker
from app.runs.tables import Run
from tests.faults.night import LONG_LEASE_S
from tests.service.deployment import is_alive, wait_until


def wait_for_end(process):
    wait_until(lambda: not is_alive(process), f"process {process.pid} to end", 60)


def kill(deployment, *victims):
    """Kill these at one go, and return the solvers that were at work."""
    solvers = deployment.processes("worker.solver")
    assert solvers
    processes = {
        "api": [psutil.Process(deployment.api.pid)],
        "worker": deployment.processes("worker"),
        "solver": solvers,
    }
    for process in [process for victim in victims for process in processes[victim]]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    if "api" in victims:
        deployment.api.wait()
    return solvers


@pytest.mark.short_lease
@pytest.mark.parametrize("runner", ["celery", "embedded"])
def test_a_run_resumes_from_its_best_plan_whatever_is_killed(request, runner):
    night = request.getfixturevalue(f"{runner}_night")
    deployment = night.deployment
    for victims in (["solver"], ["worker"], ["api"], ["api", "worker", "solver"]):
        run_id, cost = night.run_under_way()

        solvers = kill(deployment, *victims)
        is_undisturbed = runner == "celery" and victims == ["api"]
        if not is_undisturbed:
            wait_for_end(solvers[0])
        if "worker" in victims and runner == "celery":
            deployment.start_worker()
        if "api" in victims:
            deployment.start_api()
        night.wait_for_attempt(run_id, 1 if is_undisturbed else 2)

        night.finish(run_id, cost)


@pytest.mark.short_lease
def test_neither_a_worker_that_wakes_nor_a_doubled_task_changes_anything(celery_night, configure):
    night, deployment = celery_night, celery_night.deployment
    run_id, cost = night.run_under_way()
    (sleeper,) = deployment.processes("worker")
    (its_solver,) = deployment.processes("worker.solver")

    sleeper.send_signal(signal.SIGSTOP)
    attempt = night.read(f"/v1/runs/{run_id}")["attempt"] + 1
    configure(lease_s=LONG_LEASE_S)
    deployment.start_worker()
    night.wait_for_attempt(run_id, attempt)
    sleeper.send_signal(signal.SIGCONT)

    wait_for_end(its_solver)
    broker.send([run_id, run_id])
    assert night.finish(run_id, cost)["attempt"] == attempt
    broker.send([run_id])
    night.finish(night.start_run())
    assert night.finish(run_id, cost)["attempt"] == attempt


@pytest.mark.parametrize("runner", ["celery", "embedded"])
def test_a_clean_stop_hands_the_run_back(request, runner):
    night = request.getfixturevalue(f"{runner}_night")
    deployment = night.deployment
    run_id, cost = night.run_under_way()
    (worker,) = deployment.processes("worker")

    (worker if runner == "celery" else deployment.api).terminate()
    wait_for_end(worker)

    with deployment.database.read() as session:
        run = session.get(Run, run_id)
    assert (run.status, run.failures, deployment.processes("worker.solver")) == ("queued", 0, [])
    if runner == "celery":
        assert night.desk.get("/readyz").json()["checks"]["worker"] == "none alive"
        deployment.start_worker()
    else:
        assert deployment.api.wait() == 0
        deployment.start_api()
    night.finish(run_id, cost)

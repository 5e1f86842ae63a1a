"""A real solver under a supervisor in this process: how each kind of attempt ends."""

import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from app.demo.city import example_day
from app.runs.tables import Run, StoredPlan
from daybefore import check
from tests.days import small_day, small_plan
from tests.service.deployment import is_alive, wait_until
from tests.service.runs import finished_run, work
from tests.service.submitting import DAY, expect, start, submit_day
from worker import deadline
from worker.supervisor import work_on_next

ENDLESS = {"method": "search", "time_limit_s": 3600}

on_one_database = pytest.mark.databases("sqlite")


def solvers():
    found = []
    for child in filter(is_alive, psutil.Process().children()):
        with suppress(psutil.Error):
            found += [child] * ("worker.solver" in child.cmdline())
    return found


class Bench:
    """One run of a city day, and attempts at it in a thread."""

    def __init__(self, dispatcher, database, threads):
        self.dispatcher, self.database, self.threads = dispatcher, database, threads
        self.stopping = threading.Event()
        submit_day(dispatcher, example_day(demands=40))

    def start(self, **request):
        self.run_id = start(self.dispatcher, **request)

    def attempt(self):
        return self.threads.submit(work_on_next, self.database, self.stopping)

    def read(self, part=""):
        return expect(self.dispatcher.get(f"/v1/runs/{self.run_id}{part}"))

    def post(self, action):
        return expect(self.dispatcher.post(f"/v1/runs/{self.run_id}/{action}"))

    def has_checkpoint(self):
        with self.database.read() as session:
            return session.get(StoredPlan, self.run_id) is not None

    def has_valid_plan(self):
        return check(self.read("/problem"), self.read("/plan")).valid


@pytest.fixture
def bench(dispatcher, database):
    with ThreadPoolExecutor(1) as threads:
        bench = Bench(dispatcher, database, threads)
        yield bench
        bench.stopping.set()
    assert solvers() == []


def test_a_run_ends_with_a_plan_its_figures_and_its_chart(dispatcher, database):
    submit_day(dispatcher, small_day())
    path = f"/v1/runs/{start(dispatcher, iteration_limit=200, method='search')}"

    work(database)

    run = dispatcher.get(path).json()
    assert (run["status"], run["figures"]["served"]) == ("succeeded", 2)
    assert dispatcher.get(f"{path}/plan").json()["cost"] == pytest.approx(145)
    assert dispatcher.get(f"{path}/progress").json()["items"][-1]["cost"] == pytest.approx(145)


@on_one_database
def test_a_run_stopped_before_it_begins_keeps_its_first_plan(bench):
    bench.start(**ENDLESS)
    bench.post("stop")

    bench.attempt().result()

    assert bench.has_valid_plan()
    assert bench.read()["figures"]["served"] == 40


@on_one_database
def test_a_later_attempt_takes_up_the_stored_plan_with_the_time_that_is_left(dispatcher, database):
    submit_day(dispatcher, small_day())
    plan = small_plan()
    plan["trucks"][0]["id"] = "big-red"  # No solver would choose this name.
    run_id = finished_run(database, small_day(date=DAY, timezone="Europe/Rome"), plan)
    with database.write() as session:
        run = session.get(Run, run_id)
        run.status, run.options = "queued", run.options | ENDLESS
        run.progress = {"phase": "searching", "elapsed_s": ENDLESS["time_limit_s"]}

    work(database)

    path = f"/v1/runs/{run_id}"
    assert dispatcher.get(path).json()["attempt"] == 2
    assert [truck["id"] for truck in dispatcher.get(f"{path}/plan").json()["trucks"]] == ["big-red"]


def test_cancelling_ends_the_solver(bench):
    bench.start(**ENDLESS)
    attempt = bench.attempt()
    wait_until(solvers, "the solver")

    bench.post("cancel")
    attempt.result()

    assert (bench.read()["status"], solvers()) == ("cancelled", [])


@on_one_database
def test_a_day_that_the_method_refuses_fails_at_once_and_says_why(bench):
    submit_day(bench.dispatcher, example_day(demands=400))
    bench.start(method="exact")

    bench.attempt().result()

    run = bench.read()
    assert (run["status"], run["attempt"]) == ("failed", 1)
    assert "exact" in run["error"]


def test_a_solver_that_always_crashes_fails_the_run(bench):
    bench.start(**ENDLESS)
    for _ in range(3):
        attempt = bench.attempt()
        wait_until(solvers, "the solver")[0].kill()
        attempt.result()

    run = bench.read()
    assert run["status"] == "failed"
    assert "3 attempts" in run["error"] and "signal 9" in run["error"]


@on_one_database
def test_a_solver_past_its_memory_cap_is_ended(bench, configure):
    configure(solver_memory_mb=10)
    bench.start(**ENDLESS)

    bench.attempt().result()

    assert "memory cap of 10 MB" in bench.read()["error"]


@on_one_database
def test_a_solver_that_hangs_with_no_plan_fails_the_run(bench, configure):
    configure(preparation_s=0.01)
    bench.start(**ENDLESS)

    bench.attempt().result()

    assert "overran" in bench.read()["error"]


@on_one_database
def test_a_solver_that_overruns_leaves_its_best_plan(bench, monkeypatch):
    bench.start(**ENDLESS)
    attempt = bench.attempt()
    wait_until(bench.has_checkpoint, "a first plan")

    solvers()[0].send_signal(signal.SIGSTOP)
    monkeypatch.setattr(deadline, "monotonic", lambda: time.monotonic() + 2 * 3600)
    attempt.result()

    assert bench.has_valid_plan()
    assert "overran" in bench.read()["notes"][-1] == bench.read("/plan")["notes"][-1]


def test_the_deadline_does_not_count_a_compile(configure, monkeypatch):
    now = 0
    monkeypatch.setattr(deadline, "monotonic", lambda: now)
    limit = deadline.Deadline(time_limit_s=100)
    limit.enter("solving")
    limit.enter("compiling")
    now = 1000
    assert not limit.has_passed()

    limit.enter("searching")
    now += 100 * 1.05 + 59
    limit.enter("polishing")
    assert not limit.has_passed()
    now += 2
    assert limit.has_passed()


@on_one_database
def test_the_time_shown_goes_on_while_the_solver_says_nothing(bench):
    bench.start(**ENDLESS)
    attempt = bench.attempt()
    wait_until(bench.has_checkpoint, "a first plan")

    solvers()[0].send_signal(signal.SIGSTOP)
    then_s = bench.read()["progress"]["elapsed_s"]

    wait_until(lambda: bench.read()["progress"]["elapsed_s"] > then_s + 2, "the time to go on")
    bench.post("cancel")
    attempt.result()

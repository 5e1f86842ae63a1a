"""Runs for tests: finished ones that need no solver, and a worker in the test's own process."""

import threading

from app.core import clock
from app.runs.queue import queue_run
from app.runs.schemas import RunOptions
from app.runs.tables import StoredPlan
from daybefore import check, read_plan, read_problem
from daybefore._evaluation.figures import figures


def finished_run(database, problem, plan, day=None):
    """Store a run that has succeeded with this plan, and return its id."""
    problem, plan = read_problem(problem), read_plan(plan)
    assert not check(problem, plan).findings
    with database.write() as session:
        run = queue_run(session, problem, RunOptions(), "test", day or problem.date)
        run.status, run.attempt = "succeeded", 1
        run.started_at = run.finished_at = clock.now()
        run.figures = figures(problem, plan, 20).model_dump(mode="json")
        run.notes = getattr(plan, "notes", [])
        document = plan.model_dump_json().encode()
        session.add(
            StoredPlan(run_id=run.id, document=document, figures=run.figures, notes=run.notes)
        )
    return run.id


def work(database):
    """Do every queued run, through the real supervisor and solver."""
    from worker.supervisor import work_on_next

    while work_on_next(database, threading.Event()):
        pass

"""Short ways through a night."""

from app.dispatch.cycle import on_run_ended, start_due_runs
from app.runs.reading import get_run, load_problem
from app.runs.tables import StoredPlan
from daybefore import solve
from tests.network.town import DAY, answer

CUT_OFF = "2027-02-26T18:00+01:00"


def set_cut_off(dispatcher, **fields):
    setting = {"time": "18:00", "method": "search", "iteration_limit": 50} | fields
    return answer(dispatcher.put("/v1/cut-off", json=setting))


def night(dispatcher, day=DAY):
    return answer(dispatcher.get(f"/v1/days/{day}/night"))


def run_days(dispatcher):
    return sorted(run["day"] for run in answer(dispatcher.get("/v1/runs"))["items"])


def tick(database, clock, moment):
    clock.set(moment)
    start_due_runs(database)


def finish(database, run_id, figures=None):
    """Solve a queued run in this process, which saves starting a solver for each test."""
    with database.write() as session:
        plan = solve(load_problem(session, run_id), method="search", iteration_limit=50)
        document = plan.model_dump_json().encode()
        session.add(StoredPlan(run_id=run_id, document=document, figures={}, notes=[]))
        run = get_run(session, run_id)
        run.status, run.figures = "succeeded", figures
        on_run_ended(session, run)

"""Routes for runs. All are the dispatcher's."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Response
from sqlalchemy.orm import Session

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.dependencies import LARGEST_ID, Day, RowId, SessionDep
from app.core.paging import Page, PagingDep
from app.dispatch import changes, choices, starting
from app.freezing.stale import staleness
from app.runs import queue, reading
from app.runs.schemas import RunRequest, RunView, Sample
from app.runs.tables import Run, Status
from daybefore import Plan, Problem, Simulation
from daybefore._for_service.planning import affordable_days, simulate_valid

router = APIRouter(prefix="/v1", tags=["Runs"], dependencies=[DISPATCHERS_ONLY])

WithStatus = Annotated[Status | None, Query(description="Only the runs with this status.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        min_length=1,
        max_length=255,
        description="Any text of your own. The same key gives the same run of this day.",
    ),
]
MOST_COMPARED = 20
"""How many runs of a page get their `stale`. Each takes as long as freezing its day."""


@router.post("/days/{date}/runs", status_code=202)
def start_run(
    date: Day,
    caller: Dispatcher,
    session: SessionDep,
    response: Response,
    request: RunRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> RunView:
    """Freeze the day and queue a run. Later edits change neither it nor its plan."""
    request = request or RunRequest()
    if idempotency_key is None:
        run = starting.start_run(session, date, request, caller.actor)
        view = RunView.model_validate(run).model_copy(update={"stale": []})
    else:
        run = starting.start_run_once(session, date, request, caller.actor, idempotency_key)
        view = _view(session, run)
    response.headers["Location"] = f"/v1/runs/{run.id}"
    return view


@router.get("/days/{date}/runs")
def list_runs_of_day(
    date: Day, paging: PagingDep, session: SessionDep, status: WithStatus = None
) -> Page[RunView]:
    """One day's runs, newest first."""
    return _with_stale(session, reading.list_runs(session, paging, date, status))


@router.post("/days/{date}/on-time-choices", status_code=202)
def start_choices(
    date: Day,
    caller: Dispatcher,
    session: SessionDep,
    request: choices.ChoicesRequest | None = None,
) -> choices.OnTimeChoices:
    """Queue a run of the day for each of several shares on time. Any of them can be published."""
    return choices.start_choices(session, date, request or choices.ChoicesRequest(), caller.actor)


@router.get("/days/{date}/on-time-choices")
def list_choices(date: Day, session: SessionDep) -> choices.OnTimeChoices:
    """The latest such set of runs, with what each step of reliability costs."""
    return choices.latest_choices(session, date)


@router.get("/runs")
def list_runs(paging: PagingDep, session: SessionDep, status: WithStatus = None) -> Page[RunView]:
    """The runs of all days, newest first."""
    return _with_stale(session, reading.list_runs(session, paging, status=status))


@router.get("/runs/{id}")
def get_run(id: RowId, session: SessionDep) -> RunView:
    """A run's status and progress, and at its end its figures or why it failed."""
    return _view(session, reading.get_run(session, id))


@router.get("/runs/{id}/problem", response_model=Problem)
def get_problem(id: RowId, session: SessionDep) -> Response:
    """The frozen problem file, as `daybefore solve` and `daybefore check` read it."""
    return Response(reading.problem_json(session, id), media_type="application/json")


@router.get("/runs/{id}/plan", response_model=Plan)
def get_plan(id: RowId, session: SessionDep) -> Response:
    """The plan file of a run that has succeeded."""
    return Response(reading.plan_json(session, id), media_type="application/json")


@router.get("/runs/{id}/simulation")
def simulate_run(id: RowId, session: SessionDep) -> Simulation:
    """How the plan fares under delays: as a whole, and at each stop and hand-over."""
    plan = reading.load_plan(session, id)
    return simulate_valid(reading.load_problem(session, id), plan, affordable_days(plan))


@router.get("/runs/{id}/progress")
def list_samples(id: RowId, paging: PagingDep, session: SessionDep) -> Page[Sample]:
    """The cost of the best plan against time."""
    return paging.slice(reading.samples(session, id))


@router.get("/runs/{id}/changes")
def list_changes(
    id: RowId,
    paging: PagingDep,
    session: SessionDep,
    against: Annotated[
        int | None, Query(ge=1, le=LARGEST_ID, description="The other run's id.")
    ] = None,
) -> changes.PlanChanges:
    """What differs from the run `against`: by default its start, or else the published plan."""
    return changes.list_changes(session, id, against, paging)


@router.post("/runs/{id}/stop")
def stop_run(id: RowId, caller: Dispatcher, session: SessionDep) -> RunView:
    """Stop early. The run succeeds within moments, with its best plan so far."""
    return _view(session, queue.stop_run(session, id, caller.actor))


@router.post("/runs/{id}/cancel")
def cancel_run(id: RowId, caller: Dispatcher, session: SessionDep) -> RunView:
    """End a queued or running run at once, with no plan."""
    return _view(session, queue.cancel_run(session, id, caller.actor))


def _view(session: Session, run: Run) -> RunView:
    view = RunView.model_validate(run)
    view.stale = staleness(session, run).sentences
    return view


def _with_stale(session: Session, page: Page[RunView]) -> Page[RunView]:
    for view in page.items[:MOST_COMPARED]:
        view.stale = staleness(session, reading.get_run(session, view.id)).sentences
    return page

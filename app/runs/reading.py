"""Finding runs, and reading their files."""

from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core.errors import Conflict, NotFound
from app.core.paging import Page, Paging
from app.runs.schemas import RunView, Sample
from app.runs.tables import Run, RunProblem, RunSample, Status, StoredPlan
from daybefore import Plan, Problem


def get_run(session: Session, run_id: int, *, for_update: bool = False) -> Run:
    """The run with this id. With `for_update`, nobody else changes it until the commit."""
    run = session.get(Run, run_id, with_for_update=for_update or None, populate_existing=for_update)
    if run is None:
        raise NotFound(f"There is no run {run_id}.")
    return run


def list_runs(
    session: Session, paging: Paging, day: date | None = None, status: Status | None = None
) -> Page[RunView]:
    """The runs of one day or of all days, newest first. Those of studies are left out."""
    query = select(Run).where(Run.day.is_not(None) if day is None else Run.day == day)
    if status is not None:
        query = query.where(Run.status == status)
    return paging.fetch(session, query.order_by(Run.id.desc()), RunView.model_validate)


def problem_json(session: Session, run_id: int) -> bytes:
    """The run's frozen problem file."""
    document = session.scalar(select(RunProblem.document).where(RunProblem.run_id == run_id))
    if document is None:
        run = get_run(session, run_id)
        raise Conflict(f"Run {run_id} has no problem file. {run.error}")
    return document


def plan_json(session: Session, run_id: int) -> bytes:
    """The plan file of a run that has succeeded."""
    run = get_run(session, run_id)
    if run.status != "succeeded":
        cause = f" {run.error}" if run.error else ""
        raise Conflict(f"Run {run_id} has no plan: its status is {run.status}.{cause}")
    return session.scalars(select(StoredPlan.document).where(StoredPlan.run_id == run_id)).one()


def load_problem(session: Session, run_id: int) -> Problem:
    """The run's frozen problem."""
    return Problem.model_validate_json(problem_json(session, run_id))


def load_plan(session: Session, run_id: int) -> Plan:
    """The plan of a run that has succeeded."""
    return Plan.model_validate_json(plan_json(session, run_id))


def samples(session: Session, run_id: int) -> list[Sample]:
    """How the best plan improved, in time order."""
    get_run(session, run_id)
    rows = select(RunSample).where(RunSample.run_id == run_id).order_by(RunSample.elapsed_ms)
    return [
        Sample(elapsed_s=row.elapsed_ms / 1000, cost=row.cost, unserved=row.unserved)
        for row in session.scalars(rows)
    ]


def has_stored_plan(session: Session, run_id: int) -> bool:
    """Whether a run has stored a plan, as one that failed may have."""
    return session.scalar(select(StoredPlan.run_id).where(StoredPlan.run_id == run_id)) is not None

"""Putting a run in the queue, and ending it early."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core import clock
from app.core.database import database_time, lock
from app.core.errors import Conflict, TooMany
from app.core.settings import get_settings
from app.runs.broker import send_after_commit
from app.runs.reading import get_run
from app.runs.schemas import RunOptions
from app.runs.tables import Run, RunProblem
from daybefore import Pins, Problem
from daybefore._for_service.planning import Situation


@dataclass(frozen=True)
class Start:
    """What a run begins with: a plan file, the run that made it, and what must stay."""

    plan: bytes | None = None
    run_id: int | None = None
    pins: Pins | None = None
    from_now: tuple[Problem, Situation] | None = None
    """The problem with all that the past needs, and how the day stands."""


def queue_run(
    session: Session,
    problem: Problem,
    options: RunOptions,
    actor: str,
    day: date | None = None,
    *,
    streets: Mapping[str, Any] | None = None,
    faults: Mapping[str, str] | None = None,
    start: Start | None = None,
    unique_key: str | None = None,
) -> Run:
    """Store a run with all that it needs, so that no later edit can change it."""
    start = start or Start()
    whole_day, situation = start.from_now or (problem, None)
    document, frozen = _file(whole_day), _file(problem) if situation else None
    if unique_key is None:
        require_room(session, for_study=day is None)
    run = Run(
        day=day,
        unique_key=unique_key,
        options=options.model_dump(include=set(RunOptions.model_fields)),
        start_run_id=start.run_id,
        pins=start.pins and start.pins.model_dump(),
        from_now=situation and situation.model_dump(mode="json"),
        sent_at=database_time(session),
        created_by=actor,
    )
    session.add(run)
    session.flush()
    session.add(
        RunProblem(
            run_id=run.id,
            document=document,
            start=start.plan,
            frozen=frozen,
            streets=to_jsonable_python(streets or None),
            faults=to_jsonable_python(faults or None),
        )
    )
    send_after_commit(session, run.id)
    return run


def _file(problem: Problem) -> bytes:
    return problem.model_dump_json(exclude_none=True).encode()


def require_room(session: Session, *, for_study: bool) -> None:
    """Refuse a run when the queue is full. Studies have their own limit, to crowd out no day."""
    settings = get_settings()
    limit = settings.max_queued_study_runs if for_study else settings.max_queued_runs
    alike: ColumnElement[bool] = Run.day.is_(None) if for_study else Run.day.is_not(None)
    alike &= Run.region_of.is_(None)
    lock(session, "queue")
    if session.scalars(select(func.count()).where(Run.status == "queued", alike)).one() >= limit:
        raise TooMany(
            f"The queue is full: its limit is {limit} runs. Wait for a worker, or cancel some.",
            retry_after_s=30,
        )


def cancel_run(session: Session, run_id: int, actor: str) -> Run:
    """Cancel a run at a dispatcher's wish."""
    record(session, actor, "run.cancel", str(run_id))
    return abandon_run(session, run_id)


def abandon_run(session: Session, run_id: int) -> Run:
    """End a run with no plan. Its supervisor finds the claim gone, and kills the solver."""
    run = get_run(session, run_id, for_update=True)
    if run.status in ("succeeded", "failed"):
        raise Conflict(f"Run {run_id} has already {run.status}.")
    if run.status != "cancelled":
        run.status, run.finished_at, run.lease_until = "cancelled", clock.now(), None
    return run


def stop_run(session: Session, run_id: int, actor: str) -> Run:
    """Have a run end with its best plan so far, or with its first if it has none yet."""
    run = get_run(session, run_id, for_update=True)
    if run.status in ("failed", "cancelled"):
        raise Conflict(f"Run {run_id} has no plan to keep: its status is {run.status}.")
    if run.status != "succeeded":
        run.stop_requested = True
    record(session, actor, "run.stop", str(run_id))
    return run

"""Making a run's plan the day's schedule."""

from datetime import date

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from app.accounts import audit
from app.core.database import lock
from app.core.errors import Conflict
from app.runs.excerpts import store_excerpts
from app.runs.reading import get_run, load_plan, load_problem
from app.schedules.breaks import stored_breaks
from app.schedules.carried import take_back_carried
from app.schedules.rows import write_rows
from app.schedules.tables import Publication
from app.webhooks.outbox import announce_publication
from daybefore import check
from daybefore._for_service.planning import PlannedDay

_NEWEST_FIRST = (
    select(Publication)
    .where(Publication.day == bindparam("day"))
    .order_by(Publication.version.desc())
)
_CURRENT = _NEWEST_FIRST.limit(1)


def publish(session: Session, run_id: int, by: str) -> Publication:
    """Make a run's plan the next version of its day's schedule, unless it is in force already.

    The version and its rows are stored in one transaction, so no reader sees a part of them.
    """
    day = get_run(session, run_id).day
    if day is None:
        raise Conflict(f"Run {run_id} belongs to a study, and has no day to be published for.")
    plan, problem = load_plan(session, run_id), load_problem(session, run_id)
    verdict = check(problem, plan)
    if not verdict.valid:
        raise Conflict(f"The checker refuses the plan of run {run_id}. {verdict.findings[0]}")

    lock(session, f"schedule:{day}")
    previous = current_publication(session, day)
    if previous and previous.run_id == run_id:
        return previous
    take_back_carried(session, day, problem, plan, by)
    publication = Publication(
        day=day,
        version=previous.version + 1 if previous else 1,
        run_id=run_id,
        timezone=problem.timezone or "UTC",
        published_by=by,
    )
    publication.breaks = stored_breaks(publication, plan) or None
    session.add(publication)
    session.flush()
    planned = PlannedDay(problem, plan)
    write_rows(session, publication, previous, planned)
    store_excerpts(session, run_id, planned)
    audit.record(session, by, "schedule.publish", str(day), run=run_id, version=publication.version)
    announce_publication(session, day, publication.version, run_id)
    return publication


def current_publication(session: Session, day: date) -> Publication | None:
    """The version of the day's schedule that is in force."""
    return session.scalar(_CURRENT, {"day": day})


def publications_in_force(session: Session, first: date, last: date) -> list[Publication]:
    """The version in force of each published day of a range, in order."""
    query = select(Publication).where(Publication.day.between(first, last))
    oldest_first = session.scalars(query.order_by(Publication.day, Publication.version))
    return list({publication.day: publication for publication in oldest_first}.values())


def published_run_id(session: Session, day: date) -> int | None:
    """The run whose plan is in force."""
    publication = current_publication(session, day)
    return publication.run_id if publication else None


def publications(session: Session, day: date) -> list[Publication]:
    """Every version of the day's schedule, newest first."""
    return list(session.scalars(_NEWEST_FIRST, {"day": day}))

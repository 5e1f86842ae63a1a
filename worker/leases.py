"""Who holds a run. Every change of a running run's row goes through here."""

import logging
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import select, update
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from app.core import clock
from app.core.database import after_commit, database_time
from app.core.settings import get_settings
from app.dispatch.cycle import on_run_ended
from app.runs.broker import send_after_commit
from app.runs.reading import has_stored_plan
from app.runs.tables import Run, StoredPlan
from app.webhooks.outbox import announce_run

MOST_FAILURES = 3
RESENT_AT_ONCE = 20

logger = logging.getLogger(__name__)

# Tomorrow's deliveries come before any study, and so do the regions of a run that is under way.
_QUEUE = (
    select(Run.id)
    .where(Run.status == "queued")
    .order_by(Run.day.is_(None), Run.region_of.is_(None), Run.id)
)


@dataclass(frozen=True)
class Claim:
    """The right to work on a run, until a later attempt replaces it."""

    run_id: int
    attempt: int


def has_queued(session: Session, run_id: int | None = None) -> bool:
    """Whether this run, or with no id any run, waits for a worker."""
    query = _QUEUE if run_id is None else _QUEUE.where(Run.id == run_id)
    return session.scalar(query.limit(1)) is not None


def claim_next(session: Session) -> Claim | None:
    """Take the most urgent queued run, in one statement, so that no two workers get it."""
    first = _QUEUE.limit(1).with_for_update(skip_locked=True).correlate(None).scalar_subquery()
    claiming = update(Run).where(Run.id == first, Run.status == "queued")
    run = session.scalar(claiming.values(status="running", attempt=Run.attempt + 1).returning(Run))
    if run is None:
        return None
    run.started_at = run.started_at or clock.now()
    renew(session, run)
    return Claim(run.id, run.attempt)


def hold(session: Session, claim: Claim) -> Run | None:
    """Lock the run for a write. None if it was cancelled, deleted or given to another attempt."""
    fence = (Run.id == claim.run_id, Run.attempt == claim.attempt, Run.status == "running")
    return session.scalar(select(Run).where(*fence).with_for_update(key_share=True))


def renew(session: Session, run: Run) -> None:
    """Extend the lease of a held run."""
    run.lease_until = database_time(session) + timedelta(seconds=get_settings().lease_s)


def succeed(session: Session, run: Run, plan: StoredPlan) -> None:
    """End a held run with its stored plan as the result."""
    run.status, run.figures, run.notes = "succeeded", plan.figures, plan.notes
    _end(session, run)


def fail(session: Session, run: Run, cause: str) -> None:
    """End a held run with a cause. A plan that it has stored is not lost with it."""
    if run.day is not None and has_stored_plan(session, run.id):
        cause = (
            f"{cause.rstrip('.')}. Its best plan is kept: to go on from it, start a run of"
            f" {run.day} with `start_from` set to {run.id}."
        )
    run.status, run.error = "failed", cause
    _end(session, run)


def hand_back(session: Session, run: Run) -> None:
    """Put a held run back in the queue, where it keeps its place and its best plan."""
    run.status, run.lease_until, run.sent_at = "queued", None, database_time(session)
    send_after_commit(session, run.id)


def lose_attempt(session: Session, run: Run, cause: str) -> None:
    """Try a held run again, unless too many attempts have been lost."""
    run.failures += 1
    logger.warning("Attempt %d was lost. %s", run.attempt, cause, extra={"run_id": run.id})
    if run.failures < MOST_FAILURES:
        hand_back(session, run)
    else:
        fail(session, run, f"The run was given up after {run.failures} attempts. {cause}")


def requeue_expired(session: Session) -> None:
    """Take runs back from workers that have fallen silent."""
    expired = select(Run).where(Run.status == "running", Run.lease_until < database_time(session))
    for run in session.scalars(expired.with_for_update(skip_locked=True)).all():
        lose_attempt(session, run, "Its worker stopped answering.")


def resend_overdue(session: Session) -> None:
    """Send again the ids that the broker may have lost.

    Only the head of the queue is sent, so that a long wait does not flood the broker.
    """
    now = database_time(session)
    overdue = select(Run).where(
        Run.id.in_(_QUEUE.limit(RESENT_AT_ONCE).correlate(None)),
        Run.sent_at < now - timedelta(seconds=get_settings().resend_s),
    )
    for run in session.scalars(overdue.with_for_update(skip_locked=True)).all():
        run.sent_at = now
        send_after_commit(session, run.id)


def _end(session: Session, run: Run) -> None:
    run.finished_at, run.lease_until = clock.now(), None
    ending = f"The run {run.status}. {run.error or ''}"
    after_commit(session, lambda: logger.info(ending, extra={"run_id": run.id}))
    if run.day is None:
        return
    for step in (announce_run, on_run_ended):
        try:
            with session.begin_nested():
                step(session, run)
        except OperationalError:
            raise
        except Exception:  # A fault in what follows a run must not cost the run its result.
            logger.exception("`%s` failed.", step.__name__, extra={"run_id": run.id})

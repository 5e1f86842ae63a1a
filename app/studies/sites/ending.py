"""Cancelling and deleting searches for sites."""

from datetime import UTC, date, datetime, time

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts import audit
from app.runs.queue import abandon_run
from app.runs.tables import Run
from app.studies.sites.results import UNFINISHED, get_search
from app.studies.sites.tables import SiteSearch, SiteSearchDay, SiteSearchRun


def cancel_search(session: Session, search_id: int, actor: str) -> None:
    """Queue no further round, and cancel the runs that have not ended. The results stay."""
    search = get_search(session, search_id, for_update=True)
    if search.status != "running":
        return
    search.status = "cancelled"
    own = select(Run.id).join(SiteSearchRun).filter_by(search_id=search_id).order_by(Run.id)
    for run_id in session.scalars(
        own.where(Run.status.in_(UNFINISHED)).with_for_update(of=Run)
    ).all():
        abandon_run(session, run_id)
    audit.record(session, actor, "sites.cancel", str(search_id))


def delete_search(session: Session, search_id: int, actor: str) -> None:
    """Delete a search with its days, its runs and their plans."""
    search = get_search(session, search_id, for_update=True)
    own = select(SiteSearchRun.run_id).filter_by(search_id=search_id)
    session.execute(delete(Run).where(Run.id.in_(own)))
    session.delete(search)
    audit.record(session, actor, "sites.delete", str(search_id))


def forget_searches(session: Session, day: date) -> None:
    """Delete the searches that hold an earlier day's demands, or were started before this day."""
    with_old_days = select(SiteSearchDay.search_id).where(SiteSearchDay.base_day < day)
    started_before = SiteSearch.created_at < datetime.combine(day, time(), UTC)
    old = select(SiteSearch.id).where(SiteSearch.id.in_(with_old_days) | started_before)
    for search_id in session.scalars(old).all():
        delete_search(session, search_id, "retention")

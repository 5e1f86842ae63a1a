"""A study holds copies of a day's demands, so it goes when that day does."""

from datetime import UTC, date, datetime, time

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.studies.ending import delete_study
from app.studies.tables import StoredStudy


def forget_studies(session: Session, day: date) -> None:
    """Delete the studies of earlier days, and those that were started before this day."""
    old = (StoredStudy.base_day < day) | (
        StoredStudy.created_at < datetime.combine(day, time(), UTC)
    )
    for study_id in session.scalars(select(StoredStudy.id).where(old)).all():
        delete_study(session, study_id, "retention")

"""Cancelling and deleting studies."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts import audit
from app.runs.queue import abandon_run
from app.runs.tables import Run
from app.studies.results import get_study
from app.studies.tables import StudyRun


def cancel_study(session: Session, study_id: int, actor: str) -> None:
    """Cancel the runs that have not ended. The results of the others stay."""
    get_study(session, study_id)
    own = select(Run.id).join(StudyRun).where(StudyRun.study_id == study_id).order_by(Run.id)
    unfinished = own.where(Run.status.in_(("queued", "running"))).with_for_update(of=Run)
    for run_id in session.scalars(unfinished).all():
        abandon_run(session, run_id)
    audit.record(session, actor, "study.cancel", str(study_id))


def delete_study(session: Session, study_id: int, actor: str) -> None:
    """Delete a study with its runs, their problems and their plans."""
    study = get_study(session, study_id)
    own = select(StudyRun.run_id).where(StudyRun.study_id == study_id)
    session.execute(delete(Run).where(Run.id.in_(own)))
    session.delete(study)
    audit.record(session, actor, "study.delete", str(study_id))

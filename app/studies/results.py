"""How a study stands, and what its runs have found."""

from collections import Counter, defaultdict

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core.errors import NotFound
from app.core.paging import Page, Paging
from app.runs.tables import Run, Status
from app.studies.schemas import StudyRunView, StudySummary, StudyView
from app.studies.tables import StoredStudy, StudyRun
from daybefore._for_service.planning import Figures, summarise


def get_study(session: Session, study_id: int) -> StoredStudy:
    """The study with this id."""
    study = session.get(StoredStudy, study_id)
    if study is None:
        raise NotFound(f"There is no study {study_id}.")
    return study


def list_studies(session: Session, paging: Paging) -> Page[StudySummary]:
    """The studies, newest first."""
    query = select(StoredStudy).order_by(StoredStudy.id.desc())
    return paging.fetch(session, query, lambda study: _summary(session, study))


def read_study(session: Session, study_id: int) -> StudyView:
    """A study with its runs, and the comparison of those that have succeeded."""
    study = get_study(session, study_id)
    query = select(StudyRun.scenario, StudyRun.seed, Run).join(Run).order_by(Run.id)
    runs = []
    figures: dict[str, list[Figures]] = defaultdict(list)
    for scenario, seed, run in session.execute(query.where(StudyRun.study_id == study_id)):
        about = {"status": run.status, "error": run.error, "notes": run.notes}
        runs.append(StudyRunView(id=run.id, scenario=scenario, seed=seed, **about))
        figures[scenario] += [Figures.model_validate(run.figures)] if run.figures else []
    return StudyView(
        **dict(_summary(session, study)),
        definition=study.definition,
        runs=runs,
        results=summarise(figures).scenarios,
    )


def _summary(session: Session, study: StoredStudy) -> StudySummary:
    query = select(Run.status).join(StudyRun).where(StudyRun.study_id == study.id)
    runs = Counter(session.scalars(query))
    return StudySummary(
        id=study.id,
        name=study.name,
        date=study.base_day,
        status=_status(runs),
        runs_done=runs.total() - runs["queued"] - runs["running"],
        runs_total=runs.total(),
        created_by=study.created_by,
        created_at=study.created_at,
    )


def _status(runs: Counter[Status]) -> Status:
    if runs["queued"] == runs.total():
        return "queued"
    if runs["queued"] or runs["running"]:
        return "running"
    if runs["cancelled"]:
        return "cancelled"
    return "failed" if runs["failed"] else "succeeded"

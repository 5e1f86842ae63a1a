"""How a search for sites stands, and what its runs have found."""

from collections import defaultdict
from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.core.errors import NotFound
from app.core.paging import Page, Paging
from app.runs.tables import Run
from app.studies.sites.schemas import SiteRunView, SiteSearchSummary, SiteSearchView
from app.studies.sites.tables import SiteSearch, SiteSearchDay, SiteSearchRun
from daybefore._for_service.planning import Figures
from daybefore._for_service.sites import (
    Findings,
    SiteQuestion,
    Trial,
    mean_of,
    measured,
    site_results,
)

UNFINISHED = ("queued", "running")


def get_search(session: Session, search_id: int, *, for_update: bool = False) -> SiteSearch:
    """The search with this id. With `for_update`, nobody else adds to it until the commit."""
    search = session.get(SiteSearch, search_id, with_for_update=for_update or None)
    if search is None:
        raise NotFound(f"There is no search for sites with the id {search_id}.")
    return search


def list_searches(session: Session, paging: Paging) -> Page[SiteSearchSummary]:
    """The searches, newest first."""
    query = select(SiteSearch).order_by(SiteSearch.id.desc())
    return paging.fetch(session, query, lambda search: _summary(session, search))


def read_search(session: Session, search_id: int) -> SiteSearchView:
    """A search with its runs, and the best sets so far."""
    search = get_search(session, search_id)
    summary, question = _summary(session, search), SiteQuestion.model_validate(search.question)
    own = SiteSearchRun.base_day, SiteSearchRun.sites, SiteSearchRun.seed
    query = select(Run.id, Run.status, Run.error, *own).join(SiteSearchRun).order_by(Run.id)
    runs = session.execute(query.where(SiteSearchRun.search_id == search_id))
    return SiteSearchView(
        **dict(summary),
        question=question,
        runs=[SiteRunView.model_validate(run) for run in runs],
        results=site_results(question, findings_of(session, search_id), len(summary.dates)),
    )


def findings_of(session: Session, search_id: int) -> Findings:
    """Each trial whose runs have all ended."""
    query = select(SiteSearchRun.sites, SiteSearchRun.seed, Run.status, Run.figures).join(Run)
    by_trial, waiting = defaultdict(list), set()
    own = query.where(SiteSearchRun.search_id == search_id).order_by(Run.id)
    for sites, seed, status, numbers in session.execute(own):
        trial = Trial(tuple(sites), seed)
        by_trial[trial].append(numbers if status == "succeeded" else None)
        if status in UNFINISHED:
            waiting.add(trial)
    return {
        trial: mean_of([measured(Figures.model_validate(day)) for day in days])
        if all(days)
        else None
        for trial, days in by_trial.items()
        if trial not in waiting
    }


def _summary(session: Session, search: SiteSearch) -> SiteSearchSummary:
    days = select(SiteSearchDay.base_day).filter_by(search_id=search.id)
    dates: list[date] = sorted(session.scalars(days))
    ended = select(func.count()).select_from(SiteSearchRun).filter_by(search_id=search.id).join(Run)
    return SiteSearchSummary(
        id=search.id,
        name=search.name,
        dates=dates,
        status=search.status,
        runs_done=session.scalars(ended.where(Run.status.not_in(UNFINISHED))).one(),
        runs_total=len(dates) * SiteQuestion.model_validate(search.question).trials,
        created_by=search.created_by,
        created_at=search.created_at,
    )

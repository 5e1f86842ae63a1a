"""Starts a search for sites, and queues each round once the one before has ended."""

from contextlib import suppress

from sqlalchemy import Select, exists, select
from sqlalchemy.orm import Session

from app.accounts import audit
from app.core.database import Database
from app.core.errors import Invalid, TooMany
from app.core.settings import get_settings
from app.freezing.day import freeze_day
from app.runs.queue import queue_run
from app.runs.schemas import LONGEST_RUN_S, RunOptions
from app.runs.tables import Run
from app.streets.places import time_matrices
from app.studies.sites.results import UNFINISHED, findings_of, get_search
from app.studies.sites.schemas import SiteSearchRequest
from app.studies.sites.tables import SiteSearch, SiteSearchDay, SiteSearchRun
from app.studies.starting import MAX_DEMANDS, MAX_MATRIX_CELLS
from daybefore import Problem
from daybefore._for_service.sites import SiteQuestion, next_trials, with_candidates, with_sites

MAX_RUNS = 2000


def start_search(session: Session, request: SiteSearchRequest, actor: str) -> SiteSearch:
    """Freeze the days, and queue the first round."""
    question = request.model_dump(
        mode="json", include=set(SiteQuestion.model_fields), exclude_none=True
    )
    search = SiteSearch(name=request.name, question=question, created_by=actor)
    session.add(search)
    session.flush()
    problems = []
    for day in sorted(set(request.dates)):
        frozen = freeze_day(session, day)
        if not frozen.problem.demands:
            raise Invalid(f"{day} has no demands to try the sites on.")
        problems.append(with_candidates(frozen.problem, request))
        document = problems[-1].model_dump_json(exclude_none=True).encode()
        stored = {"document": document, "streets": frozen.streets or None}
        session.add(SiteSearchDay(search_id=search.id, base_day=day, **stored))
    _require_room(request, problems)
    _queue_round(session, search)
    audit.record(session, actor, "sites.start", str(search.id))
    return search


def queue_due_rounds(database: Database) -> None:
    """Move on each search whose runs have all ended. Every worker's tick calls this."""
    with database.read() as session:
        due = session.scalars(_due()).all()
    for search_id in due:
        # With the queue full, nothing is stored, and a later tick tries again.
        with suppress(TooMany), database.write() as session:
            search = get_search(session, search_id, for_update=True)
            if session.scalar(_due().where(SiteSearch.id == search_id)):
                _queue_round(session, search)


def _due() -> Select[int]:
    own = SiteSearchRun.search_id == SiteSearch.id, SiteSearchRun.run_id == Run.id
    is_busy = exists().where(*own, Run.status.in_(UNFINISHED))
    return select(SiteSearch.id).where(SiteSearch.status == "running", ~is_busy)


def _queue_round(session: Session, search: SiteSearch) -> None:
    findings = findings_of(session, search.id)
    if findings and not any(findings.values()):
        search.status = "failed"
        return
    question = SiteQuestion.model_validate(search.question)
    stored = select(SiteSearchDay).filter_by(search_id=search.id).order_by(SiteSearchDay.base_day)
    days = {day: Problem.model_validate_json(day.document) for day in session.scalars(stored).all()}
    trials = next_trials(question, list(days.values()), findings)
    if not trials:
        search.status = "succeeded"
    for sites, seed in trials:
        options = RunOptions(
            time_limit_s=question.limit_s or LONGEST_RUN_S,
            iteration_limit=question.iteration_limit,
            method=question.method,
            seed=seed,
        )
        for day, problem in days.items():
            chosen = with_sites(problem, question, sites)
            run = queue_run(session, chosen, options, search.created_by, streets=day.streets)
            trial = {"base_day": day.base_day, "sites": list(sites), "seed": seed}
            session.add(SiteSearchRun(run_id=run.id, search_id=search.id, **trial))


def _require_room(question: SiteQuestion, days: list[Problem]) -> None:
    """Each run stores its own problem, and a round must fit into the queue."""
    cells = sum(len(matrix) ** 2 for day in days for matrix in time_matrices(day))
    demands, at_once = sum(len(day.demands) for day in days), get_settings().max_queued_study_runs
    for what, amount, limit in (
        ("runs", question.trials * len(days), MAX_RUNS),
        ("runs in one round", min(question.largest_round, question.trials) * len(days), at_once),
        ("demands over all its runs", question.trials * demands, 4 * MAX_DEMANDS),
        ("matrix cells over all its runs", question.trials * cells, MAX_MATRIX_CELLS),
    ):
        if amount > limit:
            raise Invalid(
                f"The search has {amount:,} {what}, and the limit is {limit:,}."
                " Use fewer days, or fewer numbers of sites."
            )

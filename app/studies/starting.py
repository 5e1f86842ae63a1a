"""Turns a study into queued runs, one for each scenario and seed."""

from collections.abc import Mapping

from sqlalchemy.orm import Session

from app.accounts import audit
from app.core.errors import Invalid
from app.freezing.day import freeze_day
from app.runs.queue import queue_run
from app.runs.schemas import LONGEST_RUN_S, RunOptions
from app.streets.places import time_matrices
from app.studies.schemas import StudyRequest
from app.studies.tables import StoredStudy, StudyRun
from daybefore import Problem, read_problem
from daybefore._for_service.planning import EVERY_RECORD, Study, study_days, zone_demands

MAX_RUNS = 200
# Each run stores its own problem, so these two are summed over all runs.
MAX_DEMANDS = 500_000
MAX_MATRIX_CELLS = 100_000_000


def start_study(session: Session, request: StudyRequest, actor: str) -> StoredStudy:
    """Freeze every scenario and queue its runs: all of them, or none if any has a fault."""
    if request.date is None:
        problem, streets = read_problem(request.problem or {}), {}
    else:
        frozen = freeze_day(session, request.date)
        problem, streets = frozen.problem, frozen.streets
    _require_room(problem, request)
    _refuse_changes_of_speed(request, streets)
    days = study_days(problem, request)
    study = StoredStudy(
        name=request.name,
        base_day=request.date,
        definition=request.model_dump(
            mode="json", include=set(Study.model_fields), exclude_unset=True
        ),
        created_by=actor,
    )
    session.add(study)
    session.flush()
    # Seed by seed, so that there is soon a first result for every scenario.
    for seed in range(request.seeds):
        options = RunOptions(
            time_limit_s=request.limit_s or LONGEST_RUN_S,
            iteration_limit=request.iteration_limit,
            method=request.method,
            seed=seed,
        )
        for scenario, day in days.items():
            run = queue_run(session, day, options, actor, streets=streets)
            session.add(StudyRun(study_id=study.id, run_id=run.id, scenario=scenario, seed=seed))
    audit.record(session, actor, "study.start", str(study.id))
    return study


def _require_room(problem: Problem, study: Study) -> None:
    runs = len(study.designs) * study.seeds
    demands = len(problem.demands) + len(zone_demands(problem, study.customer_zones))
    growth = sum(design.demand_factor for design in study.designs)
    cells = sum(len(matrix) ** 2 for matrix in time_matrices(problem))
    for what, amount, limit in (
        ("runs", runs, MAX_RUNS),
        ("demands over all its runs", round(demands * growth * study.seeds), MAX_DEMANDS),
        ("matrix cells over all its runs", cells * runs, MAX_MATRIX_CELLS),
    ):
        if amount > limit:
            raise Invalid(
                f"The study has {amount:,} {what}, and the limit is {limit:,}."
                " Use fewer scenarios or seeds."
            )


def _refuse_changes_of_speed(study: Study, streets: Mapping[str, object]) -> None:
    """The server's times would replace them, and the scenario would silently be the base."""
    for scenario in study.scenarios:
        changes = scenario.change.profiles
        for profile in streets:
            if {*changes.get(profile, {}), *changes.get(EVERY_RECORD, {})} - {"congestion"}:
                raise Invalid(
                    f"Scenario {scenario.name!r} changes profile {profile!r}, whose times come"
                    " from a street server. Only its `congestion` can be changed."
                )

"""The solver's use of street servers. Only a run that names one loads this, and a database."""

import logging
from collections.abc import Callable
from contextlib import closing

from app.core.database import Database
from app.core.settings import get_settings
from app.streets.matrices import fetch_matrices
from app.streets.shapes import fetch_shapes
from app.tables import all_tables
from daybefore import Plan, Problem
from worker.messages import Assignment

logger = logging.getLogger(__name__)


def with_matrices(
    assignment: Assignment, problem: Problem, report: Callable[[int, int], None]
) -> tuple[Problem, list[str]]:
    """The problem with its matrices, and what the plan must say about them."""
    start = Plan.model_validate_json(assignment.start) if assignment.start else None
    with _database() as database:
        return fetch_matrices(database, problem, assignment.streets or {}, report, start)


def store_shapes(assignment: Assignment, problem: Problem, plan: Plan) -> None:
    """Fetch the roads for the map. The plan stands without them."""
    try:
        with _database() as database:
            fetch_shapes(database, assignment.run_id, problem, plan, assignment.streets or {})
    except Exception:
        logger.exception("The road shapes are missing.", extra={"run_id": assignment.run_id})


def _database() -> closing[Database]:
    all_tables()
    return closing(Database(get_settings().database_url))

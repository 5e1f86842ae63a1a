"""Sharing a run among workers. Each region that it offers is a run of its own, with no day.

On a day that is too small to cut, a region is the whole day, with another seed.

A region is queued, sent, leased and stored as any run is. The run that offered it only reads
those rows, and the tick deletes them once that attempt is over.
"""

import logging
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import TypeVar

from sqlalchemy import ColumnElement, delete, exists, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session, aliased

from app.core.database import Database, database_time
from app.runs.queue import queue_run
from app.runs.schemas import RunOptions
from app.runs.tables import Run, StoredPlan
from daybefore import Plan, Problem
from daybefore._for_service.planning import Found, Job
from worker.messages import Assignment

HANDING_IN_S, HANDING_IN_S_PER_DEMAND = 1.0, 0.0002
"""How long a helper takes to work out its last plan's figures, and to store it."""

logger = logging.getLogger(__name__)

Answer = TypeVar("Answer")


class OtherWorkers:
    """The helpers of one attempt at a run. While the database is down, they have no news."""

    def __init__(self, database: Database, assignment: Assignment) -> None:
        self._database, self._assignment = database, assignment
        self.count: int = assignment.options["workers"] - 1
        self._numbers: dict[int, int] = {}
        """By the id of its run: the number of each region that is still away."""
        self._costs: dict[int, float] = {}
        self._not_offered: list[int] = []

    def offer(self, regions: Sequence[tuple[Problem, Job]]) -> None:
        """Queue each region, to be done by the end of its job."""

        def queue_all(session: Session) -> list[int]:
            return [self._queue(session, n, *region) for n, region in enumerate(regions)]

        run_ids = self._attempt(queue_all, writes=True)
        self._numbers = {run_id: number for number, run_id in enumerate(run_ids)}
        self._not_offered = [] if run_ids else list(range(len(regions)))

    def _queue(self, session: Session, number: int, problem: Problem, job: Job) -> int:
        run_id, attempt = self._assignment.run_id, self._assignment.attempt
        own = {"workers": 1, "iteration_limit": job.iteration_limit, "seed": job.seed % 2**32}
        options = RunOptions(**self._assignment.options | own)
        key = f"region {number} of run {run_id}, attempt {attempt}"
        run = queue_run(session, problem, options, f"run {run_id}", unique_key=key)
        left_s = job.remaining_s() - HANDING_IN_S - HANDING_IN_S_PER_DEMAND * len(problem.demands)
        run.region_of, run.region_attempt = run_id, attempt
        run.due_at = database_time(session) + timedelta(seconds=left_s)
        return run.id

    def is_any_untaken(self) -> bool:
        """Whether some region still waits for a worker."""
        return bool(self._with_status("queued"))

    def take_back(self) -> list[int]:
        """Withdraw the regions that wait, or that have failed."""
        numbers, self._not_offered = self._not_offered, []
        statuses = ("queued", "failed", "cancelled")
        # Looking first spares SQLite's write lock while all is well.
        if run_ids := self._with_status(*statuses):
            idle = Run.id.in_(run_ids) & Run.status.in_(statuses)
            deleted = self._attempt(lambda session: _delete(session, idle), writes=True)
            numbers += [self._numbers.pop(run_id) for run_id in deleted]
        return numbers

    def news(self) -> list[Found]:
        """The plans that have been stored since the last call."""
        return self._attempt(self._read_news)

    def _read_news(self, session: Session) -> list[Found]:
        rows = select(Run.id, Run.status, StoredPlan.figures).join(StoredPlan)
        news = []
        for row in session.execute(rows.where(Run.id.in_(self._numbers))).all():
            is_last = row.status == "succeeded"
            if is_last or row.figures["cost"] != self._costs.get(row.id):
                document = session.scalars(select(StoredPlan.document).filter_by(run_id=row.id))
                plan = Plan.model_validate_json(document.one())
                iterations = getattr(plan, "solver", {}).get("iterations", 0)
                news.append((row.id, Found(self._numbers[row.id], plan, iterations, is_last)))
        for run_id, found in news:
            self._costs[run_id] = found.plan.cost
        return [found for _, found in news]

    def dismiss(self) -> None:
        """Delete the regions. A worker that is still at one finds its claim gone."""
        own = Run.region_of == self._assignment.run_id
        own &= Run.region_attempt == self._assignment.attempt
        self._attempt(lambda session: _delete(session, own), writes=True)

    def _with_status(self, *statuses: str) -> list[int]:
        query = select(Run.id).where(Run.id.in_(self._numbers), Run.status.in_(statuses))
        return self._attempt(lambda session: list(session.scalars(query)))

    def _attempt(
        self, step: Callable[[Session], list[Answer]], *, writes: bool = False
    ) -> list[Answer]:
        try:
            with self._database.write() if writes else self._database.read() as session:
                return step(session)
        except SQLAlchemyError as error:
            cause = getattr(error, "orig", error)
            logger.warning(
                "The database failed: %s", cause, extra={"run_id": self._assignment.run_id}
            )
            return []


def forget_abandoned(session: Session) -> None:
    """Delete the regions of attempts that are over."""
    whole = aliased(Run)
    is_wanted = exists().where(
        whole.id == Run.region_of, whole.attempt == Run.region_attempt, whole.status == "running"
    )
    _delete(session, Run.region_of.is_not(None) & ~is_wanted)


def _delete(session: Session, condition: ColumnElement[bool]) -> list[int]:
    """A row that a frozen worker has locked is left for later."""
    run_ids = list(
        session.scalars(select(Run.id).where(condition).with_for_update(skip_locked=True))
    )
    if run_ids:
        session.execute(delete(Run).where(Run.id.in_(run_ids)))
    return run_ids

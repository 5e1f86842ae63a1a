"""Sees one attempt at a run through: it watches the solver, renews the lease, stores the result."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from app.core.database import Database
from app.core.settings import MEBIBYTE, get_settings
from app.runs.tables import Run, StoredPlan
from worker import leases
from worker.deadline import UNTIMED_PHASES, Deadline
from worker.leases import Claim
from worker.messages import (
    Assignment,
    CheckedPlan,
    Crashed,
    Finished,
    Matrices,
    Message,
    Refused,
    Report,
)
from worker.records import News, end_with_best_plan, read_assignment
from worker.solver_process import SolverProcess

WATCH_EVERY_S = 0.1
STORE_EVERY_S = 0.5
HAND_BACK_PATIENCE_S = 3

logger = logging.getLogger(__name__)

Change = Callable[[Session, Run], None]


def work_on_next(database: Database, stopping: threading.Event) -> bool:
    """Claim the most urgent queued run, and supervise it. False if there is none."""
    with database.write() as session:
        claim = leases.claim_next(session)
    if claim is None:
        return False
    logger.info("Attempt %d begins.", claim.attempt, extra={"run_id": claim.run_id})
    with database.read() as session:
        assignment = read_assignment(session, claim.run_id)
    if assignment is not None:
        Supervisor(database, claim, assignment, stopping).see_through()
    return True


class Supervisor:
    """The parent of one solver. `stopping` is set when the worker is asked to stop."""

    def __init__(
        self, database: Database, claim: Claim, assignment: Assignment, stopping: threading.Event
    ) -> None:
        self.database, self.claim, self.stopping = database, claim, stopping
        self.settings = get_settings()
        self.latest = Report("preparing", assignment.spent_s)
        self.latest_at = time.monotonic()
        self.news = News(report=self.latest)
        self.deadline = Deadline(assignment.remaining_s)
        self.leave_at = math.inf
        self.holds_run = True
        self.stop_requested = False
        self.solver = SolverProcess(assignment)

    def see_through(self) -> None:
        """Return once the run has ended or is no longer this attempt's, with the solver dead."""
        try:
            ending = self._watch()
        finally:
            self.solver.kill()
        if ending is None:
            self._log(logging.INFO, "The run was cancelled or taken over. Its solver is ended.")
            return
        # Should the database stay down, the lease runs out and another attempt takes over.
        give_up_at = time.monotonic() + self.settings.lease_s
        while not self._store(ending) and time.monotonic() < give_up_at:
            if self.stopping.wait(STORE_EVERY_S):
                return

    def _watch(self) -> Change | None:
        """How the attempt ends, or None if the run is no longer its own."""
        next_store = 0.0
        while self.holds_run:
            for message in self.solver.messages(WATCH_EVERY_S):
                if ending := self._hear(message):
                    return ending
            if ending := self._enforce_limits():
                return ending
            if time.monotonic() >= next_store:
                self._move_the_clock_on()
                self._store(leases.renew)
                next_store = time.monotonic() + STORE_EVERY_S
            if self.stopping.is_set():
                self.leave_at = min(self.leave_at, time.monotonic() + HAND_BACK_PATIENCE_S)
            if self.stop_requested or self.stopping.is_set():
                self.solver.ask_to_stop()
        return None

    def _hear(self, message: Message) -> Change | None:
        match message:
            case Report():
                self._hear_report(message)
            case Matrices():
                self.news.matrices = message
            case CheckedPlan():
                self.news.plan = message
            case Refused():
                return partial(leases.fail, cause=message.cause)
            case Finished() | Crashed() if self.leave_at < math.inf and not self.stop_requested:
                return self._hand_back
            case Finished():
                return _succeed
            case Crashed():
                return partial(leases.lose_attempt, cause=message.cause)
        return None

    def _hear_report(self, report: Report) -> None:
        self.deadline.enter(report.phase)
        is_new = (report.cost, report.unserved) != (self.latest.cost, self.latest.unserved)
        if report.cost is not None and is_new:
            self.news.improvements.append(report)
        self.latest = self.news.report = report
        self.latest_at = time.monotonic()

    def _move_the_clock_on(self) -> None:
        """A solver says nothing while it checks a large plan, but its time goes on."""
        if self.latest.phase not in UNTIMED_PHASES:
            elapsed_s = self.latest.elapsed_s + time.monotonic() - self.latest_at
            self.news.report = replace(self.latest, elapsed_s=elapsed_s)

    def _enforce_limits(self) -> Change | None:
        now, cap_mb = time.monotonic(), self.settings.solver_memory_mb
        if now >= self.leave_at:
            return self._hand_back
        if self.solver.memory_bytes() > cap_mb * MEBIBYTE:
            cause = f"The solver passed its memory cap of {cap_mb} MB, and was ended."
        elif self.deadline.has_passed():
            cause = f"The solver overran its time limit ({self.latest.phase}), and was ended."
        else:
            return None
        return partial(end_with_best_plan, cause=cause)

    def _store(self, change: Change) -> bool:
        """Store the news and make a change, if the claim holds. False if the database is down."""
        try:
            with self.database.write() as session:
                run = leases.hold(session, self.claim)
                self.holds_run = run is not None
                if run is not None:
                    self.stop_requested = run.stop_requested
                    self.news.store(session, run)
                    change(session, run)
        except SQLAlchemyError as error:
            self._log(logging.WARNING, f"The database failed: {getattr(error, 'orig', error)}")
            return False
        self.news = News()
        return True

    def _hand_back(self, session: Session, run: Run) -> None:
        self._log(logging.INFO, "The worker is stopping, and hands the run back.")
        leases.hand_back(session, run)

    def _log(self, level: int, message: str) -> None:
        logger.log(level, message, extra={"run_id": self.claim.run_id})


def _succeed(session: Session, run: Run) -> None:
    leases.succeed(session, run, session.get_one(StoredPlan, run.id))

"""The solver's process: it takes one assignment, reports as it goes, and ends.

It writes nothing to its own run's rows. Its supervisor does, behind the fence.
"""

import ctypes
import logging
import os
import signal
import sys
import threading
import time
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection

from app.core.errors import ServiceError
from app.operations.logs import configure_logging
from daybefore import InputError, Pins, Plan, Problem, Progress, read_problem
from daybefore._for_service.planning import (
    Helpers,
    Job,
    Situation,
    affordable_days,
    compile_kernels,
    figures,
    is_compiled,
    plan_rank,
    replan,
    run_job,
    seldom_collecting,
)
from worker.messages import (
    Assignment,
    CheckedPlan,
    Crashed,
    Ending,
    Finished,
    Matrices,
    Refused,
    Report,
)

REPORT_EVERY_S = 0.25
CHECKPOINT_EVERY_S = 2.0
CHECKPOINT_SHARE = 0.03
"""The most of its time that a solve spends on building and checking plans to keep."""

CHECKPOINT_DAYS = 50
"""Plans that are kept along the way are replayed for only so many days. One that is so
large that the result would get no more is not replayed at all."""

KEEPING_S_PER_DEMAND = 0.0002
"""About how long it takes to build, check, measure and send a plan along the way."""
HANDING_IN_S_PER_DEMAND = 0.00008
"""The same to replay, measure and store the result. The time limit includes that."""
MOST_HANDING_IN_SHARE = 0.1
"""Of the time limit. A run that is too short for its day needs the rest for a first plan."""

_PR_SET_PDEATHSIG = 1


class Attempt:
    """One attempt at a run."""

    def __init__(self, assignment: Assignment, supervisor: Connection) -> None:
        self.assignment = assignment
        self.supervisor = supervisor
        began = time.monotonic()
        self.problem = Problem.model_validate_json(assignment.problem)
        self.notes = assignment.notes
        self.resumed = Plan.model_validate_json(assignment.best) if assignment.best else None
        self.reading_s = time.monotonic() - began
        self.stop_requested = threading.Event()
        self.latest = Report("preparing", assignment.spent_s)
        self.latest_at = began
        self.next_report = self.next_checkpoint = self.limit_s = 0.0
        self.keeping_s = KEEPING_S_PER_DEMAND * len(self.problem.demands)
        self.kept: tuple[int | None, float] | None = None

    def carry_out(self) -> Ending:
        """Fetch the streets, solve, and send the result."""
        if self.assignment.streets and not self.assignment.has_matrices:
            from worker.streets import with_matrices

            self.problem, self.notes = with_matrices(self.assignment, self.problem, self._fetched)
            self.supervisor.send(Matrices(self._problem_file(), self.notes))
        if self.assignment.options["method"] != "exact" and is_compiled():
            compile_kernels()  # Loading them takes a second, which a short run cannot spare.
        self.limit_s = self._limit_s()
        job = self._job()
        self._progressed(Progress("solving", job.elapsed_s()))
        plan = self._solve(job)
        self.supervisor.send(replace(self.latest, phase="finishing", elapsed_s=self._elapsed_s()))
        plan = self._keep(plan, affordable_days(plan))
        phase = "shapes" if self.assignment.streets else "finishing"
        elapsed_s, iterations = self._elapsed_s(), self.latest.iterations
        self.supervisor.send(Report(phase, elapsed_s, iterations, plan.cost, len(plan.unserved)))
        if self.assignment.streets:
            from worker.streets import store_shapes

            store_shapes(self.assignment, self.problem, plan)
        return Finished()

    def _problem_file(self) -> bytes:
        return self.problem.model_dump_json(exclude_none=True).encode()

    def _solve(self, job: Job) -> Plan:
        assignment = self.assignment
        start = Plan.model_validate_json(assignment.start) if assignment.start else None
        if start is not None and assignment.from_now is not None:
            return self._solve_from_now(start, Situation.model_validate(assignment.from_now), job)
        job = replace(job, start=self.resumed or start, helpers=self._helpers())
        return run_job(read_problem(self.problem), job, assignment.options["method"])

    def _solve_from_now(self, start: Plan, situation: Situation, job: Job) -> Plan:
        """It keeps no plan on the way, so one that an earlier attempt stored is the result."""
        if self.resumed is not None:
            return self.resumed
        plan, self.problem = replan(self.problem, start, situation, job)
        return plan

    def _job(self) -> Job:
        options = self.assignment.options
        return Job(
            self.limit_s,
            options["iteration_limit"],
            options["seed"],
            options["threads"],
            pins=Pins.model_validate(self.assignment.pins or {}),
            on_progress=self._progressed,
            should_stop=self._should_stop,
            began=time.monotonic() - self.reading_s,
        )

    def _limit_s(self) -> float:
        """How long the solve may take, counted as if it had begun with the reading of the day."""
        remaining_s = self.assignment.remaining_s
        if self.assignment.due is not None:  # That moment already leaves time to hand in.
            return self.reading_s + remaining_s
        handing_in_s = HANDING_IN_S_PER_DEMAND * len(self.problem.demands)
        return remaining_s - min(handing_in_s, MOST_HANDING_IN_SHARE * remaining_s)

    def _elapsed_s(self) -> float:
        return self.latest.elapsed_s + time.monotonic() - self.latest_at

    def _helpers(self) -> Helpers | None:
        if self.assignment.options.get("workers", 1) == 1:
            return None
        from app.core.database import Database
        from app.core.settings import get_settings
        from app.tables import all_tables
        from worker.regions import OtherWorkers

        all_tables()
        return OtherWorkers(Database(get_settings().database_url), self.assignment)

    def _should_stop(self) -> bool:
        """Stopping keeps the best plan, so it waits until there is one."""
        return self.stop_requested.is_set() and self.latest.cost is not None

    def _fetched(self, done: int, total: int) -> None:
        detail = f"{done:,} of {total:,} drives fetched"
        self.supervisor.send(Report("streets", self.assignment.spent_s, detail=detail))

    def _progressed(self, progress: Progress) -> None:
        before, now = self.latest, time.monotonic()
        elapsed_s = self.assignment.spent_s + progress.elapsed_s
        self.latest = Report(
            progress.phase, elapsed_s, progress.iterations, progress.cost, progress.unserved
        )
        self.latest_at = now
        is_news = progress.phase != before.phase or (before.cost is None and progress.cost)
        if is_news or now >= self.next_report:
            self.supervisor.send(self.latest)
            self.next_report = now + REPORT_EVERY_S
        if progress.best_plan is None or progress.cost is None or now < self.next_checkpoint:
            return
        would_hold_up_the_end = progress.elapsed_s + self.keeping_s > self.limit_s
        if self.kept != (progress.unserved, progress.cost) and not would_hold_up_the_end:
            plan = progress.best_plan()
            self._keep(plan, CHECKPOINT_DAYS if affordable_days(plan) > CHECKPOINT_DAYS else 0)
            self.kept, self.keeping_s = (progress.unserved, progress.cost), time.monotonic() - now
            self.next_checkpoint = now + max(CHECKPOINT_EVERY_S, self.keeping_s / CHECKPOINT_SHARE)

    def _keep(self, plan: Plan, replayed_days: int) -> Plan:
        """Send a plan to be stored, unless an earlier attempt found a better one."""
        notes = [*self.notes, *getattr(self.resumed, "notes", []), *getattr(plan, "notes", [])]
        if self.resumed is not None:
            plan = min(plan, self.resumed, key=partial(plan_rank, self.problem))
        notes = list(dict.fromkeys(notes))
        plan = plan.model_copy(update={"notes": notes})
        if self.assignment.faults:
            from app.freezing.day import name_faults

            name_faults(plan, self.assignment.faults)
        numbers = figures(self.problem, plan, replayed_days).model_dump(mode="json")
        eased = self._problem_file() if self.assignment.from_now else None
        self.supervisor.send(CheckedPlan(plan.model_dump_json().encode(), numbers, notes, eased))
        return plan


def _listen(supervisor: Connection, stop_requested: threading.Event) -> None:
    try:
        while supervisor.recv():
            stop_requested.set()
    except (EOFError, OSError):
        os._exit(1)


def _die_with_the_supervisor() -> None:
    """`_listen` sees the supervisor go too, but not while OR-Tools holds the interpreter."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


@seldom_collecting()
def main() -> None:
    """Carry out the assignment that arrives on the descriptor named by the first argument."""
    _die_with_the_supervisor()
    configure_logging()
    supervisor = Connection(int(sys.argv[1]))
    assignment: Assignment = supervisor.recv()
    try:
        attempt = Attempt(assignment, supervisor)
        listening = (supervisor, attempt.stop_requested)
        threading.Thread(target=_listen, args=listening, daemon=True).start()
        ending = attempt.carry_out()
    except InputError as error:
        ending = Refused(" ".join(error.faults))
    except ServiceError as error:
        ending = Refused(error.detail)
    except Exception as error:
        logging.getLogger("worker.solver").exception(
            "The solver failed.", extra={"run_id": assignment.run_id}
        )
        ending = Crashed(f"The solver failed with {type(error).__name__}: {error}"[:2000])
    supervisor.send(ending)


if __name__ == "__main__":
    main()

"""What a supervisor reads from a run's rows, and what it writes to them."""

import json
import time
from dataclasses import asdict, dataclass, field

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.core.database import database_time, insert
from app.runs.tables import Run, RunProblem, RunSample, StoredPlan
from worker import leases
from worker.messages import Assignment, CheckedPlan, Matrices, Report


def read_assignment(session: Session, run_id: int) -> Assignment | None:
    """All that a solver needs to begin or resume a run. None if the run has been deleted."""
    run, given = session.get(Run, run_id), session.get(RunProblem, run_id)
    if run is None or given is None:
        return None
    best = session.scalar(select(StoredPlan.document).where(StoredPlan.run_id == run_id))
    left = None if run.due_at is None else run.due_at - database_time(session)
    return Assignment(
        run_id=run_id,
        problem=given.document,
        options=run.options,
        pins=run.pins,
        start=given.start,
        from_now=run.from_now,
        streets=given.streets,
        has_matrices=given.has_matrices,
        faults=given.faults,
        notes=run.notes,
        best=best,
        spent_s=run.progress["elapsed_s"] if best and run.progress else 0,
        attempt=run.attempt,
        due=None if left is None else time.monotonic() + left.total_seconds(),
    )


@dataclass
class News:
    """What the solver has said that is not yet stored. It outlasts a database that is down."""

    report: Report | None = None
    improvements: list[Report] = field(default_factory=list)
    matrices: Matrices | None = None
    plan: CheckedPlan | None = None

    def store(self, session: Session, run: Run) -> None:
        """Write it to a held run."""
        if self.report is not None:
            run.progress = _progress(run, self.report)
        for report in self.improvements:
            sample = insert(session, RunSample).values(
                run_id=run.id,
                elapsed_ms=round(report.elapsed_s * 1000),
                cost=report.cost,
                unserved=report.unserved or 0,
            )
            session.execute(sample.on_conflict_do_nothing())
        problem = update(RunProblem).where(RunProblem.run_id == run.id)
        if self.matrices is not None:
            session.execute(problem.values(document=self.matrices.problem, has_matrices=True))
            run.notes = self.matrices.notes
        if self.plan is not None:
            values = asdict(self.plan)
            if eased := values.pop("eased_problem"):
                session.execute(problem.values(document=eased))
            plan = insert(session, StoredPlan).values(run_id=run.id, **values)
            session.execute(plan.on_conflict_do_update(index_elements=["run_id"], set_=values))


def end_with_best_plan(session: Session, run: Run, cause: str) -> None:
    """End a run whose solver had to be killed. A valid plan is too precious to drop with it."""
    plan = session.get(StoredPlan, run.id)
    if plan is None:
        leases.fail(session, run, f"{cause} It had found no plan.")
        return
    plan.notes = [*plan.notes, f"{cause} This is the best plan that it had found."]
    plan.document = json.dumps({**json.loads(plan.document), "notes": plan.notes}).encode()
    leases.succeed(session, run, plan)


def _progress(run: Run, report: Report) -> dict[str, object]:
    """A resumed attempt shows the earlier one's plan until it reports its own."""
    progress, earlier = asdict(report), run.progress or {"elapsed_s": 0}
    if report.cost is None:
        progress.update(cost=earlier.get("cost"), unserved=earlier.get("unserved"))
    if report.phase == "compiling":
        progress["elapsed_s"] = earlier["elapsed_s"]
    return progress

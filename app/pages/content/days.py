"""What comes next: which day, and which step of a day."""

from datetime import date
from typing import Literal

from sqlalchemy.orm import Session

from app.cut_off.calendar import next_working_day
from app.demands.queries import count_by_carrier, days_with_demands, stored_rows
from app.demands.rows import is_admitted
from app.dispatch.late import count_pending
from app.pages.viewers import Viewer
from app.runs.schemas import RunView
from app.schedules.tables import Publication

Step = Literal["demands", "late", "plan", "watch", "publish", "plan again", "done"]


def next_day(viewer: Viewer, *, empty: bool = False) -> date:
    """The next working day, or with `empty` the first such that has no demands yet."""
    day = next_working_day(viewer.session, viewer.today())
    taken = set(days_with_demands(viewer.session)) if empty else set()
    while day in taken:
        day = next_working_day(viewer.session, day)
    return day


def next_step(
    session: Session, day: date, runs: list[RunView], publication: Publication | None
) -> tuple[Step, RunView | None]:
    """What the dispatcher should do now, and the run that it concerns. `runs` are newest first."""
    if active := next((run for run in runs if run.status in ("queued", "running")), None):
        return "watch", active
    if count_pending(session, day):
        return "late", None
    planned = [run for run in runs if run.status == "succeeded"]
    if not planned:
        return "plan" if count_by_carrier(session, day) else "demands", None
    run = planned[0]
    if publication and run.finished_at and run.finished_at <= publication.published_at:
        run = next((each for each in planned if each.id == publication.run_id), run)
    if _is_outdated(session, day, run):
        return "plan again", run
    return "done" if publication and publication.run_id == run.id else "publish", run


def _is_outdated(session: Session, day: date, run: RunView) -> bool:
    """Whether demands have come, changed or gone since the run froze them."""
    rows = [row for row in stored_rows(session, day).values() if is_admitted(row)]
    staying = sum(row["carried_to"] is None for row in rows)
    sent = (row["sent_at"] for row in rows if row["decision"] != "declined")
    in_run = (run.figures or {})["demands"]
    return not staying <= in_run <= len(rows) or any(at and at > run.created_at for at in sent)

"""What comes next: which day, and which step of a day."""

from datetime import date
from typing import Literal

from sqlalchemy.orm import Session

from app.cut_off.calendar import next_working_day
from app.demands.queries import count_by_carrier, days_with_demands
from app.dispatch.late import count_pending
from app.freezing.stale import staleness
from app.pages.viewers import Viewer
from app.runs.reading import get_run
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
    if stale := staleness(session, get_run(session, run.id)).changes:
        return "plan again", run.model_copy(update={"stale": stale})
    return "done" if publication and publication.run_id == run.id else "publish", run

"""Where a day stands in the nightly cycle."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field
from sqlalchemy.orm import Session

from app.core import clock
from app.core.bodies import View
from app.cut_off.calendar import cut_off_moment, find_cut_off
from app.cut_off.tables import NightRow
from app.dispatch.late import count_pending
from app.placing.day import night_waits_until
from app.runs.reading import get_run
from app.schedules.publishing import current_publication

State = Literal["off", "open", "planning", "waiting", "published", "failed"]


class Night(View):
    """A day's cut-off and its run."""

    cut_off_at: datetime | None
    """When the day's demands are due, if it has a cut-off."""
    run_id: int | None = Field(description="The run that the cut-off started.")
    state: State
    """How far the night has come."""
    detail: str
    """The same as a sentence, with the cause of any wait."""
    late_pending: int = Field(description="How many late changes wait for a decision.")


def night_of(session: Session, day: date) -> Night:
    """What the cycle has done for a day, and what it waits for."""
    night, moment = session.get(NightRow, day), cut_off_moment(session, day)
    state, detail = _after(session, night) if night else _before(session, day, moment)
    return Night(
        cut_off_at=moment,
        run_id=night.run_id if night else None,
        state=state,
        detail=detail,
        late_pending=count_pending(session, day),
    )


def _before(session: Session, day: date, moment: datetime | None) -> tuple[State, str]:
    if find_cut_off(session) is None:
        return "off", "No cut-off is set, so no run starts by itself."
    if moment is None:
        return "off", f"{day} is no working day, so no run starts by itself."
    when = f"{moment:%H:%M} on {moment:%Y-%m-%d}"
    if clock.now() < moment:
        return "open", f"Demands are due at {when}. The run starts then."
    if latest := night_waits_until(session, day, moment):
        return "waiting", (
            f"The cut-off passed at {when}. The run starts once the addresses are placed, and at"
            f" {latest:%H:%M} at the latest."
        )
    return "waiting", f"The cut-off passed at {when}, and no worker has started a run for it."


def _after(session: Session, night: NightRow) -> tuple[State, str]:
    run, publication = get_run(session, night.run_id), current_publication(session, night.day)
    if publication and (publication.run_id == run.id or publication.published_at >= run.created_at):
        return "published", f"Run {publication.run_id} was published by {publication.published_by}."
    if run.status in ("queued", "running"):
        return "planning", f"Run {run.id} is {run.status}."
    if run.status == "succeeded":
        cause = night.waits_because or "publishing it failed (the log has the cause)"
        return "waiting", f"Run {run.id} waits for a dispatcher, because {cause}."
    ending = f"failed. {run.error}" if run.status == "failed" else "was cancelled."
    return "failed", f"Run {run.id} {ending}"

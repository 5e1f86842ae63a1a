"""What a phone needs to show a vehicle's marks and make new ones. See `static/js/sheet/`."""

import json
from datetime import datetime

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.core import clock
from app.outcomes.marks import MarkRows
from app.outcomes.published import Call, PublishedDay, Subject
from app.pages.content.doorsteps import SHOWN_AFTER_THE_HORIZON
from app.schedules.outcome_tables import Outcome
from daybefore._for_service.formats import Stop


class MarkableStop(BaseModel):
    """One stop, with its mark if it has one."""

    key: str
    """Names the same stop in every version of the plan."""
    word: str
    can_fail: bool
    outcome: Outcome | None = None
    at: datetime | None = None
    reason: str | None = None
    note: str | None = None
    made: datetime | None = None
    """When it was last changed. The phone's next change must be later."""


class Marking(BaseModel):
    """A vehicle's day as the service knows it now."""

    day: str
    vehicle: str
    version: int
    timezone: str
    now: datetime
    keep_until: datetime
    """When the phone must lose its copy of the sheet, which holds customers' details."""
    stops: dict[int, MarkableStop]


def marking_of(session: Session, day: PublishedDay, vehicle: str) -> Marking:
    """The stops that a vehicle can mark. There are none if this version gives it no work."""
    rows = MarkRows(session, day)
    planned = next((each.stops for each in day.vehicles if each.id == vehicle), [])
    stops = {}
    for position, subject in day.subjects.get(vehicle, {}).items():
        word, can_fail = _word(planned[position]), not isinstance(subject, Call)
        stop = stops[position] = MarkableStop(key=_key(subject), word=word, can_fail=can_fail)
        if row := rows.row(vehicle, subject):
            stop.made = row.decided_at
        if mark := rows.mark(vehicle, subject):
            stop.outcome, stop.at = mark.outcome, mark.at
            stop.reason, stop.note = mark.reason, mark.note
    return Marking(
        day=str(day.day),
        vehicle=vehicle,
        version=day.version,
        timezone=day.clock.zone.key,
        now=clock.now(),
        keep_until=day.clock.moment(
            day.problem.horizon.end + SHOWN_AFTER_THE_HORIZON.total_seconds()
        ),
        stops=stops,
    )


def _word(stop: Stop) -> str:
    if stop.kind == "customer" or (stop.load and stop.unload):
        return "Done"
    return "Loaded" if stop.load else "Unloaded"


def _key(subject: Subject) -> str:
    if isinstance(subject, Call):
        return json.dumps(subject)
    return json.dumps([subject[0].carrier, subject[0].demand, subject[0].part])

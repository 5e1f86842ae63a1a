"""When each day's cut-off falls, and whether it has passed."""

import datetime
from datetime import date, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import ConfigDict, Field
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core import clock
from app.core.bodies import Body
from app.core.database import insert
from app.core.dependencies import Date
from app.cut_off.tables import CutOffRow, NightRow
from app.network.local_time import DayClock
from app.network.store import load_network
from app.network.typed_times import WEEKDAYS, Weekday, weekday_of
from app.runs.schemas import RunOptions

_Dates = Annotated[list[Date], Field(max_length=1000)]


class Conditions(Body):
    """What must hold for a night's run to publish itself. Null lifts a condition."""

    max_unserved: int | None = Field(default=0, ge=0)
    """The most demands that the plan may leave unserved."""
    max_cost: float | None = Field(default=None, ge=0)
    """The most that the plan may cost."""
    min_on_time: float | None = Field(default=None, ge=0, le=1)
    """The least share of its customer stops that must be on time under delays."""
    allow_notes: bool = Field(
        default=True, description="Publish a plan that has notes, such as of estimated times."
    )


class CutOff(RunOptions):
    """The nightly cycle. Each working day's cut-off starts the run of the next working day."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"time": "18:00", "time_limit_s": 600, "publish": {"max_unserved": 0}}]
        }
    )

    time: str = Field(pattern=r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$", description="Local HH:MM.")
    working_days: list[Weekday] = Field(default=list(WEEKDAYS[:5]), min_length=1)
    """The weekdays that are planned."""
    holidays: _Dates = Field(default=[], description="Dates that are no working days.")
    extra_days: _Dates = Field(default=[], description="Dates that are, whatever their weekday.")
    publish: Conditions | None = Field(
        default=None, description="With none, every run waits for the dispatcher."
    )
    carry_over: bool = Field(
        default=False, description="First carry over what the last working day left unserved."
    )

    def is_working_day(self, day: date) -> bool:
        """Whether the day is planned, and has a cut-off for the next."""
        usual = weekday_of(day) in self.working_days or day in self.extra_days
        return usual and day not in self.holidays

    def nearest_working_day(self, day: date, step: int) -> date:
        """The first working day after this one, or with a step of -1 before it."""
        while not self.is_working_day(day := day + timedelta(days=step)):
            pass
        return day

    def moment_for(self, day: date, timezone: str) -> datetime.datetime:
        """When demands for a working day are due. It is one moment even as the clocks change."""
        hours, minutes = map(int, self.time.split(":"))
        eve = DayClock(self.nearest_working_day(day, -1), timezone)
        return eve.moment(eve.when_first_reached(hours * 3600 + minutes * 60))


def find_cut_off(session: Session) -> CutOff | None:
    """The setting, or None while the cycle is off."""
    setting = session.scalar(select(CutOffRow.setting))
    return None if setting is None else CutOff.model_validate(setting)


def save_cut_off(session: Session, cut_off: CutOff, actor: str) -> None:
    """Turn the cycle on, or change it. It needs the network for its time zone."""
    load_network(session)
    setting = cut_off.model_dump(mode="json")
    row = insert(session, CutOffRow).values(id=1, setting=setting, on_since=clock.now())
    session.execute(row.on_conflict_do_update(index_elements=["id"], set_={"setting": setting}))
    record(session, actor, "cut_off.set", cut_off.time)


def clear_cut_off(session: Session, actor: str) -> None:
    """Turn the cycle off. Nothing is late any more, and no run starts by itself."""
    session.execute(delete(CutOffRow))
    record(session, actor, "cut_off.clear")


def cut_off_moment(session: Session, day: date) -> datetime.datetime | None:
    """When the day's demands are or were due. A day that is not worked has no cut-off."""
    cut_off = find_cut_off(session)
    if cut_off is None:
        return None
    timezone = load_network(session).timezone
    if passed := session.scalar(select(NightRow.cut_off_at).where(NightRow.day == day)):
        return passed.astimezone(ZoneInfo(timezone))
    return cut_off.moment_for(day, timezone) if cut_off.is_working_day(day) else None


def is_closed(session: Session, day: date) -> bool:
    """Whether a change to the day is late now."""
    moment = cut_off_moment(session, day)
    if moment is None:
        return False
    # The night's run settles it, even if this machine's clock is behind the worker's.
    return moment <= clock.now() or session.get(NightRow, day) is not None


def next_working_day(session: Session, after: date) -> date:
    """The day that follows, by the cut-off's calendar where there is one."""
    cut_off = find_cut_off(session)
    return cut_off.nearest_working_day(after, 1) if cut_off else after + timedelta(days=1)


def today(session: Session) -> date:
    """The date in the network's city."""
    return clock.now().astimezone(ZoneInfo(load_network(session).timezone)).date()

"""The dispatcher's routes for the nightly cycle."""

from fastapi import APIRouter
from pydantic import ConfigDict, Field

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.bodies import Body, View
from app.core.dependencies import Date, Day, SessionDep
from app.core.errors import NotFound
from app.cut_off.calendar import CutOff, clear_cut_off, find_cut_off, next_working_day, save_cut_off
from app.dispatch.carry_over import carry_over
from app.dispatch.late import decide_late
from app.dispatch.night import Night, night_of

router = APIRouter(prefix="/v1", tags=["Nightly cycle"], dependencies=[DISPATCHERS_ONLY])


class Choice(Body):
    """Some of a day's demands."""

    model_config = ConfigDict(json_schema_extra={"examples": [{}]})

    demands: list[str] | None = Field(
        default=None, description="Each as `carrier:id`, as in the day's problem. By default, all."
    )


class Carrying(Choice):
    """Unserved demands to carry over."""

    to: Date | None = Field(default=None, description="By default, the next working day.")


class Decided(View):
    """How many late changes were decided."""

    decided: int
    """How many were accepted or declined."""


class Carried(View):
    """How many demands were carried, and to which day."""

    carried: int
    """How many demands were moved."""
    to: Date
    """The day that they are on now."""


@router.get("/cut-off")
def get_cut_off(session: SessionDep) -> CutOff:
    """The setting of the nightly cycle."""
    cut_off = find_cut_off(session)
    if cut_off is None:
        raise NotFound("No cut-off is set. Set one with PUT /v1/cut-off.")
    return cut_off


@router.put("/cut-off")
def put_cut_off(cut_off: CutOff, caller: Dispatcher, session: SessionDep) -> CutOff:
    """Turn the nightly cycle on, or change it."""
    save_cut_off(session, cut_off, caller.actor)
    return cut_off


@router.delete("/cut-off", status_code=204)
def delete_cut_off(caller: Dispatcher, session: SessionDep) -> None:
    """Turn the nightly cycle off."""
    clear_cut_off(session, caller.actor)


@router.get("/days/{date}/night")
def get_night(date: Day, session: SessionDep) -> Night:
    """When the day's cut-off falls, and what became of its run."""
    return night_of(session, date)


@router.post("/days/{date}/late-demands/accept")
def accept_late_demands(
    date: Day, caller: Dispatcher, session: SessionDep, choice: Choice | None = None
) -> Decided:
    """Accept what was sent, changed or withdrawn after the cut-off. Then plan again."""
    decided = decide_late(session, date, True, caller.actor, choice.demands if choice else None)
    return Decided(decided=decided)


@router.post("/days/{date}/late-demands/decline")
def decline_late_demands(
    date: Day, caller: Dispatcher, session: SessionDep, choice: Choice | None = None
) -> Decided:
    """Decline late changes. Their demands stay as they were at the cut-off."""
    decided = decide_late(session, date, False, caller.actor, choice.demands if choice else None)
    return Decided(decided=decided)


@router.post("/days/{date}/carry-over")
def carry_demands_over(
    date: Day, caller: Dispatcher, session: SessionDep, carrying: Carrying | None = None
) -> Carried:
    """Move what the published plan left unserved to a later day, at a higher priority."""
    carrying = carrying or Carrying()
    to = carrying.to or next_working_day(session, date)
    carried = carry_over(session, date, caller.actor, carrying.demands, to)
    return Carried(carried=carried, to=to)

"""Planning a day at several shares on time, to see what each step of reliability costs."""

from datetime import date
from typing import Annotated

from pydantic import ConfigDict, Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.core.bodies import View
from app.dispatch.starting import start_run
from app.runs.schemas import RunOptions, RunRequest
from app.runs.tables import Run, Status

USUAL_SHARES = [0.0, 0.9, 0.95, 0.98]
MOST_SHARES = 8


class ChoicesRequest(RunOptions):
    """The shares to plan for. The other fields hold for each run."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"shares": [0, 0.98], "time_limit_s": 1}]}
    )

    shares: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        default=USUAL_SHARES, min_length=1, max_length=MOST_SHARES
    )
    """Each becomes one run's `on_time`. 0 asks for the cheapest plan."""


class OnTimeChoice(View):
    """One run of the set. Its figures are null until it has succeeded."""

    run: int
    """The run's id, by which it is published."""
    status: Status
    """Where the run stands."""
    asked: float
    """The share on time that it plans for."""
    on_time: float | None = None
    """The share that its plan reaches under delays."""
    on_a_bad_day: float | None = None
    """The share that it reaches, at most, on 1 day in 10."""
    unserved: int | None = None
    """How many demands it leaves out."""
    cost: float | None = None
    """What it costs."""
    step_cost: float | None = None
    """How much more than the last plan before it in the list."""
    fewer_late: float | None = None
    """How many fewer stops are late in a day than with that plan."""


class OnTimeChoices(View):
    """A day's plans at several shares on time."""

    items: list[OnTimeChoice]
    """From the lowest share to the highest. Empty if the day has never been planned so."""


def start_choices(
    session: Session, day: date, request: ChoicesRequest, actor: str
) -> OnTimeChoices:
    """Queue a run for each share: all of them, or none if the queue has no room."""
    options = request.model_dump(include=set(RunOptions.model_fields))
    runs = [
        start_run(session, day, RunRequest(**options, on_time=share), actor)
        for share in sorted(set(request.shares))
    ]
    for run in runs:
        run.first_choice_id = runs[0].id
    return _choices(runs)


def latest_choices(session: Session, day: date) -> OnTimeChoices:
    """The set of runs that was last started for a day, as it stands."""
    latest = select(func.max(Run.first_choice_id)).where(Run.day == day).scalar_subquery()
    runs = select(Run).where(Run.day == day, Run.first_choice_id == latest).order_by(Run.id)
    return _choices(list(session.scalars(runs)))


def _choices(runs: list[Run]) -> OnTimeChoices:
    items, before = [], None
    for run in runs:
        choice = OnTimeChoice(run=run.id, status=run.status, asked=run.on_time or 0)
        items.append(choice)
        if not (figures := run.figures):
            continue
        street = figures["street"]
        choice.on_time, choice.on_a_bad_day = street["on_time"], street["bad_day"]["on_time"]
        choice.unserved, choice.cost = figures["unserved"], figures["cost"]
        if before is not None:
            choice.step_cost = figures["cost"] - before["cost"]
            choice.fewer_late = before["street"]["late_stops"] - street["late_stops"]
        before = figures
    return OnTimeChoices(items=items)

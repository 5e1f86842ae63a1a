"""What a run from now is told: the dispatcher's news, the riders' marks, and the day's past."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy.orm import Session

from app.core import clock
from app.core.errors import Invalid
from app.network.local_time import DAY_S, DayClock
from app.network.typed_times import DailyWindow, TimeReader
from app.outcomes.marks import Mark, marks_of
from app.outcomes.published import PublishedDay, published_day
from app.runs.schemas import RunRequest
from app.schedules.publishing import current_publication
from daybefore import Plan, Problem
from daybefore._for_service.planning import Events, Situation, situation_of, take_stock


def stock_of_day(
    session: Session, day: date, request: RunRequest, frozen: Problem, before: Problem, start: Plan
) -> tuple[Problem, Situation]:
    """The frozen problem with what the past needs of `before`, and how the day stands."""
    held = {name: on_the_day(frozen, day, f"held.{name}", at) for name, at in request.held.items()}
    now = on_the_day(frozen, day, "now", request.now or 0)
    events = Events(now=now, out=request.out, back=request.back, held=held)
    stops = {vehicle.id: vehicle.stops for vehicle in (*start.trucks, *start.freighters)}
    for vehicle, position, mark in _marks_on(session, day, start):
        events.marks.setdefault(vehicle, {})[position] = mark.at_s
        if mark.outcome == "failed":
            events.failed.append(stops[vehicle][position].place)
    return take_stock(frozen, start, before, events)


def absent_from(day: PublishedDay) -> list[str]:
    """The vehicles that are out, by the plan in force."""
    situation = situation_of(day.plan)
    return situation.out if situation else []


def is_under_way(day: PublishedDay) -> bool:
    """Whether the clock is on the day, so that "now" needs no saying."""
    return 0 <= day.clock.elapsed(clock.now()) <= max(DAY_S, day.problem.horizon.end)


def held_until(day: PublishedDay, vehicle: str, now: float, delay_s: float) -> float:
    """When a vehicle can go on, if its next step comes so much later than planned."""
    stops = next((each.stops for each in day.vehicles if each.id == vehicle), [])
    steps = (time for stop in stops for time in (stop.start, stop.depart) if time > now)
    return next(steps, now) + delay_s


def on_the_day(problem: Problem, day: date, field: str, typed: float | str) -> float:
    """A typed local time, in the seconds of a day's problem."""
    horizon = DailyWindow.model_validate(problem.horizon.model_dump())
    try:
        return TimeReader(DayClock(day, problem.timezone or "UTC"), horizon).on_the_day(typed)
    except ValueError as error:
        detail = f"`{field}`: {error}."
        raise Invalid(detail, errors=[{"field": field, "detail": detail}]) from None


def _marks_on(session: Session, day: date, plan: Plan) -> Iterator[tuple[str, int, Mark]]:
    """The marks at those stops of the published plan that another plan of the day has too."""
    publication = current_publication(session, day)
    if publication is None:
        return
    published = published_day(session, publication)
    marks = marks_of(session, published)
    routes = {each.id: each.stops for each in (*plan.trucks, *plan.freighters)}
    for vehicle in published.vehicles:
        for position, mark in marks.get(vehicle.id, {}).items():
            marked, own = (
                vehicle.stops[position],
                routes.get(vehicle.id, [])[position : position + 1],
            )
            if any((stop.place, stop.load) == (marked.place, marked.load) for stop in own):
                yield vehicle.id, position, mark

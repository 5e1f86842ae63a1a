"""A rider who drops out or a vehicle that runs late: one action, and what it would change."""

from typing import Any

from fastapi import Response

from app.core import clock
from app.core.dependencies import Day, RowId
from app.core.errors import Invalid, NotFound
from app.core.paging import PagingDep
from app.dispatch.changes import list_changes
from app.dispatch.from_now import held_until, is_under_way, on_the_day
from app.dispatch.starting import start_run
from app.outcomes.published import PublishedDay, day_in_force
from app.pages.content.effects import carrier_effects, is_felt, vehicle_effects
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Form
from app.pages.words import PlanClock
from app.runs.reading import get_run, load_plan, load_problem
from app.runs.schemas import RunRequest, RunView
from app.schedules.publishing import published_run_id
from daybefore._for_service.formats import validate
from daybefore._for_service.planning import PlannedDay

LONGEST_DELAY_MINUTES = 720

router = page_router()


@router.post("/days/{date}/from-now")
def plan_from_now(viewer: DispatcherViewer, date: Day) -> Response:
    """Plan the rest of the day from the published plan, with one vehicle out, back or late."""
    day, form = day_in_force(viewer.session, date), viewer.form
    now = _now(day, form)
    request: dict[str, Any] = {"start_from": day.run_id, "now": now}
    request |= {name: form.all(name) for name in ("out", "back")}
    if form["late"]:
        request["held"] = {form["late"]: held_until(day, form["late"], now, _delay_s(form))}
    run = start_run(viewer.session, date, validate(RunRequest, request), viewer.caller.actor)
    return redirect(f"/runs/{run.id}/effects")


def _now(day: PublishedDay, form: Form) -> float:
    """The time on the clock, unless one was typed to rehearse another day."""
    if form["now"]:
        return on_the_day(day.problem, day.day, "now", form["now"])
    if not is_under_way(day):
        raise Invalid(f"{day.day} is not today. Give the time to plan from.")
    return int(day.clock.elapsed(clock.now()))


def _delay_s(form: Form) -> int:
    typed = form["minutes"]
    if not (typed.isdecimal() and len(typed) < 5 and 0 < int(typed) <= LONGEST_DELAY_MINUTES):
        raise Invalid(f"Say how late it is in whole minutes, from 1 to {LONGEST_DELAY_MINUTES}.")
    return 60 * int(typed)


@router.get("/runs/{run_id}/effects")
def show_effects(viewer: DispatcherViewer, run_id: RowId, paging: PagingDep) -> Response:
    """What a run from now would change, and for whom. It waits for the run to end."""
    session = viewer.session
    run = RunView.model_validate(get_run(session, run_id))
    if run.from_now is None or run.day is None:
        raise NotFound(f"Run {run_id} does not plan from now.")
    problem = load_problem(session, run_id)
    values: dict[str, Any] = {"clock": PlanClock(problem)}
    if run.status == "succeeded":
        changes = list_changes(session, run_id)
        old = PlannedDay(
            load_problem(session, changes.against), load_plan(session, changes.against)
        )
        values |= {
            "changes": changes,
            "vehicles": vehicle_effects(old, PlannedDay(problem, load_plan(session, run_id))),
            "carriers": carrier_effects(changes.items),
            "felt": paging.slice(list(filter(is_felt, changes.items))),
            "age_s": values["clock"].elapsed(clock.now()) - run.from_now.now_s,
        }
    published = published_run_id(session, run.day)
    return viewer.show("run/effects.html", run=run, published=published, **values)

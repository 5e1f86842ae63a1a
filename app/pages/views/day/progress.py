"""The day as it goes: each vehicle's progress, what is at risk, and what has failed."""

from urllib.parse import urlencode

from fastapi import Response

from app.core.dependencies import Day
from app.core.errors import NotFound
from app.core.paging import PagingDep
from app.dispatch.from_now import absent_from, is_under_way
from app.outcomes.forecast import HANDOVER_LATE_S, forecast
from app.outcomes.marks import marks_of
from app.outcomes.published import published_day
from app.outcomes.recording import record_outcomes
from app.outcomes.schemas import NewOutcome
from app.pages.content.today import failures_of, progress_of
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer
from app.pages.words import PlanClock
from app.schedules.publishing import current_publication
from daybefore._for_service.formats import validate

MOST_VEHICLES = 100
"""On one page. Each has a form, and a browser takes seconds to lay out a thousand."""

router = page_router()


@router.get("/days/{date}/today")
def show_today(
    viewer: DispatcherViewer,
    date: Day,
    paging: PagingDep,
    vehicle: str | None = None,
    find: str = "",
) -> Response:
    """A page of the vehicles whose names hold `find`, or the stops of one."""
    publication = current_publication(viewer.session, date)
    if publication is None:
        return viewer.show("day/today.html", day=date, published=None)
    published = published_day(viewer.session, publication)
    marks = marks_of(viewer.session, published)
    expected = forecast(published, marks)
    routes = expected.day.routes
    values = {"day": date, "published": published, "expected": expected}
    values |= {"time": PlanClock(published.problem).time, "timezone": published.clock.zone}
    if vehicle is None:
        values |= {"failures": failures_of(viewer.session, date), "late_s": HANDOVER_LATE_S}
        values |= {"absent": absent_from(published), "is_under_way": is_under_way(published)}
        found = [one for one in routes.values() if find.strip().casefold() in one.id.casefold()]
        fleet = paging.at_most(MOST_VEHICLES).slice(found)
        shown = [progress_of(published, route, marks, expected) for route in fleet.items]
        return viewer.show("day/today.html", fleet=fleet, shown=shown, find=find, **values)
    if vehicle not in routes:
        raise NotFound(f"The published plan has no work for {vehicle!r}.")
    progress = progress_of(published, routes[vehicle], marks, expected)
    return viewer.show("day/today_vehicle.html", progress=progress, **values)


@router.post("/days/{date}/outcomes")
def record(viewer: DispatcherViewer, date: Day) -> Response:
    """Record or undo an outcome for a rider who rang instead."""
    form = viewer.form
    typed = form.filled("carrier", "demand", "reason", "at") | {"outcome": form["outcome"] or None}
    record_outcomes(viewer.session, date, [validate(NewOutcome, typed)], viewer.caller.actor)
    notice = "Recorded." if form["outcome"] else "The outcome is undone."
    return redirect(f"/days/{date}/today?{urlencode(form.filled('vehicle'))}", notice)

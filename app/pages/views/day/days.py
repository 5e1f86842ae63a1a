"""A day, as the dispatcher sees it, and the way from one day to another."""

from datetime import date

from fastapi import Response

from app.accounts.carriers import list_carriers
from app.core import clock
from app.core.dependencies import Date, Day
from app.core.paging import Paging
from app.demands.queries import count_by_carrier, days_with_demands, list_demands
from app.demands.rows import frozen_id
from app.dispatch.carry_over import carry_over
from app.dispatch.late import decide_late
from app.dispatch.night import night_of
from app.freezing.stale import staleness
from app.network.store import find_network
from app.pages.content.days import next_day, next_step
from app.pages.content.opening_day import day_needing_attention
from app.pages.responses import page_router, redirect
from app.pages.viewers import AnyViewer, DispatcherViewer, Viewer
from app.pages.words import counted
from app.placing.day import addresses_of, progress_of
from app.runs.reading import get_run, list_runs
from app.schedules.publishing import publications
from app.schedules.reading import read_schedule

router = page_router()


@router.get("/")
def home(viewer: AnyViewer, day: Date | None = None) -> Response:
    """Go to a day: the one that was picked, or the one that matters most now."""
    today = viewer.today()
    if day is None and viewer.caller.role == "dispatcher":
        day = day_needing_attention(viewer)
    if day is None and viewer.caller.role == "customer":
        expected = read_schedule(viewer.session, viewer.caller, today).items
        day = today if any(item.promised_to > clock.now() for item in expected) else None
    return redirect(f"/days/{day or next_day(viewer)}")


@router.get("/days/{date}")
def show_day(viewer: AnyViewer, date: Day) -> Response:
    """The dispatcher's desk. Each other role is sent to the page that it needs."""
    if viewer.caller.role != "dispatcher":
        page = "demands" if viewer.caller.role == "carrier" else "schedule"
        return redirect(f"/days/{date}/{page}")
    if find_network(viewer.session) is None:
        return redirect("/network")
    return _desk(viewer, date)


@router.post("/days/{date}/late")
def decide(viewer: DispatcherViewer, date: Day) -> Response:
    """Accept or decline one late change, or all that wait."""
    accept = viewer.form["decision"] == "accept"
    count = decide_late(
        viewer.session, date, accept, viewer.caller.actor, viewer.form.all("demand") or None
    )
    outcome = "Accepted" if accept else "Declined"
    return redirect(f"/days/{date}", f"{outcome} {counted(count, 'late change')}.")


@router.post("/days/{date}/carry-over")
def carry(viewer: DispatcherViewer, date: Day) -> Response:
    """Move what the published plan left unserved to the next working day."""
    moved = counted(carry_over(viewer.session, date, viewer.caller.actor), "order")
    return redirect(f"/days/{date}", f"Carried {moved} over to the next working day.")


def _desk(viewer: Viewer, day: date) -> Response:
    session = viewer.session
    carriers, versions = count_by_carrier(session, day), publications(session, day)
    runs = list_runs(session, Paging(), day).items
    publication = versions[0] if versions else None
    published = get_run(session, publication.run_id) if publication else None
    step, next_run = next_step(session, day, runs, publication)
    published_stale = []
    if published and next_run and next_run.id == published.id:
        published_stale = next_run.stale or []  # `next_step` has compared it with the day.
    elif published:
        published_stale = staleness(session, published).changes
    nearest = sorted(days_with_demands(session), key=lambda other: abs(other - day))
    known = {carrier.id for carrier in list_carriers(session, Paging()).items}
    return viewer.show(
        "day/desk.html",
        day=day,
        now=clock.now(),
        night=night_of(session, day),
        carriers=carriers,
        placing=progress_of(session, addresses_of(session, day)),
        silent=sorted(known - {sender.carrier for sender in carriers}),
        late=list_demands(session, day, Paging(limit=200), late_only=True),
        frozen_id=frozen_id,
        runs=runs,
        versions=versions,
        published=published,
        published_stale=published_stale,
        step=step,
        next_run=next_run,
        other_days=sorted([other for other in nearest if other != day][:7]),
    )

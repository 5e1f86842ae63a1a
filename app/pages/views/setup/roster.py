"""The roster: who works when, who is absent, and each rider's link."""

from datetime import date, timedelta
from urllib.parse import urlencode

import segno
from fastapi import Response
from markupsafe import Markup

from app.core.dependencies import Date
from app.core.paging import Paging
from app.network.records import get_record
from app.network.schemas import OFF, Network, RosterEntry
from app.network.store import find_network
from app.pages.content.days import next_day, next_step
from app.pages.forms.notation import WINDOW
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from app.pages.words import long_date
from app.roster import absences, links
from app.runs.reading import list_runs
from app.schedules.publishing import current_publication

DAYS_SHOWN = 7

router = page_router()


@router.get("/roster")
def show_roster(viewer: DispatcherViewer, day: Date | None = None) -> Response:
    """Everybody's hours in the week that starts on a day: by default the next working day."""
    network = find_network(viewer.session)
    if network is None:
        return redirect("/network")
    day = day or next_day(viewer)
    week = [day + timedelta(days=later) for later in range(DAYS_SHOWN)]
    return viewer.show(
        "roster/roster.html",
        network=network,
        day=day,
        week=week,
        is_tomorrow=day - viewer.today() == timedelta(days=1),
        is_stale=_needs_planning_again(viewer, day),
        hours={each.id: [_hours(network, each, on) for on in week] for each in network.roster},
        linked=links.link_tokens(viewer.session).keys(),
    )


@router.post("/roster/absence")
def mark_absent(viewer: DispatcherViewer, id: str, day: Date) -> Response:
    """Take somebody off a day, or put them back."""
    absent = not viewer.form["present"]
    absences.set_absent(viewer.session, id, day, absent, viewer.caller.actor)
    state = "absent" if absent else "back"
    return redirect(f"/roster?day={day}", f"{id} is {state} on {long_date(day)}.")


@router.get("/roster/link")
def show_link(viewer: DispatcherViewer, id: str) -> Response:
    """A rider's link, to copy or to scan."""
    get_record(viewer.session, "roster", id)
    token = links.link_tokens(viewer.session).get(id)
    link = token and f"{viewer.site_url}/sheets/{token}"
    return viewer.show("roster/link.html", rider=id, link=link, code=link and _qr_code(link))


@router.post("/roster/link")
def change_link(viewer: DispatcherViewer, id: str) -> Response:
    """Make a rider's link, or withdraw it."""
    here = f"/roster/link?{urlencode({'id': id})}"
    if viewer.form["withdraw"]:
        links.withdraw_link(viewer.session, id, viewer.caller.actor)
        return redirect(here, "The link no longer works.")
    links.make_link(viewer.session, id, viewer.caller.actor)
    return redirect(here)


def _needs_planning_again(viewer: Viewer, day: date) -> bool:
    runs = list_runs(viewer.session, Paging(), day).items
    step, _ = next_step(viewer.session, day, runs, current_publication(viewer.session, day))
    return step == "plan again"


def _hours(network: Network, entry: RosterEntry, day: date) -> str:
    """Somebody's own hours on a day, or else those of their vehicle's type."""
    shift = entry.shift_on(day)
    if isinstance(shift, str):
        return "absent" if day in entry.shift_by_date else OFF
    kind = next(kind for kind in network.vehicle_types() if kind.id == entry.type)
    hours = shift or kind.shift
    return WINDOW.write(hours.model_dump()) if hours else "all day"


def _qr_code(link: str) -> Markup:
    return Markup(
        segno.make(link, error="m").svg_inline(omitsize=True, light="#fff", svgclass="qr")
    )

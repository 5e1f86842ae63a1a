"""The day on which the dispatcher's pages open."""

from datetime import date, timedelta

from app.core import clock
from app.core.paging import Paging
from app.demands.queries import count_by_carrier, days_with_demands
from app.network.one_day import time_reader
from app.network.schemas import Network
from app.network.store import find_network
from app.pages.content.days import next_day, next_step
from app.pages.viewers import Viewer
from app.runs.reading import list_runs
from app.schedules.publishing import current_publication, published_run_id


def day_needing_attention(viewer: Viewer) -> date:
    """The day under way or the next working day: the first that waits for the dispatcher.

    Where neither waits, it is the day under way if that is published, or else the next that has
    orders.
    """
    session, coming = viewer.session, next_day(viewer)
    network = find_network(session)
    if network is None:
        return coming
    today = viewer.today()
    # Yesterday is among them while a night's work runs past midnight.
    unfinished = [day for day in (today - timedelta(days=1), today) if not _is_over(network, day)]
    for day in (*unfinished, coming):
        if _waits(viewer, day):
            return day
    for day in unfinished:
        if published_run_id(session, day):
            return day
    if count_by_carrier(session, coming):
        return coming
    return next((day for day in days_with_demands(session) if day > today), coming)


def _is_over(network: Network, day: date) -> bool:
    times = time_reader(network, day, daily=True)
    return times.clock.moment(times.horizon["to"]) <= clock.now()


def _waits(viewer: Viewer, day: date) -> bool:
    session = viewer.session
    runs = list_runs(session, Paging(), day).items
    step, _ = next_step(session, day, runs, current_publication(session, day))
    return step not in ("demands", "done")

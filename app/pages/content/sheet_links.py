"""Which sheet a link shows. A link is for one day, or it is a rider's and lasts."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import cast
from zoneinfo import ZoneInfo

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core import clock
from app.core.errors import Conflict, NotFound
from app.network.local_time import DayClock
from app.network.schemas import OFF
from app.network.store import load_network
from app.outcomes.published import PublishedDay, day_in_force, publication_in_force, published_part
from app.pages.tables import SheetLink
from app.roster.links import rider_of
from app.runs.excerpt_tables import SheetKind
from app.runs.excerpts import last_arrival_s
from app.schedules.publishing import current_publication
from app.schedules.tables import Publication

RUNNING_LATE = timedelta(hours=3)
"""How long after a day's planned end a rider's link still opens on that day."""
DAYS_BACK, MOST_DAYS = 1, 7


@dataclass(frozen=True)
class LinkedSheet:
    """A sheet of the plan that is published for a day."""

    day: date
    kind: SheetKind
    name: str


@dataclass(frozen=True)
class RiderDay:
    """What a rider's lasting link shows, and the published days that it leads to."""

    rider: str
    day: date | None
    is_published: bool
    has_round: bool
    is_off: bool
    days: list[date]


def linked_sheet(session: Session, token: str, day: date | None = None) -> LinkedSheet:
    """The sheet that a token opens. `day` picks among the days of a rider's lasting link."""
    if shown := rider_day(session, token, day):
        if shown.day is None or not shown.is_published:
            raise Conflict("No plan is published for that day.")
        if not shown.has_round and _has_vehicle(
            _part(session, shown.day, shown.rider), shown.rider
        ):
            raise Conflict(f"{shown.rider!r} has no work on {shown.day}.")
        return LinkedSheet(shown.day, "vehicle", shown.rider)
    link = session.get(SheetLink, token)
    if link is None or current_publication(session, link.day) is None:
        raise NotFound("This link is unknown or withdrawn. Ask the dispatcher for a new one.")
    return LinkedSheet(link.day, cast(SheetKind, link.kind), link.name)


def rider_day(session: Session, token: str, day: date | None) -> RiderDay | None:
    """A rider's day: by default the one under way, or else the next. None for any other token."""
    rider = rider_of(session, token)
    if rider is None:
        return None
    network = load_network(session)
    today = clock.now().astimezone(ZoneInfo(network.timezone)).date()
    since = Publication.day >= today - timedelta(days=DAYS_BACK)
    query = select(Publication.day).where(since).distinct().order_by(Publication.day)
    days = list(session.scalars(query.limit(MOST_DAYS)))
    if day is None:
        ahead = (each for each in days if each > today or not _is_over(session, each))
        day = next(ahead, today if today in days else None)
    if day is None or current_publication(session, day) is None:
        return RiderDay(rider, day, is_published=False, has_round=False, is_off=False, days=days)
    published = _part(session, day, rider)
    # A plan from before the rider joined the roster may call another's vehicle by the same name.
    is_named = any(entry.id == rider for entry in published.problem.roster)
    is_off = any(entry.id == rider and entry.shift_on(day) == OFF for entry in network.roster)
    has_round = is_named and _has_vehicle(published, rider)
    return RiderDay(rider, day, is_published=True, has_round=has_round, is_off=is_off, days=days)


def _has_vehicle(day: PublishedDay, name: str) -> bool:
    return any(vehicle.id == name for vehicle in day.vehicles)


def _part(session: Session, day: date, rider: str) -> PublishedDay:
    return published_part(session, publication_in_force(session, day), "vehicle", rider)


def _is_over(session: Session, day: date) -> bool:
    publication = publication_in_force(session, day)
    end_s = last_arrival_s(session, publication.run_id)
    if end_s is None:
        vehicles = day_in_force(session, day).vehicles
        end_s = max((vehicle.stops[-1].arrive for vehicle in vehicles), default=0)
    return DayClock(day, publication.timezone).moment(end_s) + RUNNING_LATE < clock.now()

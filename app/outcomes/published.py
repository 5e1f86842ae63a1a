"""A published plan, with what a mark at each of its stops is about."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from cachetools import LRUCache
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core.errors import Conflict
from app.network.local_time import DayClock
from app.runs.excerpt_tables import SheetKind
from app.runs.excerpts import load_excerpt
from app.runs.reading import load_plan, load_problem
from app.runs.tables import RunProblem
from app.schedules.publishing import current_publication
from app.schedules.tables import DeliveryRow, Publication
from daybefore import Plan, Problem
from daybefore._for_service.formats import Vehicle, Window
from daybefore._for_service.planning import Visit, replayer, seldom_collecting

if TYPE_CHECKING:
    from daybefore._for_service.planning import Replayer


class Order(NamedTuple):
    """A demand or one of its parts, as the schedule names it."""

    carrier: str | None
    demand: str
    token: str
    part: int


class Call(NamedTuple):
    """A vehicle's first, second or later stop to load or unload at a place."""

    place: str
    visit: int


Subject = Call | list[Order]


@dataclass(frozen=True, eq=False)
class PublishedDay:
    """One version of a day. Requests share it, so none may change it."""

    day: date
    version: int
    run_id: int
    clock: DayClock
    problem: Problem
    plan: Plan
    subjects: dict[str, dict[int, Subject]]
    """For each vehicle, the stops that can be marked, by their positions."""
    asked_windows: dict[str, list[Window]]
    """The customers' own windows, for the demands whose windows a plan from now has widened."""

    @cached_property
    def replayer(self) -> "Replayer":
        """Its routes, journeys and hand-overs, made ready to be replayed."""
        return replayer(self.problem, self.plan)

    @property
    def vehicles(self) -> list[Vehicle]:
        """The trucks, and then the freighters."""
        return [*self.plan.trucks, *self.plan.freighters]

    def closes_s(self, visit: Visit, planned_s: float) -> float:
        """The end of the customer's own window at a stop, given that of the plan's window."""
        asked = self.asked_windows.get(visit.stop.place, [])
        return max((one.end for one in asked if one.start <= visit.stop.start), default=planned_s)

    def orders(self) -> Iterator[tuple[str, int, Order]]:
        """Each order, with the vehicle and the position of the stop that serves it."""
        for vehicle, subjects in self.subjects.items():
            for position, subject in subjects.items():
                if not isinstance(subject, Call):
                    yield from ((vehicle, position, order) for order in subject)


# Today's page and tracking links need a day's two files, which are slow to read and never change.
_recent: LRUCache[tuple[str, int], PublishedDay] = LRUCache(4)
_recent_lock = threading.Lock()


def day_in_force(session: Session, day: date) -> PublishedDay:
    """The day as it is published now."""
    return published_day(session, publication_in_force(session, day))


def publication_in_force(session: Session, day: date) -> Publication:
    """The version that is published now."""
    publication = current_publication(session, day)
    if publication is None:
        raise Conflict(f"No plan is published for {day}. Publish one first.")
    return publication


def published_day(session: Session, publication: Publication) -> PublishedDay:
    """One version of a day, from memory if it was used lately."""
    # A token is random, so unlike an id it cannot come again in a database that was restored.
    own = select(DeliveryRow.token).filter_by(publication_id=publication.id, position=0)
    token = session.scalar(own)
    if token is None:
        return read_day(session, publication)
    with _recent_lock:
        known = _recent.get((token, publication.version))
    if known is None or known.run_id != publication.run_id:
        known = read_day(session, publication)
        with _recent_lock:
            _recent[token, publication.version] = known
    return known


def published_part(
    session: Session, publication: Publication, kind: SheetKind, name: str
) -> PublishedDay:
    """As much of a version as one sheet and its marks need, however large the day is."""
    excerpt = load_excerpt(session, publication.run_id, kind, name)
    if excerpt is None:
        return published_day(session, publication)
    problem, plan = excerpt
    own = [
        each for each in (*plan.trucks, *plan.freighters) if (kind, name) == ("vehicle", each.id)
    ]
    clock = DayClock(publication.day, publication.timezone)
    subjects = _subjects(session, publication, problem, own)
    return PublishedDay(
        publication.day, publication.version, publication.run_id, clock, problem, plan, subjects, {}
    )


@seldom_collecting()
def read_day(session: Session, publication: Publication) -> PublishedDay:
    """One version of a day, from the database."""
    run_id = publication.run_id
    problem, plan = load_problem(session, run_id), load_plan(session, run_id)
    clock = DayClock(publication.day, publication.timezone)
    subjects = _subjects(session, publication, problem, [*plan.trucks, *plan.freighters])
    asked = _asked_windows(session, run_id, problem)
    return PublishedDay(
        publication.day, publication.version, run_id, clock, problem, plan, subjects, asked
    )


def _asked_windows(session: Session, run_id: int, problem: Problem) -> dict[str, list[Window]]:
    frozen = session.scalar(select(RunProblem.frozen).filter_by(run_id=run_id))
    if frozen is None:
        return {}
    asked = Problem.model_validate_json(frozen).demands
    eased = {demand.id: demand.windows for demand in problem.demands}
    return {
        demand.id: demand.windows
        for demand in asked
        if demand.windows and demand.windows != eased.get(demand.id)
    }


def _subjects(
    session: Session, publication: Publication, problem: Problem, vehicles: list[Vehicle]
) -> dict[str, dict[int, Subject]]:
    waiting: dict[tuple[str, str | None, str], list[Order]] = defaultdict(list)
    rows = select(
        DeliveryRow.freighter,
        DeliveryRow.carrier,
        DeliveryRow.demand,
        DeliveryRow.token,
        DeliveryRow.part,
    ).filter_by(publication_id=publication.id)
    if len(vehicles) <= 1:
        rows = rows.where(DeliveryRow.freighter.in_([each.id for each in vehicles]))
    for freighter, carrier, name, token, part in session.execute(rows.order_by("position")):
        waiting[freighter, carrier, name].append(Order(carrier, name, token, part or 1))
    demands = {demand.id: demand for demand in problem.demands}

    def of_vehicle(vehicle: Vehicle) -> Iterator[tuple[int, Subject]]:
        visits: Counter[str] = Counter()
        for position, stop in enumerate(vehicle.stops):
            items = [*stop.load, *stop.unload]
            if stop.kind == "customer":
                demand = demands[stop.place]
                orders = waiting[vehicle.id, demand.carrier, demand.reference or demand.id]
                yield position, [orders.pop(0) for _ in items]
            elif items:
                visits[stop.place] += 1
                yield position, Call(stop.place, visits[stop.place])

    return {each.id: dict(of_vehicle(each)) for each in vehicles}

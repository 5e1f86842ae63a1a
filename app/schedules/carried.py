"""A demand that was carried over is on several days, and only one of them may deliver it."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session, aliased

from app.accounts.audit import record
from app.core.errors import Conflict
from app.cut_off.tables import NightRow
from app.demands.checking import Key
from app.demands.days import hold_carried_demands, hold_day
from app.demands.rows import delete_rows, frozen_id, read_rows, rows_query
from app.demands.tables import CarriedRow, DemandRow
from app.runs.reading import load_problem
from app.runs.tables import Run
from app.schedules.outcomes import failed_demands, outcomes_by_demand
from app.schedules.tables import DeliveryRow, Publication
from daybefore import Plan, Problem
from daybefore._for_service.planning import PlannedDay

_Twins = dict[date, dict[Key, Key]]
"""For each other day, the keys that demands have there, and the keys that they have here."""


def take_back_carried(session: Session, day: date, problem: Problem, plan: Plan, by: str) -> None:
    """Withdraw the later copies of what a plan delivers, or refuse it and change nothing."""
    hold_carried_demands(session)
    served = {
        (way.demand.carrier or "", way.demand.reference or way.demand.id)
        for way in PlannedDay(problem, plan).journeys.values()
    }
    twins = _twins(session, day, served)
    if not twins:
        return
    for held in sorted([day, *twins]):
        hold_day(session, held)
    for other_day, keys in sorted(twins.items()):
        _refuse_if_delivered(session, day, other_day, keys)
    later = {other_day: keys for other_day, keys in twins.items() if other_day > day}
    for other_day, keys in later.items():
        _refuse_if_being_planned(session, other_day, keys)
    for other_day, keys in later.items():
        _withdraw(session, day, other_day, keys, by)


def take_back_copies(session: Session, day: date, demands: set[Key], by: str) -> None:
    """Withdraw the later copies of demands that turn out not to have failed after all.

    This is never refused, since it follows a fact. A copy that has an outcome of its own stays.
    """
    hold_carried_demands(session)
    later = {other: keys for other, keys in _twins(session, day, demands).items() if other > day}
    for held in sorted([day, *later]) if later else ():
        hold_day(session, held)
    for other_day, keys in later.items():
        settled = outcomes_by_demand(session, other_day)
        waiting = {there: here for there, here in keys.items() if there not in settled}
        _withdraw(session, day, other_day, waiting, by)


def _twins(session: Session, day: date, demands: set[Key]) -> _Twins:
    """The other days of those demands that were carried. One that has failed here has none."""
    carried = [found for found in _on_other_days(session, day) if found[0] in demands]
    failed = failed_demands(session, day) if carried else set()
    twins: _Twins = {}
    for key, other_day, other_id in carried:
        if key not in failed:
            twins.setdefault(other_day, {})[key[0], other_id] = key
    return twins


def _on_other_days(session: Session, day: date) -> Iterator[tuple[Key, date, str]]:
    """Each demand of the day that was ever carried, with each other day and id that it has had."""
    here, there = aliased(CarriedRow), aliased(CarriedRow)
    pairs = select(here.carrier, here.id, there.day, there.id).where(
        here.day == day,
        there.day != day,
        there.first_day == here.first_day,
        there.carrier == here.carrier,
        there.first_id == here.first_id,
    )
    for carrier, demand_id, other_day, other_id in session.execute(pairs):
        yield (carrier, demand_id), other_day, other_id


def _refuse_if_delivered(
    session: Session, day: date, other_day: date, keys: dict[Key, Key]
) -> None:
    newest = select(func.max(Publication.version)).where(Publication.day == other_day)
    deliveries = session.execute(
        select(DeliveryRow.carrier, DeliveryRow.demand)
        .join(Publication)
        .where(Publication.day == other_day, Publication.version == newest.scalar_subquery())
    )
    delivered = {(carrier or "", demand_id) for carrier, demand_id in deliveries}
    delivered -= failed_demands(session, other_day)
    if twice := [here for there, here in keys.items() if there in delivered]:
        remedy = f"Plan {day} again, and publish that run"
        if other_day > day:
            remedy += f"; or withdraw the copy on {other_day}, and publish that day without it"
        raise Conflict(
            f"The plan delivers {_named(twice)}, which the schedule of {other_day} delivers too,"
            f" after a carry-over. {remedy}."
        )


def _refuse_if_being_planned(session: Session, other_day: date, keys: dict[Key, Key]) -> None:
    """A night's run that lost a demand could not publish itself, with nobody there to see it."""
    run_id = session.scalar(
        select(Run.id)
        .join(NightRow, NightRow.run_id == Run.id)
        .where(NightRow.day == other_day, Run.status.in_(["queued", "running"]))
    )
    if run_id is None:
        return
    planned = {demand.id for demand in load_problem(session, run_id).demands}
    if twice := [here for there, here in keys.items() if frozen_id(*there) in planned]:
        raise Conflict(
            f"The plan delivers {_named(twice)}, which the night's run {run_id} is planning for"
            f" {other_day}, after a carry-over. Plan this day again, or first cancel that run."
        )


def _withdraw(session: Session, day: date, later: date, keys: dict[Key, Key], by: str) -> None:
    copies = read_rows(session, rows_query(later, DemandRow.carried_from.is_not(None)))
    if withdrawn := [key for key in keys if key in copies]:
        delete_rows(session, later, withdrawn)
        record(session, by, "demands.take_back", str(later), count=len(withdrawn), to=day)
    for carrier, demand_id in keys.values():
        original = (DemandRow.day == day, DemandRow.carrier == carrier, DemandRow.id == demand_id)
        session.execute(update(DemandRow).where(*original).values(carried_to=None))


def _named(keys: list[Key]) -> str:
    first = repr(frozen_id(*min(keys)))
    return first if len(keys) == 1 else f"{first} and {len(keys) - 1:,} more"

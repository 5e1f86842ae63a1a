"""Sending and withdrawing demands. A batch is stored whole or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement
from sqlalchemy.orm import Session

from app.addresses.book import without_echoed_places
from app.cut_off.calendar import is_closed
from app.demands.changes import DayChanges
from app.demands.checking import Batch, BatchChecker, Key, refuse_faults
from app.demands.customers import directory_for
from app.demands.days import hold_day
from app.demands.queries import find_row, stored_rows
from app.demands.rows import content_of, views_of
from app.demands.schemas import NewDemand, Receipt
from app.demands.tables import DemandRow
from app.network.local_time import DayClock
from app.network.one_day import time_reader
from app.network.store import load_network

_FEW_ITEMS = 100


@dataclass(frozen=True)
class Submission:
    """Who sends a batch, and how it is to be taken."""

    day: date
    carrier: str | None
    """Where given, every demand is this carrier's, whatever it says."""
    by_dispatcher: bool
    dry_run: bool = False
    replace: bool = False
    """Withdraw what the batch's carriers sent earlier and the batch leaves out."""


def submit_demands(session: Session, submission: Submission, items: Sequence[Any]) -> Receipt:
    """Check a list of demands and store it. One that was sent before is replaced."""
    return store_batch(session, submission, check_demands(session, submission, items))


def check_demands(
    session: Session,
    submission: Submission,
    items: Sequence[Any],
    names: Sequence[str] | None = None,
) -> Batch:
    """Sort demands into good and bad, with nothing stored and nothing held."""
    network = load_network(session)
    times = time_reader(network, submission.day)
    directory = directory_for(session, submission.carrier)
    checker = BatchChecker(NewDemand, network, times, submission.carrier, directory)
    return checker.check(without_echoed_places(session, submission.carrier, items), names)


def store_batch(
    session: Session,
    submission: Submission,
    batch: Batch,
    notes: Sequence[str] = (),
    cancelled: Sequence[Key] = (),
) -> Receipt:
    """Store a checked batch, or refuse it with its faults. A dry run does neither.

    Those of the `cancelled` that were sent earlier are withdrawn.
    """
    if not submission.dry_run:
        refuse_faults(batch.faults, notes)
        hold_day(session, submission.day)
    changes = _gather(session, submission, batch, cancelled)
    receipt = changes.receipt
    receipt.notes = list(notes)
    if receipt.late:
        receipt.notes.append(
            f"The cut-off has passed, so the dispatcher must accept {receipt.late:,} of these."
        )
    if submission.dry_run:
        day_clock = DayClock(submission.day, load_network(session).timezone)
        receipt.dry_run, receipt.errors = True, batch.faults
        receipt.demands = views_of(session, (changes.rows[key] for key in batch.items), day_clock)
    else:
        changes.store(session)
    return receipt


def withdraw_demand(
    session: Session, day: date, carrier: str | None, demand_id: str, *, by_dispatcher: bool
) -> Receipt:
    """Take one demand out of a day, or after the cut-off ask for that."""
    hold_day(session, day)
    row = find_row(session, day, carrier, demand_id)
    key = (row["carrier"], row["id"])
    changes = DayChanges(
        day, {key: row}, is_late=is_closed(session, day), by_dispatcher=by_dispatcher
    )
    changes.withdraw(key)
    changes.store(session)
    return changes.receipt


def _gather(
    session: Session, submission: Submission, batch: Batch, cancelled: Sequence[Key]
) -> DayChanges:
    day = submission.day
    keys = [*batch.items, *cancelled]
    carriers = {carrier for carrier, _ in keys}
    if submission.carrier is not None:
        carriers.add(submission.carrier)
    conditions: list[ColumnElement[bool]] = []
    if len(carriers) <= _FEW_ITEMS:
        conditions.append(DemandRow.carrier.in_(carriers))
    if len(keys) <= _FEW_ITEMS and not submission.replace:
        conditions.append(DemandRow.id.in_(demand_id for _, demand_id in keys))
    rows = stored_rows(session, day, *conditions)
    changes = DayChanges(
        day, rows, is_late=is_closed(session, day), by_dispatcher=submission.by_dispatcher
    )
    for key, checked in batch.items.items():
        changes.send(key, content_of(checked.placed))
    if (submission.replace or cancelled) and not batch.faults:
        called_off = set(cancelled)
        for key, row in list(rows.items()):
            was_sent = key[0] in carriers and not (row["standing"] or row["carried_from"])
            is_dropped = key in called_off or (submission.replace and was_sent)
            if is_dropped and key not in batch.items:
                changes.withdraw(key)
    return changes

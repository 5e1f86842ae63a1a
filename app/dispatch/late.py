"""The dispatcher's decisions on what came after the cut-off."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core.errors import Conflict
from app.demands.days import hold_day
from app.demands.rows import columns_of, delete_rows, frozen_id, read_rows, rows_query, write_rows
from app.demands.tables import DemandRow


def count_pending(session: Session, day: date) -> int:
    """How many late changes wait for a decision."""
    pending = select(func.count()).where(DemandRow.day == day, DemandRow.decision == "pending")
    return session.scalars(pending).one()


def decide_late(
    session: Session, day: date, accept: bool, actor: str, demands: Sequence[str] | None = None
) -> int:
    """Accept or decline late changes, and count them. The day's next run follows the decision.

    `demands` are ids as the day's problem has them; one that was declined can still be accepted.
    With none given, all that wait are decided.
    """
    hold_day(session, day)
    undecided = DemandRow.decision.in_(["pending"] if demands is None else ["pending", "declined"])
    rows = read_rows(session, rows_query(day, undecided))
    keys = {frozen_id(*key): key for key in rows}
    if unknown := [name for name in demands or [] if name not in keys]:
        raise Conflict(
            f"No late change to {unknown[0]!r} waits on {day}. Name each as `carrier:id`."
        )
    chosen = {keys[name]: rows[keys[name]] for name in (keys if demands is None else demands)}
    for row in chosen.values():
        row["decision"] = "accepted" if accept else "declined"
        if accept and row["late"] == "changed":
            row |= columns_of(row["proposal"]) | {"proposal": None}
    write_rows(session, day, list(chosen.values()))
    if accept:
        delete_rows(
            session, day, (key for key, row in chosen.items() if row["late"] == "withdrawn")
        )
    record(session, actor, "late.accept" if accept else "late.decline", str(day), count=len(chosen))
    return len(chosen)

"""What sending, changing and withdrawing do to a day, before and after its cut-off."""

from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.accounts.carriers import ensure_carrier
from app.addresses.book import remember_answers
from app.core.errors import TooLarge
from app.core.settings import load
from app.demands.checking import Key
from app.demands.rows import (
    ON_TIME,
    Row,
    columns_of,
    content_of,
    delete_rows,
    is_admitted,
    new_row,
    write_rows,
)
from app.demands.schemas import Fields, Receipt
from app.demands.settings import DemandLimits
from app.demands.tables import Change, DemandRow


class DayChanges:
    """Gathers changes to a day's rows, counts them, and stores them together.

    After the cut-off each change is marked late. A carrier's then waits for a decision, and leaves
    the demand as it was; a dispatcher's is accepted by being made.
    """

    def __init__(
        self, day: date, rows: dict[Key, Row], *, is_late: bool, by_dispatcher: bool
    ) -> None:
        self.day = day
        self.rows = rows
        self.receipt = Receipt()
        self._is_late = is_late
        self._must_wait = is_late and not by_dispatcher
        self._written: list[Row] = []
        self._deleted: list[Key] = []
        self._answers: list[Row] = []

    def send(self, key: Key, content: Fields) -> None:
        """Add a demand, or replace the one that has its key."""
        old = self.rows.get(key)
        if old is None:
            self.receipt.created += 1
            self._write(new_row(self.day, key, content) | self._mark("sent"))
        elif changes := self._changes(old, content):
            self.receipt.changed += 1
            self._write(old | changes | {"standing": False, "sent_at": None})
            if _places_its_address(old, self.rows[key]):
                self._answers.append(self.rows[key])
        else:
            self.receipt.unchanged += 1
        self.receipt.late += self.rows[key]["decision"] == "pending"

    def withdraw(self, key: Key) -> None:
        """Take a demand out of the day."""
        old = self.rows[key]
        self.receipt.withdrawn += 1
        if self._must_wait and is_admitted(old):
            self.receipt.late += 1
            self._write(old | self._mark("withdrawn"))
        else:
            del self.rows[key]
            self._deleted.append(key)

    def store(self, session: Session) -> None:
        """Write all that was gathered. The caller holds the day."""
        self._refuse_past_limit(session)
        for carrier in sorted({row["carrier"] for row in self._written} - {""}):
            ensure_carrier(session, carrier)
        delete_rows(session, self.day, self._deleted)
        write_rows(session, self.day, self._written)
        remember_answers(session, self._answers, self.day)

    def _changes(self, old: Row, content: Fields) -> Row | None:
        is_same = content_of(old) == content
        if not is_admitted(old):
            return None if is_same and self._must_wait else columns_of(content) | self._mark("sent")
        if is_same:
            takes_back_a_request = self._must_wait and old["decision"] == "pending"
            return ON_TIME if takes_back_a_request else None
        if not self._must_wait:
            return columns_of(content) | self._mark("changed")
        return None if old["proposal"] == content else self._mark("changed") | {"proposal": content}

    def _mark(self, change: Change) -> Row:
        if not self._is_late:
            return ON_TIME
        return ON_TIME | {"late": change, "decision": "pending" if self._must_wait else "accepted"}

    def _write(self, row: Row) -> None:
        self.rows[row["carrier"], row["id"]] = row
        self._written.append(row)

    def _refuse_past_limit(self, session: Session) -> None:
        growth = self.receipt.created - len(self._deleted)
        if growth <= 0:
            return
        limit = load(DemandLimits).max_demands_per_day
        stored = session.scalars(select(func.count()).where(DemandRow.day == self.day)).one()
        if stored + growth > limit:
            raise TooLarge(f"A day takes at most {limit:,} demands. Nothing was stored.")


def _places_its_address(old: Row, new: Row) -> bool:
    """Whether a change gives a location to a demand that had only this address."""
    return bool(not old["location"] and new["location"] and old["address"] == new["address"])

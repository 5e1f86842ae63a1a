"""Moving what a published plan left unserved to a later day, where it goes first."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core.database import insert
from app.core.errors import Conflict, Invalid
from app.cut_off.calendar import next_working_day
from app.demands.checking import Key
from app.demands.days import hold_carried_demands, hold_day
from app.demands.rows import Row, content_of, frozen_id, new_row, read_rows, rows_query, write_rows
from app.demands.schemas import Fields
from app.demands.tables import CarriedRow
from app.network.local_time import DayClock
from app.network.store import load_network
from app.schedules.publishing import current_publication
from app.schedules.tables import UnservedRow
from daybefore._for_service.formats import LARGEST_COUNT


def carry_over(
    session: Session, day: date, demands: Sequence[str] | None = None, to: date | None = None
) -> int:
    """Copy unserved demands to the next working day at a higher priority, and count them.

    `demands` are ids as the day's problem has them; by default all are carried. Each is carried
    once, and later runs of its own day leave it out. For earlier runs, see `take_back_carried`.
    """
    to = to or next_working_day(session, day)
    if to <= day:
        raise Invalid(f"Demands of {day} can only be carried to a later day.")
    hold_carried_demands(session)
    hold_day(session, day)
    chosen = _unserved(session, day, demands)
    rows = read_rows(session, rows_query(day))
    moving = [row for key, row in rows.items() if key in chosen and row["carried_to"] is None]
    if not moving:
        return 0
    hold_day(session, to)
    timezone = load_network(session).timezone
    clocks = DayClock(day, timezone), DayClock(to, timezone)
    taken = set(read_rows(session, rows_query(to)))
    copies = [_copy(row, taken, *clocks) for row in moving]
    write_rows(session, to, copies)
    _link(session, day, moving, copies)
    write_rows(session, day, [row | {"carried_to": to} for row in moving])
    return len(moving)


def _unserved(session: Session, day: date, demands: Sequence[str] | None) -> set[Key]:
    publication = current_publication(session, day)
    if publication is None:
        raise Conflict(f"No plan is published for {day}, so nothing is known to be unserved.")
    left_out = session.execute(
        select(UnservedRow.carrier, UnservedRow.demand).where(
            UnservedRow.publication_id == publication.id
        )
    )
    keys = {frozen_id(carrier, name): (carrier or "", name) for carrier, name in left_out}
    if unknown := [name for name in demands or [] if name not in keys]:
        raise Conflict(f"{unknown[0]!r} is not unserved on {day}. Name each as `carrier:id`.")
    return {keys[name] for name in (keys if demands is None else demands)}


def _copy(row: Row, taken: set[Key], old: DayClock, new: DayClock) -> Row:
    """Its id gains the date, since the carrier may well use the plain one again."""
    name = row["id"] if row["carried_from"] else f"{row['id']}@{old.day}"
    while (row["carrier"], name) in taken:
        name += "+"
    taken.add((row["carrier"], name))
    content = _at_the_same_clock_times(content_of(row), old, new)
    content["priority"] = min(content.get("priority", 0) + 1, LARGEST_COUNT)
    return new_row(new.day, (row["carrier"], name), content, carried_from=old.day)


def _link(session: Session, day: date, originals: list[Row], copies: list[Row]) -> None:
    """Record that each copy is the same demand as its original, which may be a copy itself."""
    known = session.scalars(select(CarriedRow).where(CarriedRow.day == day))
    firsts = {(each.carrier, each.id): (each.first_day, each.first_id) for each in known}
    links = []
    for original, copy in zip(originals, copies, strict=True):
        carrier = original["carrier"]
        first_day, first_id = firsts.get((carrier, original["id"]), (day, original["id"]))
        same = {"carrier": carrier, "first_day": first_day, "first_id": first_id}
        links += [same | {"day": row["day"], "id": row["id"]} for row in (original, copy)]
    session.connection().execute(insert(session, CarriedRow).on_conflict_do_nothing(), links)


def _at_the_same_clock_times(content: Fields, old: DayClock, new: DayClock) -> Fields:
    def moved(elapsed_s: float) -> float:
        return new.when_first_reached(old.reading(old.moment(elapsed_s)))

    if "available_from" in content:
        content["available_from"] = moved(content["available_from"])
    if "windows" in content:
        # In the hour that the clocks repeat, a window can end at an earlier reading than it starts.
        ends = [sorted(map(moved, window.values())) for window in content["windows"]]
        content["windows"] = [{"from": start, "to": end} for start, end in ends]
    return content

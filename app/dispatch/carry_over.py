"""Moving unserved and failed demands to a later day, where they go first."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.audit import record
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
from app.schedules.outcome_tables import IS_OUTCOME_OF_DELIVERY, OutcomeRow
from app.schedules.outcomes import outcomes_by_demand
from app.schedules.publishing import current_publication
from app.schedules.tables import DeliveryRow, UnservedRow
from daybefore._for_service.formats import LARGEST_COUNT


def carry_over(
    session: Session,
    day: date,
    actor: str,
    demands: Sequence[str] | None = None,
    to: date | None = None,
) -> int:
    """Copy unserved and failed demands to the next working day at a higher priority. Count them.

    `demands` are ids as the day's problem has them; by default all are carried. Each is carried
    once, and later runs of its own day leave it out. For earlier runs, see `take_back_carried`.
    """
    to = to or next_working_day(session, day)
    if to <= day:
        raise Invalid(f"Demands of {day} can only be carried to a later day.")
    hold_carried_demands(session)
    hold_day(session, day)
    chosen = _chosen(_undelivered(session, day), day, demands)
    rows = read_rows(session, rows_query(day))
    moving = [row for key, row in rows.items() if key in chosen and row["carried_to"] is None]
    record(session, actor, "demands.carry_over", str(day), count=len(moving), to=to)
    if not moving:
        return 0
    hold_day(session, to)
    timezone = load_network(session).timezone
    clocks = DayClock(day, timezone), DayClock(to, timezone)
    taken = set(read_rows(session, rows_query(to)))
    copies = [_copy(row, chosen[row["carrier"], row["id"]], taken, *clocks) for row in moving]
    write_rows(session, to, copies)
    _link(session, day, moving, copies)
    write_rows(session, day, [row | {"carried_to": to} for row in moving])
    return len(moving)


def _undelivered(session: Session, day: date) -> dict[Key, float]:
    """The share of each demand that is left: all of an unserved one, or its pieces that failed.

    A split demand is left only once every part has its outcome, since it is carried only once.
    """
    publication = current_publication(session, day)
    if publication is None:
        raise Conflict(f"No plan is published for {day}, so nothing is known to be unserved.")
    outcomes = outcomes_by_demand(session, day)
    left_out = select(UnservedRow.carrier, UnservedRow.demand).filter_by(
        publication_id=publication.id
    )
    shares = {
        (carrier or "", name): 1.0
        for carrier, name in session.execute(left_out)
        # A mark that waited on a phone can show that an earlier plan has served it.
        if {row.outcome for row in outcomes.get((carrier or "", name), [])} != {"done"}
    }
    parts = defaultdict(list)
    planned = (
        select(DeliveryRow.carrier, DeliveryRow.demand, DeliveryRow.pieces, OutcomeRow.outcome)
        .filter_by(publication_id=publication.id)
        .outerjoin(OutcomeRow, IS_OUTCOME_OF_DELIVERY)
    )
    for carrier, name, pieces, outcome in session.execute(planned) if outcomes else ():
        parts[carrier or "", name].append((pieces, outcome))
    for key, ends in parts.items():
        failed = sum(pieces for pieces, outcome in ends if outcome == "failed")
        if failed and all(outcome for _, outcome in ends):
            shares[key] = failed / sum(pieces for pieces, _ in ends)
    return shares


def _chosen(left: dict[Key, float], day: date, demands: Sequence[str] | None) -> dict[Key, float]:
    if demands is None:
        return left
    keys = {frozen_id(*key): key for key in left}
    if unknown := [name for name in demands if name not in keys]:
        raise Conflict(
            f"{unknown[0]!r} is not unserved on {day}, and has not failed."
            " Name each as `carrier:id`."
        )
    return {keys[name]: left[keys[name]] for name in demands}


def _copy(row: Row, share: float, taken: set[Key], old: DayClock, new: DayClock) -> Row:
    """Its id gains the date, since the carrier may well use the plain one again."""
    name = row["id"] if row["carried_from"] else f"{row['id']}@{old.day}"
    while (row["carrier"], name) in taken:
        name += "+"
    taken.add((row["carrier"], name))
    content = _at_the_same_clock_times(content_of(row), old, new)
    if share < 1:
        content["pieces"] = max(1, round(content.get("pieces", 1) * share))
        content["size"] = {unit: amount * share for unit, amount in content.get("size", {}).items()}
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

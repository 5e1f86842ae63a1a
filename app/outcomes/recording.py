"""Outcomes that a dispatcher records."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

from sqlalchemy.orm import Session

from app.accounts import audit
from app.core import clock
from app.core.errors import Invalid
from app.network.typed_times import DailyWindow, TimeReader
from app.outcomes.published import Order, PublishedDay, day_in_force
from app.outcomes.schemas import NewOutcome, RecordedOutcomes
from app.outcomes.storing import Report, hold_outcomes, store_outcomes, stored_outcomes
from app.schedules.outcome_tables import OutcomeRow


def record_outcomes(
    session: Session, day: date, items: Sequence[NewOutcome], actor: str
) -> RecordedOutcomes:
    """Store all of them, or none if any has a fault. Of two for one demand, the last counts."""
    hold_outcomes(session, day)
    published = day_in_force(session, day)
    checked = _checked(published, items)
    rows = stored_outcomes(session, day, list(checked))
    reports = {
        order: _report(item, at, rows.get((order.token, order.part)))
        for order, (item, at) in checked.items()
    }
    news = {order: report for order, report in reports.items() if report is not None}
    changed = {order.token for order in store_outcomes(session, published, news, actor)}
    if changed:
        audit.record(session, actor, "outcomes.record", str(day), count=len(changed))
    named = {order.token for order in checked}
    return RecordedOutcomes(recorded=len(changed), unchanged=len(named - changed))


def _checked(
    day: PublishedDay, items: Sequence[NewOutcome]
) -> dict[Order, tuple[NewOutcome, datetime | None]]:
    parts: dict[tuple[str | None, str], list[Order]] = defaultdict(list)
    for _, _, order in day.orders():
        parts[order.carrier, order.demand].append(order)
    times = TimeReader(day.clock, DailyWindow.model_validate(day.problem.horizon.model_dump()))
    checked: dict[Order, tuple[NewOutcome, datetime | None]] = {}
    faults = []
    for number, item in enumerate(items):
        orders = parts[item.carrier or None, item.demand]
        if not orders:
            whose = f"of carrier {item.carrier!r}" if item.carrier else "with no `carrier`"
            cause = f"the published plan of {day.day} serves no demand {item.demand!r} {whose}"
            faults.append(_fault(number, "demand", cause))
        try:
            at = None if item.at is None else day.clock.moment(round(times.on_the_day(item.at)))
        except ValueError as error:
            faults.append(_fault(number, "at", str(error)))
        else:
            checked |= dict.fromkeys(orders, (item, at))
    if faults:
        more = f" There are {len(faults) - 1:,} more faults." if faults[1:] else ""
        raise Invalid(f"{faults[0]['detail']}{more} Nothing was recorded.", errors=faults[:200])
    return checked


def _fault(number: int, field: str, cause: str) -> dict[str, str]:
    return {"field": f"{number}.{field}", "detail": f"Outcome {number + 1}: {cause}."}


def _report(item: NewOutcome, at: datetime | None, row: OutcomeRow | None) -> Report | None:
    """None if there is nothing new. The same outcome keeps its time and the rider's note."""
    now, reason = clock.now(), (item.reason or "").strip() or None
    if row is None or row.outcome != item.outcome:
        is_idle = row is None and item.outcome is None
        at = at or now.replace(microsecond=0)
        return None if is_idle else Report(item.outcome, at, reason, None, now)
    at, reason = at or row.at, reason if "reason" in item.model_fields_set else row.reason
    is_repeat = item.outcome is None or (at, reason) == (row.at, row.reason)
    return None if is_repeat else Report(item.outcome, at, reason, row.note, now)

"""Who is away on which day."""

from datetime import date

from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.network.records import get_record, list_records, replace_records
from app.network.schemas import OFF
from app.network.store import Fields, find_network, hold_network


def set_absent(session: Session, rider: str, day: date, absent: bool, actor: str) -> Fields:
    """Take a rider or a truck off one day, or give that day its weekly hours back."""
    hold_network(session)
    entry = get_record(session, "roster", rider)
    dates = entry.setdefault("shift_by_date", {})
    if absent == (dates.get(str(day)) == OFF):
        return get_record(session, "roster", rider)
    replaced = dates.pop(str(day), None)
    if absent:
        dates[str(day)] = OFF
    roster = [entry if other["id"] == rider else other for other in list_records(session, "roster")]
    replace_records(session, "roster", roster)
    action = "roster.absent" if absent else "roster.present"
    record(session, actor, action, rider, day=day, replaced=replaced)
    return get_record(session, "roster", rider)


def forget_absences(session: Session, first_kept: date) -> None:
    """Remove the roster's earlier dates, which say when a person was away."""
    hold_network(session)
    network = find_network(session)
    if network is None or all(
        day >= first_kept for entry in network.roster for day in entry.shift_by_date
    ):
        return
    roster = list_records(session, "roster")
    for dates in (entry.get("shift_by_date", {}) for entry in roster):
        for day in [day for day in dates if date.fromisoformat(day) < first_kept]:
            del dates[day]
    replace_records(session, "roster", roster)

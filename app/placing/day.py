"""The addresses of one day's demands, and how far placing them has come."""

from collections import Counter
from datetime import date, datetime

from sqlalchemy.orm import Session

from app.addresses.book import AddressKey, find_entries, has_geocoder, key_of, state_of
from app.addresses.geocoder import server_trouble
from app.addresses.settings import GeocoderSettings
from app.core import clock
from app.core.settings import load
from app.demands.queries import stored_rows
from app.demands.rows import Row, columns_of, is_admitted
from app.demands.tables import DemandRow
from app.placing.schemas import AddressView, PlacingProgress

_IN_ORDER = ("unsure", "waiting", "placed")
_NO_SERVER = "No address server is set up, so a person places each new address."


def addresses_of(
    session: Session, day: date, carrier: str | None = None, *, with_late: bool = True
) -> list[AddressView]:
    """The addresses of the day's demands that came with no location, the unsure ones first.

    `with_late` takes in late changes, so that they can be placed before they are accepted.
    """
    demands: dict[AddressKey, list[Row]] = {}
    for row in _unlocated(session, day, with_late):
        if carrier in (None, row["carrier"]):
            demands.setdefault(key_of(row), []).append(row)
    entries, views = find_entries(session, demands), []
    for key, rows in demands.items():
        entry = entries.get(key)
        placing = state_of(entry)
        views.append(
            AddressView(
                carrier=key[0] or None,
                digest=key[1],
                address=rows[0]["address"],
                placing=placing,
                location=entry.location if entry else None,
                by_person=bool(entry and entry.by_person),
                doubt=((entry and entry.doubt) or _NO_SERVER) if placing == "unsure" else None,
                candidates=(entry and entry.candidates) or [],
                demands=[row["id"] for row in rows],
            )
        )
    return sorted(views, key=lambda view: _IN_ORDER.index(view.placing))


def progress_of(session: Session, addresses: list[AddressView]) -> PlacingProgress:
    """The demands of some addresses, counted."""
    counts = Counter(address.placing for address in addresses for _ in address.demands)
    return PlacingProgress(
        waiting=counts["waiting"],
        placed=counts["placed"],
        unsure=counts["unsure"],
        trouble=server_trouble(session) if counts["waiting"] else None,
    )


def night_waits_until(session: Session, day: date, cut_off_at: datetime) -> datetime | None:
    """The latest start of the night's run, for as long as it waits for the geocoder."""
    wait_s = load(GeocoderSettings).geocoder_wait_minutes * 60
    latest = datetime.fromtimestamp(cut_off_at.timestamp() + wait_s, cut_off_at.tzinfo)
    if not has_geocoder() or clock.now() >= latest:
        return None
    addresses = addresses_of(session, day, with_late=False)
    return latest if any(each.placing == "waiting" for each in addresses) else None


def _unlocated(session: Session, day: date, with_late: bool) -> list[Row]:
    may_be = DemandRow.location.is_(None) | (DemandRow.decision == "pending")
    found = []
    for row in stored_rows(session, day, may_be).values():
        is_shown_late = with_late and row["decision"] == "pending"
        if is_shown_late and row["proposal"] and not row["proposal"].get("location"):
            proposed = row | columns_of(row["proposal"])
            if row["location"] or key_of(proposed) != key_of(row):
                found.append(proposed)
        if not row["location"] and not row["carried_to"] and (is_admitted(row) or is_shown_late):
            found.append(row)
    return found

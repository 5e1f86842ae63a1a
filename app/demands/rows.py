"""A day's stored demands, read and written many at a time as plain mappings."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Select, bindparam, delete, func, select
from sqlalchemy.orm import Session

from app.addresses.book import enter_addresses, with_places
from app.core import clock
from app.core.database import insert
from app.demands.checking import Key
from app.demands.schemas import DemandView, Fields, Late, NewDemand
from app.demands.tables import DemandRow
from app.network.local_time import DayClock

Row = dict[str, Any]
"""Every column of a `DemandRow`. Objects of the ORM would take most of an upload's time."""

CONTENT = tuple(name for name in NewDemand.model_fields if name not in ("id", "carrier"))
ON_TIME: Row = {"late": None, "decision": None, "proposal": None}
_DEFAULTS = {"size": {}, "service_s": 0, "pieces": 1, "priority": 0, "kind": "delivery"}
_KEY = ("day", "carrier", "id")


def frozen_id(carrier: str | None, demand_id: str) -> str:
    """The id of a demand in its day's problem: unique there, and the same in every run."""
    if not carrier:
        return _escaped(demand_id)
    return f"{_escaped(carrier)}:{demand_id}"


def _escaped(text: str) -> str:
    return text.replace("%", "%25").replace(":", "%3A")


def content_of(fields: Mapping[str, Any]) -> Fields:
    """What a demand asks for. A default is dropped, so that spelling it out changes nothing."""
    content = {name: fields[name] for name in CONTENT if fields.get(name) is not None}
    for name, default in _DEFAULTS.items():
        if content.get(name) == default:
            del content[name]
    return content


def columns_of(content: Fields) -> Row:
    """The values that replace all of a row's content."""
    return {name: content.get(name) for name in CONTENT}


def new_row(day: date, key: Key, content: Fields, **state: Any) -> Row:
    """A row that `write_rows` will put at the end of its day."""
    identity = {"day": day, "carrier": key[0], "id": key[1], "position": None, "sent_at": None}
    origin = {"standing": False, "carried_from": None, "carried_to": None}
    return identity | columns_of(content) | origin | ON_TIME | state


def is_admitted(row: Row) -> bool:
    """Whether the demand belongs to its day: it came in time, or was accepted."""
    return bool(row["late"] != "sent" or row["decision"] == "accepted")


def rows_query(day: date, *conditions: ColumnElement[bool]) -> Select[Any]:
    """A day's rows, in the order in which they came."""
    query = select(DemandRow.__table__).where(DemandRow.day == day, *conditions)
    return query.order_by(DemandRow.position)


def read_rows(session: Session, query: Select[Any]) -> dict[Key, Row]:
    """The rows of a query by their keys."""
    result = session.execute(query)
    names = list(result.keys())
    rows = (dict(zip(names, values, strict=True)) for values in result.all())
    return {(row["carrier"], row["id"]): row for row in rows}


def write_rows(session: Session, day: date, rows: list[Row]) -> None:
    """Add or replace rows of a day that the caller holds."""
    if not rows:
        return
    last = session.scalar(select(func.max(DemandRow.position)).where(DemandRow.day == day)) or 0
    now = clock.now()
    for position, row in enumerate(rows, start=last + 1):
        row["position"] = row["position"] or position
        row["sent_at"] = row["sent_at"] or now
    statement = insert(session, DemandRow)
    replacement = {name: statement.excluded[name] for name in rows[0] if name not in _KEY}
    upsert = statement.on_conflict_do_update(index_elements=_KEY, set_=replacement)
    session.connection().execute(upsert, rows)
    proposed = [row | columns_of(row["proposal"]) for row in rows if row["proposal"]]
    enter_addresses(session, [*rows, *proposed], day)


def delete_rows(session: Session, day: date, keys: Iterable[Key]) -> None:
    """Remove rows of a day that the caller holds."""
    if parameters := [{"whose": carrier, "which": demand_id} for carrier, demand_id in keys]:
        statement = delete(DemandRow).where(
            DemandRow.day == day,
            DemandRow.carrier == bindparam("whose"),
            DemandRow.id == bindparam("which"),
        )
        session.connection().execute(statement, parameters)


def views_of(session: Session, rows: Iterable[Row], day_clock: DayClock) -> list[DemandView]:
    """Rows as people read them, with the places of their addresses."""
    return [_view(row, day_clock) for row in with_places(session, rows)]


def _view(row: Row, day_clock: DayClock) -> DemandView:
    late = row["late"] and Late(
        change=row["late"],
        decision=row["decision"],
        proposed=row["proposal"] and _with_iso_times(row["proposal"], day_clock),
    )
    return DemandView(
        id=row["id"],
        carrier=row["carrier"] or None,
        standing=row["standing"] or None,
        carried_from=row["carried_from"],
        carried_to=row["carried_to"],
        late=late,
        placing=row["placing"],
        **_with_iso_times(content_of(row), day_clock),
    )


def _with_iso_times(content: Fields, day_clock: DayClock) -> Fields:
    shown = dict(content)
    if "available_from" in content:
        shown["available_from"] = day_clock.iso(content["available_from"])
    if "windows" in content:
        shown["windows"] = [
            {side: day_clock.iso(seconds) for side, seconds in window.items()}
            for window in content["windows"]
        ]
    return shown

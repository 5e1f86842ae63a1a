"""Keeps the network in its tables. Every change is checked against the network as a whole."""

import uuid
from collections.abc import Mapping
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core.database import lock
from app.core.errors import Conflict
from app.core.ids import require_printable
from app.core.tables import Base
from app.network.schemas import Kind, Network
from app.network.tables import (
    CalendarRow,
    DepotRow,
    NetworkRow,
    ProfileRow,
    RecordRow,
    RiderLink,
    RosterRow,
    SatelliteRow,
    VehicleTypeRow,
    ZoneRow,
)
from app.network.validation import read_network
from daybefore import InputError

Fields = dict[str, Any]

_TABLES: dict[Kind, type[RecordRow]] = {
    "profiles": ProfileRow,
    "zones": ZoneRow,
    "satellites": SatelliteRow,
    "depots": DepotRow,
    "truck_types": VehicleTypeRow,
    "freighter_types": VehicleTypeRow,
    "roster": RosterRow,
}
_BOOKKEEPING = {"position", "kind", "revision"}

# Matrices make a network slow to read, and every submission needs it.
_last_read: dict[str, Network] = {}


def find_network(session: Session) -> Network | None:
    """The network, if one has been set. Callers share it, so none may change it."""
    while (revision := network_revision(session)) is not None:
        if network := _last_read.get(revision):
            return network
        document = _read(session)
        if network_revision(session) == revision:  # Otherwise the tables were read across a change.
            _last_read.clear()
            network = _last_read[revision] = Network.model_validate(document)
            return network
    return None


def network_revision(session: Session) -> str | None:
    """A mark that every write of the network renews."""
    return session.scalar(select(NetworkRow.revision))


def load_network(session: Session) -> Network:
    """The network, for work that cannot be done without one."""
    network = find_network(session)
    if network is None:
        raise Conflict("There is no network yet. A dispatcher sets it with PUT /v1/network.")
    return network


def save_network(session: Session, document: object, actor: str) -> Network:
    """Replace the whole network."""
    network = read_network(document)
    write_network(session, network)
    record(session, actor, "network.replace", network.name or "")
    return network


def hold_network(session: Session) -> None:
    """Keep other changes out until the transaction ends."""
    lock(session, "network")


def write_network(session: Session, network: Network) -> None:
    """Store a network that `read_network` has passed."""
    hold_network(session)
    document = network.document()
    _refuse_unprintable_ids(session, document)
    session.execute(delete(NetworkRow))
    for table in dict.fromkeys(_TABLES.values()):
        session.execute(delete(table))
    rows: list[Base] = [NetworkRow(id=1, revision=uuid.uuid4().hex, **_pick(NetworkRow, document))]
    for kind in _TABLES:
        rows += [_row(kind, *entry) for entry in enumerate(records_of(document, kind))]
    session.add_all(rows)
    session.flush()
    # Somebody who takes a name later must not be seen through the link of one who has left.
    session.execute(delete(RiderLink).where(RiderLink.rider.not_in(select(RosterRow.id))))
    for row in rows:
        session.expunge(row)


def records_of(document: Mapping[str, Any], kind: Kind) -> list[Fields]:
    """The records of one kind, each with its `id`."""
    if kind == "profiles":
        return [{"id": name} | profile for name, profile in document["profiles"].items()]
    return list(document.get(kind, []))


def section_of(records: list[Fields], kind: Kind) -> list[Fields] | Fields:
    """Records of one kind, as a network's document holds them."""
    if kind != "profiles":
        return records
    return {
        profile["id"]: {field: value for field, value in profile.items() if field != "id"}
        for profile in records
    }


def _refuse_unprintable_ids(session: Session, document: Fields) -> None:
    """Those that an earlier version stored may stay, or no other record could be changed."""
    for kind, table in _TABLES.items():
        for record_id in (fields["id"] for fields in records_of(document, kind)):
            try:
                require_printable(record_id)
            except ValueError as error:
                if session.scalar(select(table.id).where(table.id == record_id)) is None:
                    raise InputError([f"In `{kind}`, the id {record_id!r} {error}."]) from None


def _pick(table: type[Base], fields: Fields) -> Fields:
    return {name: value for name, value in fields.items() if name in table.__table__.columns}


def _row(kind: Kind, position: int, fields: Fields) -> RecordRow:
    table = _TABLES[kind]
    values = _pick(table, fields | {"position": position, "kind": kind})
    if calendar := [
        CalendarRow(field=field, applies_on=day, value=value)
        for field in sorted(fields.keys() - values.keys())
        for day, value in fields[field].items()
    ]:
        values["calendar"] = calendar
    return table(**values)


def _read(session: Session) -> Fields:
    fresh = {"populate_existing": True}
    document = _fields(session.scalars(select(NetworkRow), execution_options=fresh).one())
    del document["id"]
    for kind, table in _TABLES.items():
        rows = session.scalars(select(table).order_by(table.position), execution_options=fresh)
        records = [_fields(row) for row in rows if getattr(row, "kind", kind) == kind]
        document[kind] = section_of(records, kind)
    return {"version": 1} | document


def _fields(row: Base) -> Fields:
    names = (column.name for column in row.__table__.columns if column.name not in _BOOKKEEPING)
    fields = {name: value for name in names if (value := getattr(row, name)) is not None}
    for entry in getattr(row, "calendar", []):
        fields.setdefault(entry.field, {})[entry.applies_on] = entry.value
    return fields

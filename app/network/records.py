"""One zone, satellite, depot, vehicle type, profile or roster entry at a time."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core.errors import Conflict, Invalid, NotFound
from app.network.schemas import Kind
from app.network.store import (
    Fields,
    hold_network,
    load_network,
    records_of,
    section_of,
    write_network,
)
from app.network.validation import read_network
from daybefore import InputError


def noun_of(kind: Kind) -> str:
    """What one record of a kind is called."""
    return "roster entry" if kind == "roster" else kind.removesuffix("s").replace("_", " ")


def list_records(session: Session, kind: Kind) -> list[Fields]:
    """The records of one kind, in the network's order."""
    return records_of(load_network(session).document(kind), kind)


def get_record(session: Session, kind: Kind, record_id: str) -> Fields:
    """The record of this kind and id."""
    for fields in list_records(session, kind):
        if fields["id"] == record_id:
            return fields
    raise NotFound(f"There is no {noun_of(kind)} {record_id!r}.")


def create_record(session: Session, kind: Kind, document: Fields, actor: str) -> Fields:
    """Add a record whose id is not taken."""
    hold_network(session)
    if any(fields["id"] == document.get("id") for fields in list_records(session, kind)):
        raise Conflict(f"There is already a {noun_of(kind)} {document['id']!r}.")
    return save_record(session, kind, document, actor)


def save_record(session: Session, kind: Kind, document: Mapping[str, Any], actor: str) -> Fields:
    """Replace the record that has this one's id, or add it."""
    record_id = document.get("id")
    if not isinstance(record_id, str):
        raise Invalid(f"A {noun_of(kind)} needs an `id`, as text in quotes.")
    hold_network(session)
    records = {fields["id"]: fields for fields in list_records(session, kind)}
    action = "change" if record_id in records else "create"
    replace_records(session, kind, list((records | {record_id: dict(document)}).values()))
    record(session, actor, f"network.{action}", record_id, kind=kind)
    return get_record(session, kind, record_id)


def delete_record(session: Session, kind: Kind, record_id: str, actor: str) -> None:
    """Remove a record, unless another still names it."""
    hold_network(session)
    get_record(session, kind, record_id)
    others = [fields for fields in list_records(session, kind) if fields["id"] != record_id]
    try:
        replace_records(session, kind, others)
    except InputError as error:
        raise Conflict(
            f"The network needs the {noun_of(kind)} {record_id!r}. Without it: {error.faults[0]}",
            errors=[{"detail": fault} for fault in error.faults],
        ) from None
    record(session, actor, "network.delete", record_id, kind=kind)


def replace_records(session: Session, kind: Kind, records: list[Fields]) -> None:
    """Store these as all the records of their kind, if the network is valid with them."""
    document = load_network(session).document() | {kind: section_of(records, kind)}
    write_network(session, read_network(document))

"""Entity tags, which keep one dispatcher's change from undoing another's."""

import hashlib
import json
from typing import Annotated, Any

from fastapi import Header
from sqlalchemy.orm import Session

from app.core.errors import Overtaken
from app.network.records import list_records, noun_of
from app.network.schemas import Kind
from app.network.store import Fields, hold_network, network_revision

IfMatch = Annotated[
    str | None,
    Header(description="The `ETag` of an earlier read. If it is old, nothing changes: 412."),
]
TAGGED: dict[str, Any] = {
    "headers": {"ETag": {"description": "For `If-Match`.", "schema": {"type": "string"}}}
}


def network_tag(session: Session) -> str:
    """The tag of the whole network and of its lists. Every write changes it."""
    return f'"{network_revision(session)}"'


def record_tag(fields: Fields) -> str:
    """The tag of one record. A change to another record leaves it as it is."""
    return f'"{hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:32]}"'


def hold_if_match(
    session: Session, if_match: str | None, kind: Kind | None = None, record_id: str = ""
) -> None:
    """Hold the network for a write, or refuse one that rests on an old read.

    A write to a record may give that record's tag, or the whole network's.
    """
    hold_network(session)
    if if_match is None:
        return
    # A proxy that compresses a reply marks its tag as weak, with `W/`.
    given = {'"' + tag.strip().removeprefix("W/").strip('"') + '"' for tag in if_match.split(",")}
    exists = network_revision(session) is not None
    current = {network_tag(session)} if exists else set()
    if kind and exists:
        found = [fields for fields in list_records(session, kind) if fields["id"] == record_id]
        exists = bool(found)
        current |= set(map(record_tag, found))
    if given & current or (exists and if_match.strip() == "*"):
        return
    what = f"The {noun_of(kind)} {record_id!r}" if kind else "The network"
    raise Overtaken(
        f"{what} has {'changed since you read it' if exists else 'been removed, or never was'}."
        " Nothing was stored. Read it again, and send your change with the new `ETag`."
    )

"""The address book: where each of a carrier's addresses is, so far as that is known.

An order stores only what was sent. Its place is read from here, so one answer places every order
to an address, on any day, and placing never counts as a change to an order.
"""

import hashlib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Literal

from sqlalchemy import Row, case, select
from sqlalchemy.orm import Session

from app.addresses.settings import GeocoderSettings
from app.addresses.tables import AddressRow, State
from app.core.database import insert
from app.core.settings import load

Placing = Literal["given", "waiting", "placed", "unsure"]
Addressed = Mapping[str, Any]
"""A demand, a standing order or a customer, with its `carrier`, `address` and `location`."""
AddressKey = tuple[str, str]
"""A carrier, and the digest of an address."""

_DIGESTS_IN_A_QUERY = 5000


def key_of(record: Addressed) -> AddressKey:
    """Where the book keeps a record's address. Case, commas and spacing make no difference."""
    text = unicodedata.normalize("NFKC", record["address"]).casefold().replace(",", " ")
    return record.get("carrier") or "", hashlib.sha256(" ".join(text.split()).encode()).hexdigest()


def has_geocoder() -> bool:
    """Whether a server is set."""
    return load(GeocoderSettings).geocoder_url is not None


def state_of(entry: Row[Any] | None) -> State:
    """With no server, nothing waits: a person has to place it."""
    state: State = entry.state if entry else "waiting"
    return "unsure" if state == "waiting" and not has_geocoder() else state


def enter_addresses(session: Session, records: Iterable[Addressed], day: date) -> None:
    """Queue the new addresses of records that have no location, and note that a day needs each."""
    unlocated = (each for each in records if each.get("address") and not each.get("location"))
    _upsert(session, {key_of(each): {"text": each["address"]} for each in unlocated}, day)


def remember_answers(session: Session, records: Iterable[Addressed], day: date) -> None:
    """Take each record's location as a person's word on where its address is."""
    answer = {"state": "placed", "by_person": True, "doubt": None, "candidates": None}
    entries = {
        key_of(each): answer | {"text": each["address"], "location": each["location"]}
        for each in records
    }
    _upsert(session, entries, day, replacing=[*answer, "location"])


def with_places(session: Session, records: Iterable[Addressed]) -> list[dict[str, Any]]:
    """Copies of records, each with its `placing`, and with its `location` once that is known."""
    copies = [{**record, "placing": "given"} for record in records]
    unlocated = [(key_of(each), each) for each in copies if not each.get("location")]
    entries = find_entries(session, (key for key, _ in unlocated))
    for key, record in unlocated:
        entry = entries.get(key)
        record |= {"placing": state_of(entry), "location": entry.location if entry else None}
    return copies


def find_entries(session: Session, keys: Iterable[AddressKey]) -> dict[AddressKey, Row[Any]]:
    """The rows that the book has for some addresses."""
    digests = defaultdict(set)
    for carrier, digest in keys:
        digests[carrier].add(digest)
    return {
        (carrier, entry.digest): entry
        for carrier, wanted in digests.items()
        for entry in _entries(session, carrier, list(wanted))
    }


def without_echoed_places(
    session: Session, carrier: str | None, items: Sequence[Any]
) -> Sequence[Any]:
    """Drop from records that were read and sent back the location that placing gave them.

    It would count as given, and stay where it is even if the address has been changed.
    """

    def was_placed(item: object) -> bool:
        return isinstance(item, dict) and item.get("placing") == "placed"

    if not any(map(was_placed, items)):
        return items
    query = select(AddressRow.location).where(AddressRow.state == "placed")
    if carrier is not None:
        query = query.where(AddressRow.carrier == carrier)
    known = {_spelt(location) for location in session.scalars(query)}
    return [
        item | {"location": None}
        if was_placed(item) and _spelt(item.get("location")) in known
        else item
        for item in items
    ]


def _spelt(location: object) -> str:
    return str(sorted(location.items())) if isinstance(location, dict) else ""


def _entries(session: Session, carrier: str, digests: list[str]) -> Iterator[Row[Any]]:
    query = select(AddressRow.__table__).where(AddressRow.carrier == carrier)
    for start in range(0, len(digests), _DIGESTS_IN_A_QUERY):
        some = digests[start : start + _DIGESTS_IN_A_QUERY]
        yield from session.execute(query.where(AddressRow.digest.in_(some)))


def _upsert(
    session: Session,
    entries: Mapping[AddressKey, dict[str, Any]],
    day: date,
    replacing: Sequence[str] = (),
) -> None:
    if not entries:
        return
    statement = insert(session, AddressRow)
    new_day = statement.excluded.last_day
    changes: dict[str, Any] = {name: statement.excluded[name] for name in replacing}
    changes["last_day"] = case((AddressRow.last_day < new_day, new_day), else_=AddressRow.last_day)
    # In one order, so that two uploads with the same addresses cannot wait for each other.
    rows = [
        {"carrier": key[0], "digest": key[1], "last_day": day} | entries[key]
        for key in sorted(entries)
    ]
    upsert = statement.on_conflict_do_update(index_elements=["carrier", "digest"], set_=changes)
    session.connection().execute(upsert, rows)

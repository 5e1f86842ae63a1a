"""Checks a batch of demands, standing orders or customers, and names all that is wrong with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from app.addresses.book import key_of
from app.core.errors import Invalid, TooLarge
from app.core.settings import load
from app.demands.fit import Fit, Misfits
from app.demands.schemas import Entry, Fault, Fields
from app.demands.settings import DemandLimits
from app.network.schemas import Network
from app.network.typed_times import LATEST_S, TimeReader, WindowError
from daybefore._for_service.formats import FieldPath, describe, quoted, sentence

Key = tuple[str, str]
"""A carrier, and an id of that carrier's."""

MOST_FAULTS = 5000
_MOST_FAULTS_OF_AN_ITEM = 100
_FAULTS_IN_DETAIL = 5
_ONLY_SHOWN = ("standing", "carried_from", "carried_to", "late", "placing")
_PICKUP_IS_NOT_LOADED = (
    "a pickup starts at the customer, so it has no `available_from`; give its hours as `windows`"
)


@dataclass
class Checked:
    """A good item."""

    position: int
    typed: Fields
    """Its fields as they were sent, with what the directory added."""
    placed: Fields
    """The same, with its times in the day's elapsed seconds."""


@dataclass
class Batch:
    """The good items of a batch by their keys, and the faults of the others."""

    items: dict[Key, Checked] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


@dataclass
class BatchChecker:
    """Checks items of one model against the network and one day's clock."""

    model: type[Entry]
    network: Network
    times: TimeReader
    carrier: str | None
    """Where given, every item is this carrier's, whatever it says."""
    directory: Mapping[Key, Fields] = field(default_factory=dict)

    def check(self, items: Sequence[Any], names: Sequence[str] | None = None) -> Batch:
        """Sort the items into good and bad. `names` say where each stands, as in "row 7"."""
        refuse_too_many(len(items))
        batch, fit = Batch(), Fit(self.network)
        first_use: dict[Key, int] = {}
        for position, item in enumerate(items):
            faults: list[tuple[FieldPath, str]] = []
            typed = self._typed_fields(item, fit, faults)
            placed = dict(typed)
            faults += place_times(placed, self.times)
            key = (typed.get("carrier", ""), typed.get("id", ""))
            if key[1] and (first := first_use.setdefault(key, position)) != position:
                other = names[first] if names else f"item {first}"
                faults.append((("id",), f"{quoted(key[1])} is a duplicate: {other} has it too"))
            if not faults:
                batch.items[key] = Checked(position, typed, placed)
            batch.faults += [_fault(position, key[1], *fault) for fault in faults]
            if len(batch.faults) >= MOST_FAULTS:
                break
        return batch

    def _typed_fields(self, item: object, fit: Fit, faults: list[tuple[FieldPath, str]]) -> Fields:
        if not isinstance(item, dict):
            faults.append(((), f"must be an object, not {quoted(item)}"))
            return {}
        sent = {name: value for name, value in item.items() if name not in _ONLY_SHOWN}
        if self.carrier is not None:
            sent["carrier"] = self.carrier
        typed = self._sound_fields(sent, faults)
        entry = self.directory.get((typed.get("carrier", ""), typed.get("customer", "")), {})
        typed = _filled_in(typed, entry)
        is_refused = any(path[:1] in (("location",), ("address",)) for path, _ in faults)
        if not (is_refused or sent.get("location") or typed.keys() & {"location", "address"}):
            faults.append((("location",), _no_location(typed)))
        if typed.get("kind") == "pickup" and "available_from" in typed:
            faults.append((("available_from",), _PICKUP_IS_NOT_LOADED))
        if refusal := fit.outside(sent.get("location") or typed.get("location")):
            faults.append((("location",), refusal))
        faults += fit.misfits(typed)
        return typed

    def _sound_fields(self, sent: Fields, faults: list[tuple[FieldPath, str]]) -> Fields:
        """The fields that are well formed, so that one bad field hides no fault of another."""
        try:
            return self.model.model_validate(sent).given()
        except ValidationError as error:
            found = list(self._causes(error, sent))
        faults += found
        if not all(path for path, _ in found):
            return {}
        bad = {path[0] for path, _ in found}
        rest = {"id": "-"} | {name: value for name, value in sent.items() if name not in bad}
        sound = self._sound_fields(rest, faults)
        return {name: value for name, value in sound.items() if name not in bad}

    def _causes(self, error: ValidationError, sent: Fields) -> Misfits:
        if error.error_count() > _MOST_FAULTS_OF_AN_ITEM:
            yield (), f"has {error.error_count():,} faults; compare it with the example in /docs"
            return
        for details, whole in zip(error.errors(), describe(error, self.model, sent), strict=True):
            yield details["loc"], whole.removeprefix(sentence(sent, details["loc"], "")[:-1])


def place_times(fields: Fields, times: TimeReader) -> list[tuple[FieldPath, str]]:
    """Replace typed times with elapsed seconds. One that has no meaning is dropped and named."""
    faults: list[tuple[FieldPath, str]] = []
    if "windows" in fields:
        fields["windows"] = list(_windows(fields["windows"], times, faults))
    if (typed := fields.pop("available_from", None)) is not None:
        last_chance = max((window["to"] for window in fields.get("windows", [])), default=LATEST_S)
        try:
            fields["available_from"] = times.time(typed, no_later_than=last_chance)
        except ValueError as error:
            faults.append((("available_from",), str(error)))
    return faults


def _windows(
    typed: list[Fields], times: TimeReader, faults: list[tuple[FieldPath, str]]
) -> Iterator[dict[str, float]]:
    for number, window in enumerate(typed):
        try:
            yield times.window(window["from"], window["to"])
        except WindowError as error:
            faults.append((("windows", number, error.side), str(error)))


def refuse_too_many(count: int) -> None:
    """Refuse a batch that is past the limit on rows."""
    limit = load(DemandLimits).max_batch_rows
    if count > limit:
        raise TooLarge(f"One request takes at most {limit:,} rows. Send these in several.")


def refuse_faults(faults: list[Fault], notes: Sequence[str] = ()) -> None:
    """Refuse a whole batch if it has any fault."""
    if not faults:
        return
    detail = " ".join(
        ["Nothing was stored.", *(each.detail for each in faults[:_FAULTS_IN_DETAIL])]
    )
    if len(faults) > _FAULTS_IN_DETAIL:
        detail += f" `errors` lists {len(faults) - _FAULTS_IN_DETAIL:,} more."
    if len(faults) >= MOST_FAULTS:
        detail += " Checking stopped there."
    raise Invalid(detail, errors=faults, notes=notes)


def as_sentence(place: str, cause: str) -> str:
    """A fault's place and cause, joined."""
    return f"{place}: {cause}{'' if cause.endswith(('.', '?')) else '.'}"


def _filled_in(typed: Fields, entry: Fields) -> Fields:
    """An item that goes elsewhere takes neither the location nor the address of its customer."""
    place = ("location", "address")
    shared = [name for name in place if name in typed and name in entry]
    if any(not _is_same(typed[name], entry[name]) for name in shared):
        entry = {name: value for name, value in entry.items() if name not in place}
    return entry | typed


def _is_same(one: object, other: object) -> bool:
    if isinstance(one, str) and isinstance(other, str):
        return key_of({"address": one}) == key_of({"address": other})
    return one == other


def _no_location(typed: Fields) -> str:
    if "customer" in typed:
        customer = quoted(typed["customer"])
        return f"there is no location or address, and {customer} is not in the directory"
    return "there is no location or address"


def _fault(position: int, item_id: str, path: FieldPath, cause: str) -> Fault:
    dotted = ".".join(str(step)[:80] for step in path)
    place = f"Item {position}"
    place += f" ({quoted(item_id)})" if item_id else ""
    place += f", field `{dotted}`" if dotted else ""
    detail = as_sentence(place, cause)
    return Fault(
        detail=detail, cause=cause, item=position, id=item_id or None, field=dotted or None
    )

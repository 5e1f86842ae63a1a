"""What a file leaves unsaid: who is the same customer, their ids, and the defaults."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping as Lookup
from dataclasses import dataclass

from app.demands.checking import Key
from app.demands.schemas import Fields
from app.uploads.cells.words import key_of, listed, word_set
from app.uploads.orders.contacts import LONGEST_NOTES
from app.uploads.table.columns import Layout, is_a_code
from app.uploads.table.mapping import Mapping
from app.uploads.table.meanings import NAME_FIELDS, STREET_FIELDS, Party

_NOBODY = word_set("0 guest gast invite invitado ospite vieras")


@dataclass
class Completer:
    """Completes the items of one file, and says in `notes` what it assumed."""

    layout: Layout
    carrier: str | None
    """Where given, every item is this carrier's."""
    directory: Lookup[Key, Fields]
    notes: list[str]

    def complete(self, items: list[Fields], mapping: Mapping) -> None:
        """Change the items in place."""
        self._drop_strangers(items)
        if self.layout.find("id") is None:
            self._give_ids(items)
        self._tell_namesakes_apart(items)
        self._fill_blanks(items, mapping)
        if long := [item for item in items if len(item.get("notes", "")) > LONGEST_NOTES]:
            self.notes.append(f"Notes were cut at {LONGEST_NOTES:,} characters for {_ids(long)}.")
            for item in long:
                item["notes"] = item["notes"][:LONGEST_NOTES]

    def _entry(self, item: Fields, label: str | None) -> Fields | None:
        return self.directory.get((self.carrier or item.get("carrier", ""), label or ""))

    def _drop_strangers(self, items: list[Fields]) -> None:
        """A shop's guests share a number, and a buyer's name is not that of whom it goes to."""
        column, has_addresses = self.layout.find("customer"), bool(self.layout.all(*STREET_FIELDS))
        names = self.layout.all(*NAME_FIELDS)
        is_the_buyers = (
            column
            and column.meaning.also
            and self.layout.goes_by_address()
            and any(
                each.meaning.party == Party.RECIPIENT and each.index != column.index
                for each in names
            )
        )
        for item in items:
            label = item.get("customer")
            if label is None:
                has_no_place = not item.keys() & {"location", "address"}
                if has_no_place and self._entry(item, item.get("name")) is not None:
                    item["customer"] = item["name"]
            elif has_addresses and self._entry(item, label) is None:
                if is_the_buyers or key_of(label) in _NOBODY:
                    del item["customer"]
                elif not names and "address" in item and not is_a_code(label):
                    item["name"] = label

    def _give_ids(self, items: list[Fields]) -> None:
        """Each gets the same id when the file is sent again. No address can be read from it."""
        uses: Counter[tuple[str, str]] = Counter()
        made = 0
        for item in items:
            label = item.get("reference") or item.get("customer")
            if not label and item.keys() & {"location", "address"}:
                who = [key_of(item.get(name, "")) for name in ("name", "address")]
                stop = json.dumps([*who, item.get("location"), item.get("kind") == "pickup"])
                label, made = f"order-{hashlib.sha256(stop.encode()).hexdigest()[:10]}", made + 1
            if label:
                key = item.get("carrier", ""), label
                uses[key] += 1
                item["id"] = label if uses[key] == 1 else f"{label} ({uses[key]})"
        source = (
            "made from the row's name and place" if made else "the row's reference or its customer"
        )
        self.notes.append(f"No column gives ids, so each is {source}.")

    def _tell_namesakes_apart(self, items: list[Fields]) -> None:
        """A name stands for one customer if the directory has it, or if it has one place only."""
        column = self.layout.find("customer")
        if column is None or column.meaning.also is None:
            return
        places: dict[tuple[str, str | None], set[str]] = {}
        for item in items:
            place = str(item.get("location") or key_of(item.get("address", "")))
            places.setdefault((item.get("carrier", ""), item.get("customer")), set()).add(place)
        keeps_names = (
            key_of(column.header) == "name"
            or column.meaning.also.is_mapped
            or self.layout.all(*STREET_FIELDS)
        )
        for item in items:
            label = item.get("customer")
            is_shared = len(places[item.get("carrier", ""), label] - {""}) > 1
            if label and is_shared and self._entry(item, label) is None:
                item.setdefault("name", item.pop("customer"))
            elif label and item.get("name") == label and not keeps_names:
                del item["name"]

    def _fill_blanks(self, items: list[Fields], mapping: Mapping) -> None:
        """What the directory knows of a customer goes before the carrier's default."""
        for unit, amount in mapping.default_size.items():
            if blank := [item for item in items if unit not in item.get("size", {})]:
                self.notes.append(
                    f"The default size of {amount:g} {unit} was used for {_ids(blank)}."
                )
                for item in blank:
                    item.setdefault("size", {})[unit] = amount
        if (seconds := mapping.default_service_s) is not None:
            entries = ((item, self._entry(item, item.get("customer")) or {}) for item in items)
            if blank := [item for item, entry in entries if "service_s" not in entry | item]:
                self.notes.append(
                    f"The default service time of {seconds:g} s was used for {_ids(blank)}."
                )
                for item in blank:
                    item["service_s"] = seconds


def _ids(items: list[Fields]) -> str:
    return listed([str(item.get("id", "a row with no id"))[:80] for item in items], most=10)

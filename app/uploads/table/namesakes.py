"""Headers that mean one thing in one program and another in the next, told by the file."""

import re
from collections.abc import Callable
from dataclasses import replace

from app.uploads.cells.dates import dates_meant
from app.uploads.cells.states import (
    answer_in,
    is_a_status,
    is_marked,
    kind_meant,
    kind_named,
    says_cancelled,
)
from app.uploads.cells.windows import has_a_slot
from app.uploads.cells.words import UNITS, key_of
from app.uploads.table.columns import Column, Layout, Table, is_a_code
from app.uploads.table.meanings import (
    IGNORED,
    LOOSE,
    NAME_FIELDS,
    STREET_FIELDS,
    WINDOW_FIELDS,
    Meaning,
    Party,
)

_NUMBER = re.compile(r"\d[\d.,]*")
_POINT = re.compile(r"\d[.,]\d{2,}\D{1,6}\d+[.,]\d{2,}|°")
_TIME = re.compile(
    r"\d[:h]\d\d|\d ?(?:[ap]\.?m|h|uhr)\b|^\D*\d\d?(?:\.\d\d)? ?(?:[-\u2013]|to) ?\d\d?(?:\.\d\d)?$"
    r"|^\d{1,5}(?:[.,]\d+)?$|\d{4} \d\d?\.\d\d|morning|afternoon|evening|^[ap]m$",
    re.IGNORECASE,
)
_HOUSE_NUMBER_WORDS = ("no", "nr", "nro", "n", "number", "numero", "nummer", "house")
_IGNORE = Meaning(IGNORED, rank=LOOSE)


def settled(known: list[Column], table: Table) -> list[Column]:
    """The columns with the meanings that they have here. One that has none of ours is left out."""
    judge = _Judge(known, table)
    columns = []
    for column in judge.file.columns:
        meaning = column.meaning if column.meaning.is_mapped else judge.meaning(column)
        if meaning is not None:
            columns.append(replace(column, meaning=meaning))
    return columns + _house_numbers(known, table)


def _house_numbers(known: list[Column], table: Table) -> list[Column]:
    """A bare "No." is the house's where it stands next to the street."""
    taken, found = {each.index for each in known}, []
    for street in Layout(known).all(*STREET_FIELDS):
        has_its_numbers = all(re.search(r"\d", text) for text in table.values(street))
        for index in () if has_its_numbers else (street.index + 1, street.index - 1):
            header = str(table.header.at(index)) if index >= 0 and index not in taken else ""
            if key_of(header) in _HOUSE_NUMBER_WORDS:
                meaning = Meaning("house_number", rank=LOOSE, party=street.meaning.party)
                found.append(Column(index, header, meaning))
                break
    return found


class _Judge:
    def __init__(self, known: list[Column], table: Table) -> None:
        self.file, self._table = Layout([each for each in known if table.is_filled(each)]), table
        self._has_labels = any(not each.meaning.also for each in Layout(known).all("customer"))
        self._rules: dict[str, Callable[[Column, set[str]], Meaning | None]] = {
            "id": self._id,
            "customer": self._customer,
            "index": self._index,
            "location": self._location,
            "service_s": self._service,
            "date": self._date,
            "product": self._product,
            "priority": self._priority,
            "kind": self._kind,
            "is_pickup": self._is_pickup,
            "method": self._method,
            "quantity": self._quantity,
            "cancelled": self._cancelled,
            "region": self._region,
            "notes": self._notes,
            **dict.fromkeys(WINDOW_FIELDS, self._window),
        }

    def meaning(self, column: Column) -> Meaning | None:
        rule = self._rules.get(column.meaning.field)
        return rule(column, self._table.values(column)) if rule else column.meaning

    def _id(self, column: Column, values: set[str]) -> Meaning | None:
        """Planners head their loads "Delivery" or "Demand"."""
        if column.meaning.is_loose and not self.file.goes_by_address():
            has_labels = self.file.find("customer") and not all(map(is_a_code, values))
            return _IGNORE if has_labels or self.file.find("reference") else column.meaning
        if key_of(column.header) not in ("delivery", "demand"):
            return column.meaning
        if all(map(_NUMBER.fullmatch, values)):
            return column.meaning if self.file.find("size") else self._size_with_no_unit()
        if all(kind_named(each) or not is_a_code(each) for each in values):
            has_other_ids = len(self.file.all("id")) > 1
            return None if has_other_ids or self.file.goes_by_address() else column.meaning
        return column.meaning

    def _customer(self, column: Column, values: set[str]) -> Meaning | None:
        """Beside the recipient's name, a "Name" such as #1001 is the order's."""
        names = self.file.all(*NAME_FIELDS)
        has_other_names = any(each.meaning.party != Party.UNSAID for each in names)
        is_as_headed = column.meaning.also and not column.meaning.also.is_mapped
        is_a_number = key_of(column.header) == "name" and all(map(is_a_code, values))
        if is_as_headed and has_other_names and is_a_number:
            return Meaning("id", rank=-2)
        if column.meaning.also and self._has_labels and self.file.goes_by_address():
            return column.meaning.also
        if column.meaning.is_loose and not self.file.goes_by_address():
            return _IGNORE if len(self.file.all("customer")) > 1 else column.meaning
        return column.meaning

    def _index(self, column: Column, values: set[str]) -> Meaning | None:
        """With no matrix, an index is the file's own numbering."""
        return column.meaning if self._table.network.has_matrices() else _IGNORE

    def _location(self, column: Column, values: set[str]) -> Meaning | None:
        """It may also be a town, a shop's branch, or an address."""
        if self.file.find("lat"):
            return _IGNORE
        if any(map(_POINT.search, values)):
            return column.meaning
        if column.meaning.is_loose or self.file.all(*STREET_FIELDS):
            return _IGNORE
        is_an_address = all(
            re.search(r"\d", each) and re.search(r"[^\W\d]{4}", each) for each in values
        )
        return Meaning("address", rank=LOOSE) if is_an_address else column.meaning

    def _window(self, column: Column, values: set[str]) -> Meaning | None:
        """ "Delivery time" may be "3 to 5 days", and "Open" a yes or a no."""
        if not column.meaning.is_loose:
            return column.meaning
        is_whole = column.meaning.field == "windows"
        rivals = self.file.all(*(("window_from", "window_to") if is_whole else ("windows",)))
        if any(is_whole or not each.meaning.is_loose for each in rivals):
            return _IGNORE
        times = (each for each in values if not each.endswith(" 00:00:00") and len(each) < 200)
        are_flags = values <= {"0", "1"}
        return column.meaning if any(map(_TIME.search, times)) and not are_flags else None

    def _service(self, column: Column, values: set[str]) -> Meaning | None:
        """A shipper's service is "Standard" or "Express"."""
        is_a_word = column.meaning.unit is None and key_of(column.header) == "service"
        return (
            None if is_a_word and not any(each[0].isdigit() for each in values) else column.meaning
        )

    def _date(self, column: Column, values: set[str]) -> Meaning | None:
        """It may hold the time slot too. A shop's bare "Date" may be the day of the sale."""
        if values and all(map(has_a_slot, values)) and not self.file.all(*WINDOW_FIELDS):
            return Meaning("windows", "1", rank=LOOSE)
        if key_of(column.header) not in ("date", "datum", "pvm") or not self.file.goes_by_address():
            return column.meaning
        day = self._table.day
        days = {tuple(dates_meant(each, day)) for each in values}
        are_past = len(days) > 1 and all(
            each and day not in each and min(each) < day for each in days
        )
        is_of_sales = len(self.file.all("date")) > 1 or (are_past and self._table.is_a_shops_export)
        return _IGNORE if is_of_sales else column.meaning

    def _product(self, column: Column, values: set[str]) -> Meaning | None:
        """A shop's products are its items, and not the network's kinds of freight."""
        ours = set(map(key_of, self._table.network.products()))
        ids = min(self.file.all("id"), key=lambda each: each.meaning.rank, default=None)
        ids_repeat = ids and len(set(self._table.texts(ids))) < len(self._table.rows)
        is_an_item = (ids_repeat or self.file.goes_by_address()) and ours.isdisjoint(
            map(key_of, values)
        )
        return Meaning("item", rank=LOOSE) if is_an_item else column.meaning

    def _priority(self, column: Column, values: set[str]) -> Meaning | None:
        are_words = self.file.goes_by_address() and all(map(str.isalpha, values))
        return _IGNORE if are_words else column.meaning

    def _kind(self, column: Column, values: set[str]) -> Meaning | None:
        """A "Type" may be anything. A P alone may be a pallet."""
        are_letters = set(map(kind_meant, values)) == {"pickup", "delivery"}
        return column.meaning if are_letters or any(map(kind_named, values)) else None

    def _is_pickup(self, column: Column, values: set[str]) -> Meaning | None:
        """A "Pickup" is a yes or a no, or else the load that is picked up."""
        are_numbers = all(map(_NUMBER.fullmatch, values))
        loads = (each for each in self.file.columns if key_of(each.header) == "delivery")
        if are_numbers and (any(loads) or not values <= {"0", "1"}):
            is_empty = not any(each.strip("0.,") for each in values)
            return _IGNORE if is_empty else replace(self._size_with_no_unit(), is_picked_up=True)
        are_answers = all(answer_in(each) is not None or kind_named(each) for each in values)
        return column.meaning if are_answers else None

    def _method(self, column: Column, values: set[str]) -> Meaning | None:
        """In a shop's export, a pickup as the way of delivery means that the buyer comes for it."""
        if self._table.is_a_shops_export:
            return column.meaning
        return Meaning("kind", rank=2 * LOOSE) if all(map(kind_named, values)) else _IGNORE

    def _quantity(self, column: Column, values: set[str]) -> Meaning | None:
        """With no items to count and no size, a quantity is the load."""
        counts_items = self.file.all("item", "product", "size") or self._table.is_a_shops_export
        is_bare = len(key_of(column.header)) <= len("quantidade")
        return column.meaning if counts_items or not is_bare else self._size_with_no_unit()

    def _cancelled(self, column: Column, values: set[str]) -> Meaning | None:
        """No order is dropped for a word that is not understood."""
        odd = (each for each in values if is_marked(each) and not re.search(r"\d", each))
        return (
            column.meaning if all(answer_in(each) or says_cancelled(each) for each in odd) else None
        )

    def _region(self, column: Column, values: set[str]) -> Meaning | None:
        """A "State" is a part of a country, or how far the order has come."""
        return Meaning("status", rank=LOOSE) if any(map(is_a_status, values)) else column.meaning

    def _notes(self, column: Column, values: set[str]) -> Meaning | None:
        """Beside the customer's note, a shop's "Order notes" are its own log."""
        headers = (key_of(str(cell)) for cell in self._table.header.cells)
        is_a_log = key_of(column.header) == "ordernotes" and "customernote" in headers
        return _IGNORE if is_a_log else column.meaning

    def _size_with_no_unit(self) -> Meaning:
        units = self._table.network.units()
        masses = (
            each for each in units if key_of(each) in UNITS and UNITS[key_of(each)][0] == "mass"
        )
        return Meaning("size", next(masses, next(iter(units), None)))

"""A file's columns as a form: what each was taken for, and the carrier's corrections."""

from collections import Counter
from collections.abc import Mapping as Texts
from dataclasses import dataclass
from itertools import islice

from app.network.schemas import Network
from app.pages.forms.fields import Field, Section
from app.pages.forms.notation import AMOUNTS, MINUTES, WHOLE
from app.uploads.cells.words import UNITS, key_of
from app.uploads.files.sheets import shown
from app.uploads.reading import FileReader
from app.uploads.table.columns import Column, Layout
from app.uploads.table.finding import Found
from app.uploads.table.headers import HeaderReader
from app.uploads.table.mapping import Mapping
from app.uploads.table.meanings import CONTACT_FIELDS, IGNORED, Meaning, Party

AS_IT_IS = "="
"""The choice that stands for a meaning, or a doubt, for which the list has no entry."""

OPTIONS = [
    Section(
        "Defaults and the header",
        [
            Field("default_size", "Default size", AMOUNTS, "such as 5 kg"),
            Field("default_service_s", "Default time at the door, min", MINUTES, "none"),
            Field("header_row", "The header's row", WHOLE, "found by itself"),
        ],
        "Defaults fill the blanks of your orders. A header's row of 0 means that there is none.",
        folded=True,
    )
]

_ORDER = {
    "id": "Order number",
    "reference": "Reference",
    "kind": "Delivery or pickup",
    "is_pickup": "Is a pickup: yes or no",
    "status": "Status",
    "cancelled": "Cancelled: yes or a date",
    "date": "Day of delivery",
    "zone": "Distribution centre",
    "satellites": "Satellites",
    "priority": "Priority",
    "carrier": "Carrier",
}
_PEOPLE = {
    "recipient name": "Name",
    "first_name": "First name",
    "last_name": "Last name",
    "recipient company": "Company",
    "contact": "Contact person",
    "customer": "Customer number",
    "phone": "Phone",
    "notes": "Notes for the rider",
    "door_code": "Door code",
}
_PLACE = {
    "address": "Address",
    "street": "Street",
    "house_number": "House number",
    "address_2": "Address, second line",
    "floor": "Floor or flat",
    "postcode": "Postcode",
    "city": "Town",
    "region": "Region",
    "country": "Country",
    "coordinates": "Coordinates",
    "lat": "Latitude",
    "lon": "Longitude",
    "x": "x, m",
    "y": "y, m",
}
_TIMES = {
    "windows": "Time slot",
    "window_from": "Earliest time",
    "window_to": "Latest time",
    "service (min)": "Time at the door, min",
    "service (s)": "Time at the door, s",
    "available_from": "Ready for loading at",
}
_ITEMS = {
    "parcels": "Number of parcels",
    "item": "An item's name or code",
    "quantity": "Quantity of an item",
    "product": "Kind of freight",
    "pieces": "Pieces to split into",
}
_NOT_OFFERED = {
    "size": "Size",
    "service_s": "Time at the door",
    "index": "Matrix row",
    "item_status": "An item's status",
    "is_shipped": "Needs delivery: yes or no",
    "method": "Way of delivery",
    "weight_unit": "Unit of the weight",
}
_OTHER_UNITS = {"mass": ("kg", "g", "lb"), "volume": ("m3", "litres")}


@dataclass(frozen=True)
class ShownColumn:
    """One line of the form."""

    column: Column
    samples: list[str]
    choice: str
    label: str = ""
    """The words for `AS_IT_IS`."""
    is_corrected: bool = False
    doubt: str = ""


def choices(network: Network) -> dict[str, dict[str, str]]:
    """By group, each target of a mapping with the words for it."""
    sizes = {}
    for ours in network.units():
        measure = UNITS.get(key_of(ours))
        for unit in dict.fromkeys(
            [ours, *_OTHER_UNITS.get(measure.dimension if measure else "", ())]
        ):
            sizes[unit] = f"Size, {unit}"
            sizes[f"{unit} per item"] = f"Size of one item, {unit}"
            sizes[f"order {unit}"] = f"Size of the whole order, {unit}"
            sizes[f"picked up {unit}"] = f"Size picked up, {unit}"
    return {
        "Order": _ORDER,
        "Who": _PEOPLE,
        "Where": _PLACE,
        "When": _TIMES,
        "What": _ITEMS | sizes,
    }


def corrections(typed: Texts[str, str]) -> dict[int, str]:
    """What has been chosen so far in place of what a column was taken for, by its index."""
    chosen = {}
    for name, choice in typed.items():
        index = name.removeprefix("column-")
        is_changed = typed.get(f"corrected-{index}") or choice != typed.get(f"was-{index}")
        if (
            index != name
            and index.isdecimal()
            and len(index) < 4
            and is_changed
            and choice != AS_IT_IS
        ):
            chosen[int(index)] = choice
    return chosen


def corrected(
    reader: FileReader, found: Found, chosen: dict[int, str], *, by_position: bool
) -> Mapping:
    """The reader's mapping with the corrections. A header that is not unique needs its position."""
    mapping, header = reader.mapping, found.header
    columns, header_row = dict(mapping.columns), mapping.header_row
    is_by_position = reader.headers.goes_by_position(header)
    positions = dict(mapping.positions) if is_by_position else {}
    uses = Counter(key_of(shown(cell)) for cell in header.cells)
    for index, choice in chosen.items():
        text = shown(header.at(index))
        if by_position or not key_of(text) or uses[key_of(text)] > 1 or index + 1 in positions:
            positions[index + 1] = choice or None
            header_row = header.number or header_row
        else:
            columns = {name: to for name, to in columns.items() if key_of(name) != key_of(text)}
            columns[text[:200]] = choice or None
    changes = {
        "columns": columns,
        "positions": positions or mapping.positions,
        "header_row": header_row,
    }
    return Mapping.model_validate(dict(mapping) | changes)


def shown_columns(
    reader: FileReader, found: Found, layout: Layout | None, chosen: dict[int, str]
) -> list[ShownColumn]:
    """Each column that has anything in it. With no layout, only the mapping says what they are."""
    names = _Names(reader.network)
    meanings = reader.headers.meanings(found.header)
    if layout:
        meanings = {each.index: each.meaning.also or each.meaning for each in layout.columns}
    doubts = {fault.cell: fault.cause for fault in layout.faults} if layout else {}
    lines = []
    for index in range(max((len(row.cells) for row in found.rows), default=0)):
        cells = (shown(cell) for row in found.rows if (cell := row.at(index)) is not None)
        samples = list(dict.fromkeys(islice(cells, 20)))[:3]
        meaning = meanings.get(index, Meaning(IGNORED))
        column = Column(index, shown(found.header.at(index)), meaning)
        doubt = doubts.get(column.fault(found.header, "").cell, "")
        choice, label = (AS_IT_IS, "Choose…") if doubt else names.of(meaning)
        if samples:
            lines.append(
                ShownColumn(
                    column, samples, chosen.get(index, choice), label, index in chosen, doubt
                )
            )
    return lines


class _Names:
    def __init__(self, network: Network) -> None:
        headers = HeaderReader(network.units(), Mapping())
        self._choices: dict[tuple[object, ...], str] = {}
        self._labels = dict(_NOT_OFFERED)
        for group in choices(network).values():
            for target, label in group.items():
                if meaning := headers.meaning(target):
                    self._choices.setdefault(_essence(meaning), target)
                    self._labels.setdefault(meaning.field, label)

    def of(self, meaning: Meaning) -> tuple[str, str]:
        """The choice that a meaning is, or else words for it."""
        if meaning.field == IGNORED:
            return "", ""
        label = self._labels[meaning.field]
        if meaning.field in CONTACT_FIELDS and meaning.party == Party.PAYER:
            return AS_IT_IS, f"{label}, if there is no other"
        if choice := self._choices.get(_essence(meaning)):
            return choice, ""
        label += {"item": " of one item", "parcel": " of one parcel"}.get(meaning.basis, "")
        label += f" {meaning.part}" if meaning.field.startswith("window") else ""
        label += f", {meaning.unit}" if meaning.unit else ""
        return AS_IT_IS, label + (f", times {meaning.factor}" if meaning.factor != 1 else "")


def _essence(meaning: Meaning) -> tuple[object, ...]:
    """What two spellings of one meaning have in common."""
    unit = (
        UNITS.get(meaning.unit or "", meaning.unit)
        if meaning.field in ("size", "service_s")
        else None
    )
    basis = "row" if meaning.basis == "total" else meaning.basis
    return meaning.field, meaning.part, unit, basis, meaning.is_picked_up, meaning.factor

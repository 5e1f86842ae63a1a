"""The fields of an order, of a standing order and of a customer in the directory."""

from calendar import day_name
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from app.core.errors import Invalid
from app.network.local_time import DayClock
from app.network.schemas import Network
from app.network.typed_times import WEEKDAYS
from app.pages.content.maps import is_geographic
from app.pages.forms.fields import Field, Section
from app.pages.forms.notation import (
    AMOUNTS,
    HOURS,
    MINUTES,
    NAMES,
    NUMBER,
    SWITCH,
    TEXT,
    WHOLE,
    Notation,
)
from app.pages.words import hour
from app.uploads.cells.numbers import read_point
from daybefore import InputError
from daybefore._for_service.formats import clock

_POINT = Notation(lambda at: f"{at['lat']}, {at['lon']}" if "lat" in at else "", read_point)
_DATE = replace(TEXT, control="date")
_REPEATS = [
    Section(
        "Every",
        [
            Field(f"weekdays.{short}", long, SWITCH)
            for short, long in zip(WEEKDAYS, day_name, strict=True)
        ],
    ),
    Section(
        "From and until",
        [Field("first_day", "First day", _DATE), Field("last_day", "Last day", _DATE)],
        "Left empty, it begins on the next day that is still open, and does not end.",
    ),
]


def customer_sections(network: Network) -> list[Section]:
    """What the directory knows of a customer."""
    more = [_zone(network), _SATELLITES]
    return [
        _door(network),
        Section("Usual times", _times(None)),
        Section("More", more, folded=True),
    ]


def order_sections(network: Network, day_clock: DayClock | None) -> list[Section]:
    """An order of one day, or with no clock a standing order."""
    kind = Field("kind", "Kind", blank="Delivery", choices={"pickup": "Pickup"})
    sizes = [Field(f"size.{unit}", f"Size, {unit}", NUMBER) for unit in network.units()]
    if any("." in unit for unit in network.units()):  # A dot parts the steps of a field's name.
        sizes = [Field("size", "Size", AMOUNTS, "such as 12 kg")]
    customer = Field(
        "customer", "Customer in the directory", blank="fills what you leave empty", width="wide"
    )
    ready = Notation(lambda time: _time(time, day_clock), lambda text: text.replace(".", ":"))
    more = [
        Field("reference", "Reference"),
        Field("available_from", "Ready for loading at", ready, "such as 06:00"),
        _SATELLITES,
        Field("priority", "Priority", WHOLE, "0"),
        *([Field("product", "Kind of freight")] if network.products() else []),
        *([Field("pieces", "Pieces to split into", WHOLE, "1")] if network.split != "none" else []),
    ]
    return [
        _door(network, customer),
        Section("What", [kind, *sizes, Field("parcels", "Parcels", WHOLE), _zone(network)]),
        Section("When", _times(day_clock)),
        *([] if day_clock else _REPEATS),
        Section("More", more, folded=True),
    ]


@contextmanager
def refusals_by_label(sections: Sequence[Section]) -> Iterator[None]:
    """Have the refusal of a batch of one call each field what the form calls it."""
    labels = {field.name: field.label for section in sections for field in section.fields}
    try:
        yield
    except Invalid as error:
        if not error.extra.get("errors"):
            raise
        sentences = []
        for fault in error.extra["errors"]:
            name = fault.field or ""
            owners = (
                each
                for each in labels
                if f"{name}.".startswith(f"{each}.") or each.startswith(f"{name}.")
            )
            label = next((labels[each] for each in owners), name.capitalize())
            cause = fault.cause.rstrip(".")
            sentences.append(f"{label}: {cause}." if label else f"{cause[:1].upper()}{cause[1:]}.")
        raise InputError(sentences) from None


_SATELLITES = Field("satellites", "Only through the satellites", NAMES, "any", width="wide")


def _door(network: Network, *more: Field) -> Section:
    if is_geographic(network.places()) and not network.has_matrices():
        place = [Field("location", "Coordinates", _POINT, "found from the address", width="wide")]
    else:
        axes = (
            {"lat": "Latitude", "lon": "Longitude"}
            if is_geographic(network.places())
            else {"x": "x, m", "y": "y, m"}
        )
        place = [Field(f"location.{axis}", label, NUMBER) for axis, label in axes.items()]
        place += [Field("location.index", "Matrix row", WHOLE)] if network.has_matrices() else []
    fields = [
        Field("name", "Name", width="wide"),
        Field("phone", "Phone", width="wide"),
        Field("address", "Address", blank="street, number and town", width="whole"),
        *place,
        *more,
        Field(
            "notes",
            "Notes for the rider",
            replace(TEXT, control="lines"),
            "such as a door code",
            width="whole",
        ),
    ]
    return Section("Who and where", fields)


def _zone(network: Network) -> Field:
    return Field(
        "zone", "Distribution centre", blank="any", choices=[zone.id for zone in network.zones]
    )


def _times(day_clock: DayClock | None) -> list[Field]:
    def write(windows: list[dict[str, Any]]) -> str:
        return HOURS.write(
            [{side: _time(each[side], day_clock) for side in ("from", "to")} for each in windows]
        )

    slots = replace(HOURS, write=write)
    return [
        Field("windows", "Time slots", slots, "any time, or such as 09:00-11:30", width="wide"),
        Field("service_s", "Time at the door, min", MINUTES, width="wide"),
    ]


def _time(time: str | float, day_clock: DayClock | None) -> str:
    """A day's demands keep their times as the seconds since its start."""
    if isinstance(time, str):
        return time
    return hour(day_clock.moment(time)) if day_clock else clock(time)

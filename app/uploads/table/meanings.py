"""What a column can hold."""

from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from typing import Literal

IGNORED = "ignored"
LABEL_FIELDS = ("id", "customer", "reference", "carrier")
LOCATION_FIELDS = ("location", "lat", "lon", "x", "y", "index")
WINDOW_FIELDS = ("window_from", "window_to", "windows")
TIME_FIELDS = ("available_from", *WINDOW_FIELDS)
NAME_FIELDS = ("name", "first_name", "last_name", "company", "contact")
STREET_FIELDS = ("address", "street")
ADDRESS_FIELDS = (
    *STREET_FIELDS,
    *("house_number", "address_2", "floor", "postcode", "city", "region", "country"),
)
CONTACT_FIELDS = (*NAME_FIELDS, *ADDRESS_FIELDS, "phone", "notes", "door_code")
PLACE_FIELDS = (*LOCATION_FIELDS, *STREET_FIELDS)
STATE_FIELDS = ("status", "item_status", "cancelled", "is_shipped", "method")

MAPPED = -1
"""The rank of a meaning that the carrier gave."""
LOOSE = 100
"""The first rank of words that may also mean something else."""

Basis = Literal["row", "item", "parcel", "order", "total"]
"""What a size is the size of. A "total" may be the row's or the whole order's."""
COUNTED_BY = {"item": "quantity", "parcel": "parcels"}
"""The field that multiplies the size of one."""


class Party(IntEnum):
    """Whose name or address a column has. The lowest is the likeliest to be at the stop."""

    RECIPIENT = 0
    UNSAID = 1
    PAYER = 2
    SENDER = 3


@dataclass(frozen=True)
class Meaning:
    """What a column holds."""

    field: str
    part: str | None = None
    """Of a size, the network's unit, or None if it has no such. Of a window, its number."""
    unit: str | None = None
    """The unit or the form of the cells, where the header gives one."""
    factor: Decimal = Decimal(1)
    rank: int = 0
    """Lower is closer to our own name for the field."""
    party: Party = Party.UNSAID
    basis: Basis = "row"
    is_picked_up: bool = False
    """Of a size: that it goes from the customer."""
    also: "Meaning | None" = None
    """Of a `customer` whose cells are names: its meaning as a name."""

    @property
    def is_mapped(self) -> bool:
        """Whether the carrier said so, which no look at the cells overrules."""
        return self.rank == MAPPED

    @property
    def is_loose(self) -> bool:
        """Whether the header could also mean something else."""
        return self.rank >= LOOSE

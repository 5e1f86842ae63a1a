"""What the API reads and writes about demands, standing orders and customers."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, Field, StringConstraints, model_validator

from app.addresses.book import Placing
from app.core.bodies import View
from app.core.dependencies import Date
from app.core.described import changes_to, shown_as
from app.core.ids import Printable
from app.demands.tables import Change, Decision
from app.network.schemas import ShortId
from app.network.typed_times import DailyTime, DailyWindow, LocalTime, LocalWindow, Weekday
from daybefore._for_service.formats import (
    Amount,
    Count,
    Label,
    Location,
    Pieces,
    Record,
    Size,
    Text,
    Whole,
)

Fields = dict[str, Any]
ShortLabel = Annotated[Label, Field(max_length=200)]
CarrierId = Annotated[ShortLabel, StringConstraints(strip_whitespace=True)]
Kind = Literal["delivery", "pickup"]

PERSONAL = ("name", "address", "phone", "notes")
"""The fields that say who is at a stop. They never enter a problem, a log or a webhook."""


def _unless_blank(text: str | None) -> str | None:
    return text if text and text.strip() else None


def _one_line(text: str | None) -> str | None:
    return ", ".join(filter(None, map(str.strip, (text or "").splitlines()))) or None


def _if_any() -> Any:
    """A field that responses leave out when it is absent, as a problem file does."""
    return Field(default=None, exclude_if=lambda value: value is None)


class Entry(Record):
    """What a demand has in common with an entry of the customer directory."""

    id: Annotated[ShortId, Printable]
    """The carrier's own id for it."""
    carrier: Annotated[CarrierId, Printable] | None = None
    """Whose it is. A carrier's key need not say."""
    location: Location | None = None
    """Where the customer is."""
    windows: Annotated[list[LocalWindow], Field(max_length=100)] | None = None
    """When service may start. Left out: at any time."""
    service_s: Amount | None = None
    """How long the stop takes."""
    zone: Text | None = None
    """The zone where the freight enters. Left out: any."""
    satellites: list[Text] | None = None
    """The satellites that it may pass through. Left out: any."""
    name: Annotated[ShortLabel | None, AfterValidator(_unless_blank)] = None
    """Whom the rider asks for."""
    address: Annotated[Label | None, Field(max_length=500), AfterValidator(_one_line)] = None
    """One line. With no `location`, the service places it."""
    phone: Annotated[ShortLabel | None, AfterValidator(_unless_blank)] = None
    """The number that the rider rings."""
    notes: Annotated[Label | None, Field(max_length=2000), AfterValidator(_unless_blank)] = None
    """What else the rider must know, such as a door code."""

    def given(self) -> Fields:
        """The fields that have a value."""
        return self.model_dump(mode="json", exclude_none=True)


class NewCustomer(Entry):
    """A customer, under the label that the carrier's demands give as `customer`."""

    windows: Annotated[list[DailyWindow], Field(max_length=100)] | None = None  # type: ignore[assignment]
    """When service may start, on any day."""


class NewDemand(Entry):
    """A demand as in a problem file, with local times. The directory fills in what it omits."""

    customer: Annotated[ShortLabel, Printable] | None = None
    """The carrier's label for the customer, by which the directory and keys know them."""
    reference: ShortLabel | None = None
    """A further label of the carrier's own."""
    size: Size | None = None
    """How much it is, by unit, such as `{"kg": 20}`."""
    available_from: LocalTime | None = None
    """When it is ready to be loaded."""
    product: ShortLabel | None = None
    """Its kind of goods, for vehicles that take only some."""
    pieces: Pieces | None = None
    """Into how many equal pieces it can be split."""
    priority: Whole | None = None
    """Where not all can be served, a higher one goes first."""
    parcels: Count | None = None
    """How many things to hand over."""
    kind: Kind | None = None
    """By default a delivery. A pickup goes the other way, from the customer."""


class NewStandingOrder(NewDemand):
    """A demand that repeats on some weekdays."""

    windows: Annotated[list[DailyWindow], Field(max_length=100)] | None = None  # type: ignore[assignment]
    """When service may start, on each of its days."""
    available_from: DailyTime | None = None
    """When it is ready to be loaded, on each of its days."""
    weekdays: list[Weekday] | None = Field(default=None, min_length=1, description="Required.")
    first_day: Date | None = Field(default=None, description="By default, the next open day.")
    last_day: Date | None = None
    """The last day on which it repeats. Left out: it has no end."""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("`last_day` is before `first_day`")
        return self


DemandChange = changes_to(NewDemand, "DemandChange")


class Late(View):
    """What happened to a demand after the cut-off, and what the dispatcher made of it."""

    change: Change
    """What the carrier did."""
    decision: Decision
    """What the dispatcher decided."""
    proposed: Annotated[Fields | None, shown_as(DemandChange | None)] = _if_any()
    """The fields that the change would give the demand."""


class DemandView(View):
    """A stored demand. Its times are ISO 8601 with an offset."""

    id: str
    """The carrier's own id for it."""
    carrier: str | None = _if_any()
    """Whose it is."""
    customer: str | None = _if_any()
    """The carrier's label for the customer."""
    reference: str | None = _if_any()
    """A further label of the carrier's own."""
    location: Annotated[dict[str, int | float] | None, shown_as(Location | None)] = Field(
        default=None, description="Null until its address is placed."
    )
    placing: Placing = Field(
        default="given",
        description="`given` if it came with a location. Otherwise its address is `waiting` for"
        " the geocoder, `placed`, or `unsure` and left to a person.",
    )
    name: str | None = _if_any()
    """Whom the rider asks for."""
    address: str | None = _if_any()
    """Where, on one line."""
    phone: str | None = _if_any()
    """The number that the rider rings."""
    notes: str | None = _if_any()
    """What else the rider must know."""
    parcels: int | None = _if_any()
    """How many things to hand over."""
    kind: Kind = "delivery"
    """Whether it goes to the customer, or comes from there."""
    size: dict[str, float] = {}
    """How much it is, by unit."""
    zone: str | None = _if_any()
    """The zone where the freight enters."""
    available_from: str | None = _if_any()
    """When it is ready to be loaded."""
    windows: Annotated[list[dict[str, str]] | None, shown_as(list[LocalWindow] | None)] = _if_any()
    """When service may start."""
    service_s: float = 0
    """How long the stop takes."""
    product: str | None = _if_any()
    """Its kind of goods."""
    satellites: list[str] | None = _if_any()
    """The satellites that it may pass through."""
    pieces: int = 1
    """Into how many equal pieces it can be split."""
    priority: int = 0
    """Where not all can be served, a higher one goes first."""
    standing: bool | None = _if_any()
    """True for a standing order's copy that nobody has changed."""
    carried_from: date | None = _if_any()
    """The day that left it unserved."""
    carried_to: date | None = _if_any()
    """The later day that it was moved to."""
    late: Late | None = _if_any()
    """What happened to it after the cut-off."""


class Fault(View):
    """One thing wrong with a batch, and where it is."""

    detail: str = Field(description="The place and the cause, as one sentence.")
    cause: str
    """What is wrong, without the place."""
    item: int | None = _if_any()
    """The item's position in a JSON list."""
    id: str | None = _if_any()
    """The id of the demand or customer."""
    field: str | None = _if_any()
    """The field that is at fault."""
    row: int | None = _if_any()
    """The row of a file, as a spreadsheet numbers it."""
    column: str | None = _if_any()
    """The column's header."""
    cell: str | None = _if_any()
    """The cell, such as `C7`."""
    value: str | None = _if_any()
    """What the cell holds."""


class Receipt(View):
    """What a batch did, or in a dry run what it would do."""

    dry_run: bool = False
    """Whether this was a trial, which stored nothing."""
    created: int = 0
    """How many are new."""
    changed: int = 0
    """How many replaced one that differed."""
    unchanged: int = 0
    """How many were there already, just so."""
    withdrawn: int = 0
    """How many were taken out."""
    late: int = Field(default=0, description="How many of these wait for the dispatcher.")
    notes: list[str] = Field(default=[], description="What was skipped or assumed.")
    errors: list[Fault] = Field(default=[], description="Only a dry run succeeds with any.")
    demands: list[DemandView] = Field(default=[], description="In a dry run, the good ones.")


class CarrierCount(BaseModel):
    """What one carrier has for a day."""

    carrier: str | None
    demands: int
    late: int = Field(description="How many wait for the dispatcher.")
    last_sent_at: datetime | None

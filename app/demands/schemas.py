"""What the API reads and writes about demands, standing orders and customers."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, Field, StringConstraints, model_validator

from app.addresses.book import Placing
from app.core.dependencies import Date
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

    id: ShortId
    carrier: CarrierId | None = None
    location: Location | None = None
    windows: Annotated[list[LocalWindow], Field(max_length=100)] | None = None
    service_s: Amount | None = None
    zone: Text | None = None
    satellites: list[Text] | None = None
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


class NewDemand(Entry):
    """A demand as in a problem file, with local times. The directory fills in what it omits."""

    customer: ShortLabel | None = None
    reference: ShortLabel | None = None
    size: Size | None = None
    available_from: LocalTime | None = None
    product: ShortLabel | None = None
    pieces: Pieces | None = None
    priority: Whole | None = None
    parcels: Count | None = None
    """How many things to hand over."""
    kind: Kind | None = None
    """By default a delivery. A pickup goes the other way, from the customer."""


class NewStandingOrder(NewDemand):
    """A demand that repeats on some weekdays."""

    windows: Annotated[list[DailyWindow], Field(max_length=100)] | None = None  # type: ignore[assignment]
    available_from: DailyTime | None = None
    weekdays: list[Weekday] | None = Field(default=None, min_length=1, description="Required.")
    first_day: Date | None = Field(default=None, description="By default, the next open day.")
    last_day: Date | None = None

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("`last_day` is before `first_day`")
        return self


class Late(BaseModel):
    """What happened to a demand after the cut-off, and what the dispatcher made of it."""

    change: Change
    decision: Decision
    proposed: Fields | None = _if_any()


class DemandView(BaseModel):
    """A stored demand. Its times are ISO 8601 with an offset."""

    id: str
    carrier: str | None = _if_any()
    customer: str | None = _if_any()
    reference: str | None = _if_any()
    location: dict[str, int | float] | None = Field(
        default=None, description="Null until its address is placed."
    )
    placing: Placing = Field(
        default="given",
        description="`given` if it came with a location. Otherwise its address is `waiting` for"
        " the geocoder, `placed`, or `unsure` and left to a person.",
    )
    name: str | None = _if_any()
    address: str | None = _if_any()
    phone: str | None = _if_any()
    notes: str | None = _if_any()
    parcels: int | None = _if_any()
    kind: Kind = "delivery"
    size: dict[str, float] = {}
    zone: str | None = _if_any()
    available_from: str | None = _if_any()
    windows: list[dict[str, str]] | None = _if_any()
    service_s: float = 0
    product: str | None = _if_any()
    satellites: list[str] | None = _if_any()
    pieces: int = 1
    priority: int = 0
    standing: bool | None = _if_any()
    carried_from: date | None = _if_any()
    carried_to: date | None = _if_any()
    late: Late | None = _if_any()


class Fault(BaseModel):
    """One thing wrong with a batch, and where it is."""

    detail: str = Field(description="The place and the cause, as one sentence.")
    cause: str
    item: int | None = _if_any()
    id: str | None = _if_any()
    field: str | None = _if_any()
    row: int | None = _if_any()
    column: str | None = _if_any()
    cell: str | None = _if_any()
    value: str | None = _if_any()


class TableRow(BaseModel):
    """A row of a file, numbered as a spreadsheet shows it."""

    row: int
    cells: list[str]


class Table(BaseModel):
    """What was found in a file."""

    headers: list[str]
    rows: list[TableRow]


class Receipt(BaseModel):
    """What a batch did, or in a dry run what it would do."""

    dry_run: bool = False
    created: int = 0
    changed: int = 0
    unchanged: int = 0
    withdrawn: int = 0
    late: int = Field(default=0, description="How many of these wait for the dispatcher.")
    notes: list[str] = Field(default=[], description="What was skipped or assumed.")
    errors: list[Fault] = Field(default=[], description="Only a dry run succeeds with any.")
    demands: list[DemandView] = Field(default=[], description="In a dry run, the good ones.")
    table: Table | None = Field(default=None, exclude=True)


class CarrierCount(BaseModel):
    """What one carrier has for a day."""

    carrier: str | None
    demands: int
    late: int = Field(description="How many wait for the dispatcher.")
    last_sent_at: datetime | None

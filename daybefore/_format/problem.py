"""The problem file: one day's network, fleets and demands."""

import datetime
import zoneinfo
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from daybefore._format.profiles import Profile
from daybefore._format.values import (
    Amount,
    Count,
    Id,
    Label,
    Location,
    Number,
    Pieces,
    Positive,
    Record,
    Share,
    Size,
    Text,
    Time,
    Version,
    Whole,
    Window,
    clock,
    is_absent,
    require_forwards,
)


def _known_timezone(name: str) -> str:
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'{name[:60]!r} is not a time zone such as "Europe/Rome"') from None
    return name


def _two_products(pair: tuple[str, str]) -> tuple[str, str]:
    if pair[0] == pair[1]:
        raise ValueError(f"must name two products, but names {pair[0]!r} twice")
    return pair


DemandKind = Literal["delivery", "pickup"]
Spread = Annotated[Number, Field(ge=0, le=10)]
Timezone = Annotated[str, AfterValidator(_known_timezone)]
ProductPair = Annotated[tuple[Text, Text], AfterValidator(_two_products)]


class Zone(Record):
    """Where freight enters the system."""

    id: Id
    """Unique among the zones, satellites and depots."""
    location: Location
    """Where it is."""
    open: list[Window] | None = None
    """When vehicles may load, or arrive to unload. Left out: the whole horizon."""
    direct: bool = False
    """Whether freighters may load and unload here too."""


class Opening(Window):
    """One window of a satellite's calendar, which may have bays of its own."""

    truck_bays: Count | None = None
    """Replaces the satellite's `truck_bays` in this window."""
    freighter_bays: Count | None = None
    """Replaces the satellite's `freighter_bays` in this window."""


class Satellite(Record):
    """Where trucks hand freight to freighters."""

    id: Id
    """Unique among the zones, satellites and depots."""
    location: Location
    """Where it is."""
    open: list[Opening] | None = None
    """Its calendar: windows that may touch, but not overlap. Left out: the whole horizon."""
    truck_bays: Count | None = None
    """How many trucks may be there at once."""
    freighter_bays: Count | None = None
    """How many freighters may be there at once."""
    max_stay_s: Amount | None = None
    """A truck's longest stay, from arrival to departure."""
    max_wait_s: Amount | None = None
    """A freighter's longest stay, on top of its loading time."""
    storage_s: Amount = 0
    """How long freight may lie there. At 0 it is a cross-dock, and above 0 a buffer."""
    sorting_s: Amount = 0
    """The time from a truck's start until its freight can be loaded."""

    @field_validator("open")
    @classmethod
    def _has_no_overlap(cls, calendar: list[Opening] | None) -> list[Opening] | None:
        in_order = sorted(calendar or [], key=lambda window: (window.start, window.end))
        for earlier, later in pairwise(in_order):
            if later.start < earlier.end:
                raise ValueError(
                    f"the window from {clock(later.start)} overlaps the one until "
                    f"{clock(earlier.end)}; windows may touch, but not overlap"
                )
        return calendar


class Depot(Record):
    """Where freighters start, wait and end."""

    id: Id
    """Unique among the zones, satellites and depots."""
    location: Location
    """Where it is."""
    capacity: Count | None = None
    """How many freighters may start here, and how many may end here."""
    fleet: dict[str, Count] | None = None
    """How many of each freighter type may start here. A type that it leaves out has none."""


class Nuisance(Window):
    """A further price for each km driven inside a window."""

    per_km: Amount = 0
    """Charged on top for each km driven inside the window."""


class Overtime(Record):
    """A further price for the part of a vehicle's day beyond some length."""

    after_s: Amount = 0
    """The length of a day with no overtime."""
    per_hour: Amount = 0
    """Charged on top for each hour beyond that."""


class Cost(Record):
    """What a vehicle of one type costs."""

    fixed: Amount = 0
    """For using the vehicle at all."""
    per_trip: Amount = 0
    """For each trip."""
    per_km: Amount = 0
    """For each km."""
    per_hour: Amount = 0
    """For each hour of its day, with waiting and breaks."""
    nuisance: list[Nuisance] = []
    """Further prices for driving at certain hours."""
    overtime: Overtime | None = Field(default=None, exclude_if=is_absent)
    """A further price for a long day."""


class BreakRule(Record):
    """A break that starts inside a window, or one that comes round after so much of the day."""

    start: Time | None = Field(default=None, alias="from", exclude_if=is_absent)
    """The earliest start of the break."""
    end: Time | None = Field(default=None, alias="to", exclude_if=is_absent)
    """Its latest start. It is due where a vehicle's day runs past this time."""
    every_s: Positive | None = Field(default=None, exclude_if=is_absent)
    """The longest stretch of a vehicle's day with no such break."""
    duration_s: Positive
    """The least length of the break."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        given = (self.start is not None, self.end is not None, self.every_s is not None)
        if given not in ((True, True, False), (False, False, True)):
            raise ValueError("needs either `from` and `to`, or `every_s`, and not both")
        return self

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.start is not None and self.end is not None:
            require_forwards(self.start, self.end)
        return self


class VehicleType(Record):
    """What trucks and freighters have in common."""

    id: Id
    """Unique among the types of both fleets."""
    profile: str
    """The name of the profile by which it travels."""
    capacity: Size = {}
    """The most that it has aboard, by unit. A unit that is left out is not limited."""
    count: Count | None = None
    """How many there are."""
    products: list[Text] | None = None
    """The products that it may carry. Left out: all."""
    zones: list[str] | None = None
    """The zones where it may stop. Left out: all."""
    satellites: list[str] | None = None
    """The satellites where it may stop. Left out: all."""
    load_s: Amount = 0
    """The time to load for one trip."""
    max_trips: Count | None = None
    """How many trips one vehicle may make."""
    shift: Window | None = None
    """The window that holds a vehicle's day."""
    max_duration_s: Amount | None = None
    """The greatest length of a vehicle's day."""
    range_m: Amount | None = None
    """The greatest distance of a vehicle's day."""
    ends_at: Literal["start", "any", "balanced"] = "start"
    """Where it began, at any allowed place, or so that each place gets back as many as left it."""
    cost: Cost = Field(default_factory=Cost)
    """Its prices."""
    co2_g_per_km: Amount = 0
    """Its emissions, for reports only."""
    breaks: list[BreakRule] = Field(default=[], exclude_if=is_absent)
    """The breaks that each vehicle of this type must take."""


class TruckType(VehicleType):
    """A vehicle of the first tier, from zones to satellites."""

    unload_s: Amount = 0
    """The least time at each satellite stop."""
    max_stops: Count | None = None
    """How many satellite stops one trip may have."""
    min_load: Share = 0
    """The share of the capacity that a loading at a zone must fill, in at least one unit."""


class FreighterType(VehicleType):
    """A vehicle of the second tier, from satellites and direct zones to customers."""

    depots: list[str] | None = None
    """The depots where it may start, wait and end. Left out: all."""
    parking_s: Amount = 0
    """The time before service at a customer, unless the stop before has an equal location."""
    max_linger_s: Amount | None = None
    """Its longest stay at a customer after service, breaks aside."""


class RosterEntry(Record):
    """One real vehicle or rider."""

    id: Id
    """The id that this vehicle has in a plan."""
    type: str
    """The id of its truck type or freighter type."""
    shift: Window | None = None
    """Its own hours, which hold as well as its type's."""
    home: str | None = None
    """Where it starts: a zone for a truck, and a depot for a freighter."""


class Demand(Record):
    """Freight for one customer, or from one."""

    id: Id
    """Unique among the demands."""
    kind: DemandKind = Field(default="delivery", exclude_if=lambda kind: kind == "delivery")
    """A delivery goes from a zone to the customer, and a pickup from the customer to a zone."""
    location: Location
    """Where the customer is."""
    size: Size = {}
    """How much freight it is, by unit."""
    carrier: Label | None = None
    """A label: whose freight it is."""
    customer: Label | None = None
    """A label: who receives it, or hands it over."""
    reference: Label | None = None
    """A label: the carrier's own id for it."""
    zone: str | None = None
    """The zone where a delivery lies, or to which a pickup goes. Left out: any."""
    available_from: Time | None = None
    """When a delivery can first be loaded. A pickup has none."""
    windows: list[Window] | None = None
    """Service starts inside one of these. Left out: the whole horizon."""
    service_s: Amount = 0
    """The length of service at the customer."""
    product: Text | None = None
    """What kind of freight it is. With none, any vehicle may carry it."""
    satellites: list[str] | None = None
    """The satellites that it may pass through. Left out: all."""
    pieces: Pieces = 1
    """How many equal pieces a delivery may be split into."""
    priority: Whole = 0
    """Where not all can be served, higher ones come first."""

    @property
    def is_pickup(self) -> bool:
        """Whether it travels from the customer to a zone."""
        return self.kind == "pickup"


class Delays(Record):
    """How much times vary from day to day. Each is a standard deviation over a mean."""

    drive: Spread = 0.2
    """The spread of each drive."""
    work: Spread = 0.5
    """The spread of each parking, service, loading and unloading."""
    pace: Spread = 0.08
    """The spread of one vehicle's pace over a whole day."""


class Problem(Record):
    """One day to plan. `read_problem` also checks that its records agree with each other."""

    version: Version
    """The version of the format: 1."""
    name: Label | None = None
    """A label."""
    date: datetime.date | None = None
    """The day, for showing times only."""
    timezone: Timezone | None = None
    """A name such as `Europe/Rome`, for showing times only."""
    horizon: Window
    """The window that holds every vehicle's day."""
    profiles: dict[Text, Profile]
    """Ways to travel, by name."""
    zones: list[Zone] = []
    """Where freight enters."""
    satellites: list[Satellite] = []
    """Where trucks meet freighters."""
    depots: list[Depot] = []
    """Where freighters start, wait and end."""
    truck_types: list[TruckType] = []
    """The first tier's fleet."""
    freighter_types: list[FreighterType] = []
    """The second tier's fleet."""
    demands: list[Demand] = []
    """The deliveries and pickups."""
    incompatible: list[ProductPair] = []
    """Pairs of products that never share a trip."""
    split: Literal["none", "last_leg", "any"] = "none"
    """Whether a delivery may travel in parts: never, on its last leg, or all the way."""
    roster: list[RosterEntry] = Field(default=[], exclude_if=is_absent)
    """Real vehicles or riders. A type that it names has only those."""
    delays: Delays | None = Field(default=None, exclude_if=is_absent)
    """How much times vary when a plan is replayed. Left out: the usual spreads."""
    on_time: Share | None = Field(default=None, exclude_if=is_absent)
    """The share of customer stops, such as 0.98, that should start in their window under delays."""

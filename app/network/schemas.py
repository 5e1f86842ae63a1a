"""The network as a dispatcher types it: a problem file with local times, calendars and no demands.

Each model extends its counterpart in the problem file, and keeps its times as they were typed.
"""

import datetime
from typing import Annotated, Any, Final, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, field_validator, model_validator

from app.core.dependencies import Date
from app.network.currencies import Currency, local_currency
from app.network.examples import NETWORK
from app.network.service_area import Area, ServiceArea
from app.network.typed_times import DailyTime, DailyWindow, Weekday, weekday_of
from app.streets.server import StreetServer
from daybefore._for_service import formats
from daybefore._for_service.formats import (
    Amount,
    Count,
    Id,
    Matrix,
    Ratio,
    Record,
    Share,
    Text,
    Version,
    problem,
)

ShortId = Annotated[Id, Field(max_length=200)]
Kind = Literal[
    "profiles", "zones", "satellites", "depots", "truck_types", "freighter_types", "roster"
]
OFF: Final = "off"


class Congestion(formats.Congestion):
    """The pace of a profile from one time until the next entry."""

    start: DailyTime = Field(alias="from")  # type: ignore[assignment]


class Profile(Record):
    """How a vehicle travels: at a speed, by matrices, or on the streets of an OSRM server."""

    speed_kmh: Ratio | None = None
    """The speed along the straight line."""
    detour: Ratio = 1
    """Multiplies the length of the straight line."""
    durations_s: Matrix | None = None
    """Driving times from row to column, by each location's `index`. Null means no way."""
    distances_m: Matrix | None = None
    """Distances, laid out as `durations_s` is."""
    congestion: list[Congestion] = []
    """Changes of pace through the day, in time order."""
    osrm: StreetServer | None = None
    """The server that gives times and distances on the streets."""

    @model_validator(mode="after")
    def _has_one_source_of_times(self) -> Self:
        if self.osrm is None:
            return self
        if any(matrix is not None for matrix in self.matrices()):
            raise ValueError("a profile with `osrm` has no matrices of its own")
        if self.osrm.allow_estimates and self.speed_kmh is None:
            raise ValueError("`osrm.allow_estimates` needs `speed_kmh` to estimate with")
        return self

    def matrices(self) -> list[Matrix | None]:
        """Every place where the profile may hold a matrix."""
        by_time = [entry.durations_s for entry in self.congestion]
        return [self.durations_s, self.distances_m, *by_time]


class NamedProfile(Profile):
    """A profile on its own routes, where its name is its `id`."""

    id: ShortId
    """The name by which vehicle types use it."""


class Zone(problem.Zone):
    """Where freight enters. A date's hours replace its weekday's, and those replace `open`."""

    id: ShortId
    """Unique among the zones, satellites and depots."""
    open: list[DailyWindow] | None = None  # type: ignore[assignment]
    """Its usual hours. Left out: the whole horizon."""
    open_by_weekday: dict[Weekday, list[DailyWindow]] = {}
    """Other hours for some weekdays. An empty list means closed."""
    open_by_date: dict[Date, list[DailyWindow]] = {}
    """Other hours for some dates."""


class Opening(DailyWindow):
    """One window of a satellite's calendar, which may have bays of its own."""

    truck_bays: Count | None = None
    """Replaces the satellite's `truck_bays` in this window."""
    freighter_bays: Count | None = None
    """Replaces the satellite's `freighter_bays` in this window."""


class Satellite(problem.Satellite):
    """Where trucks meet freighters. Its calendar works as a zone's does."""

    id: ShortId
    """Unique among the zones, satellites and depots."""
    open: list[Opening] | None = None  # type: ignore[assignment]
    """Its usual hours, which may not overlap. Left out: the whole horizon."""
    open_by_weekday: dict[Weekday, list[Opening]] = {}
    """Other hours for some weekdays. An empty list means closed."""
    open_by_date: dict[Date, list[Opening]] = {}
    """Other hours for some dates."""

    @field_validator("open")
    @classmethod
    def _has_no_overlap(cls, calendar: Any) -> Any:
        """Typed times cannot be compared yet. The rule holds once they are placed on a day."""
        return calendar


class Depot(problem.Depot):
    """Where freighters start, wait and end."""

    id: ShortId
    """Unique among the zones, satellites and depots."""


class Nuisance(DailyWindow):
    """A further price for each km driven inside a window."""

    per_km: Amount = 0
    """Charged on top for each km driven inside the window."""


class Cost(problem.Cost):
    """What a vehicle of one type costs."""

    nuisance: list[Nuisance] = []  # type: ignore[assignment]
    """Further prices for driving at certain hours."""


class BreakRule(problem.BreakRule):
    """A break that starts inside a window of local times, or comes round after so much work."""

    start: DailyTime | None = Field(default=None, alias="from")  # type: ignore[assignment]
    """The earliest start of the break."""
    end: DailyTime | None = Field(default=None, alias="to")  # type: ignore[assignment]
    """Its latest start. It is due where a vehicle's day runs past this time."""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        """Typed times cannot be compared yet. The rule holds once they are placed on a day."""
        return self


class _Fleet(Record):
    id: ShortId
    """Unique among the types of both fleets."""
    shift: DailyWindow | None = None
    """The window that holds each vehicle's day. Left out: the horizon."""
    cost: Cost = Field(default_factory=Cost)
    """What one vehicle costs."""
    count_by_weekday: dict[Weekday, Count] = {}
    """How many there are on some weekdays."""
    count_by_date: dict[Date, Count] = {}
    """How many there are on some dates."""
    breaks: list[BreakRule] = []
    """The breaks that each vehicle of this type must take."""


class TruckType(_Fleet, problem.TruckType):
    """A type of truck. A date's count replaces its weekday's, and that replaces `count`."""


class FreighterType(_Fleet, problem.FreighterType):
    """A type of freighter. A date's count replaces its weekday's, and that replaces `count`."""


def _hours_or_off(value: object) -> object:
    """Reads each form by itself, since a union would report the faults of both."""
    if isinstance(value, dict | DailyWindow):
        return DailyWindow.model_validate(value)
    if value != OFF:
        raise ValueError('must be a window, with `from` and `to`, or "off"')
    return value


Shift = Annotated[DailyWindow | Literal["off"], BeforeValidator(_hours_or_off)]


class RosterEntry(problem.RosterEntry):
    """A named rider or truck. A date's hours replace its weekday's, and those replace `shift`."""

    id: ShortId
    """The name, which plans, sheets and schedules show."""
    shift: Shift | None = None  # type: ignore[assignment]
    """The usual hours, or "off". Left out: those of the type."""
    shift_by_weekday: dict[Weekday, Shift] = {}
    """The hours, or "off", on the weekdays that differ."""
    shift_by_date: dict[Date, Shift] = {}
    """The hours, or "off", on the dates that differ."""

    def shift_on(self, day: datetime.date) -> Shift | None:
        """The hours on one day, or "off". With None, only the type's hours hold."""
        return self.shift_by_date.get(day, self.shift_by_weekday.get(weekday_of(day), self.shift))


class Network(Record):
    """All that a day's problem needs besides its demands."""

    model_config = ConfigDict(json_schema_extra={"examples": [NETWORK]})

    version: Version
    """The version of the format: 1."""
    name: Text | None = None
    """A label."""
    date: Date | None = Field(default=None, exclude=True, description="Ignored: runs set it.")
    timezone: problem.Timezone = Field(description="An IANA name, such as `Europe/Rome`.")
    currency: Currency | None = None
    """What costs are in, such as `EUR`. Left out: the currency of the time zone's country."""
    horizon: DailyWindow
    """The hours that hold every vehicle's day."""
    service_area: Area | None = None
    """Where demands may lie."""
    profiles: dict[ShortId, Profile]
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
    roster: list[RosterEntry] = Field(default=[], exclude_if=lambda roster: not roster)
    """Named riders and trucks. A type that it names has only those who work on the day."""
    incompatible: list[problem.ProductPair] = []
    """Pairs of products that never share a trip."""
    split: Literal["none", "last_leg", "any"] = "none"
    """Whether a delivery may travel in parts: never, on its last leg, or all the way."""
    on_time: Share | None = Field(default=None, exclude_if=lambda share: share is None)
    """The share of customer stops, such as 0.98, that should be on time under delays."""
    delays: problem.Delays | None = Field(default=None, exclude_if=lambda delays: delays is None)
    """How much times vary from day to day. Left out: the usual spreads."""
    service_factor: Ratio = Field(default=1, ge=0.01, le=100, exclude_if=lambda times: times == 1)
    """Multiplies each demand's `service_s` in a run's problem."""

    def document(self, only: Kind | None = None) -> dict[str, Any]:
        """The network or one section of it as JSON, with only the fields that were given."""
        include: set[str] | None = {only} if only else None
        return self.model_dump(mode="json", include=include, exclude_unset=True, exclude_none=True)

    def shown_currency(self) -> str | None:
        """The currency that pages write beside costs."""
        return self.currency or local_currency(self.timezone)

    def vehicle_types(self) -> list[TruckType | FreighterType]:
        """The types of both fleets."""
        return [*self.truck_types, *self.freighter_types]

    def units(self) -> list[str]:
        """The units in which sizes can be given."""
        return list(dict.fromkeys(unit for each in self.vehicle_types() for unit in each.capacity))

    def products(self) -> list[str]:
        """The products that the network names."""
        listed = [each.products or () for each in self.vehicle_types()]
        return sorted({name for names in [*listed, *self.incompatible] for name in names})

    def has_matrices(self) -> bool:
        """Whether a location's `index` is a row of any matrix."""
        return any(any(profile.matrices()) for profile in self.profiles.values())

    def places(self) -> list[Zone | Satellite | Depot]:
        """The zones, satellites and depots."""
        return [*self.zones, *self.satellites, *self.depots]

    def area(self) -> ServiceArea:
        """Where demands may lie."""
        return ServiceArea(self.service_area, (place.location for place in self.places()))

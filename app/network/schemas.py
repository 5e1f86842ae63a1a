"""The network as a dispatcher types it: a problem file with local times, calendars and no demands.

Each model extends its counterpart in the problem file, and keeps its times as they were typed.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from app.core.dependencies import Date
from app.network.currencies import Currency, local_currency
from app.network.examples import NETWORK
from app.network.service_area import Area, ServiceArea
from app.network.typed_times import DailyTime, DailyWindow, Weekday
from app.streets.server import StreetServer
from daybefore._for_service.formats import Amount, Count, Id, Ratio, Record, Text, Version, problem

ShortId = Annotated[Id, Field(max_length=200)]
Kind = Literal["profiles", "zones", "satellites", "depots", "truck_types", "freighter_types"]


class Congestion(problem.Congestion):
    """The pace of a profile from one time until the next entry."""

    start: DailyTime = Field(alias="from")  # type: ignore[assignment]


class Profile(Record):
    """How a vehicle travels: at a speed, by matrices, or on the streets of an OSRM server."""

    speed_kmh: Ratio | None = None
    detour: Ratio = 1
    durations_s: problem.Matrix | None = None
    distances_m: problem.Matrix | None = None
    congestion: list[Congestion] = []
    osrm: StreetServer | None = None

    @model_validator(mode="after")
    def _has_one_source_of_times(self) -> Self:
        if self.osrm is None:
            return self
        if any(matrix is not None for matrix in self.matrices()):
            raise ValueError("a profile with `osrm` has no matrices of its own")
        if self.osrm.allow_estimates and self.speed_kmh is None:
            raise ValueError("`osrm.allow_estimates` needs `speed_kmh` to estimate with")
        return self

    def matrices(self) -> list[problem.Matrix | None]:
        """Every place where the profile may hold a matrix."""
        by_time = [entry.durations_s for entry in self.congestion]
        return [self.durations_s, self.distances_m, *by_time]


class NamedProfile(Profile):
    """A profile on its own routes, where its name is its `id`."""

    id: ShortId


class Zone(problem.Zone):
    """Where freight enters. A date's hours replace its weekday's, and those replace `open`."""

    id: ShortId
    open: list[DailyWindow] | None = None  # type: ignore[assignment]
    open_by_weekday: dict[Weekday, list[DailyWindow]] = {}
    open_by_date: dict[Date, list[DailyWindow]] = {}


class Opening(DailyWindow):
    """One window of a satellite's calendar, which may have bays of its own."""

    truck_bays: Count | None = None
    freighter_bays: Count | None = None


class Satellite(problem.Satellite):
    """Where trucks meet freighters. Its calendar works as a zone's does."""

    id: ShortId
    open: list[Opening] | None = None  # type: ignore[assignment]
    open_by_weekday: dict[Weekday, list[Opening]] = {}
    open_by_date: dict[Date, list[Opening]] = {}

    @field_validator("open")
    @classmethod
    def _has_no_overlap(cls, calendar: Any) -> Any:
        """Typed times cannot be compared yet. The rule holds once they are placed on a day."""
        return calendar


class Depot(problem.Depot):
    """Where freighters start, wait and end."""

    id: ShortId


class Nuisance(DailyWindow):
    """A further price for each km driven inside a window."""

    per_km: Amount = 0


class Cost(problem.Cost):
    """What a vehicle of one type costs."""

    nuisance: list[Nuisance] = []  # type: ignore[assignment]


class _Fleet(Record):
    id: ShortId
    shift: DailyWindow | None = None
    cost: Cost = Field(default_factory=Cost)
    count_by_weekday: dict[Weekday, Count] = {}
    count_by_date: dict[Date, Count] = {}


class TruckType(_Fleet, problem.TruckType):
    """A type of truck. A date's count replaces its weekday's, and that replaces `count`."""


class FreighterType(_Fleet, problem.FreighterType):
    """A type of freighter. A date's count replaces its weekday's, and that replaces `count`."""


class Network(Record):
    """All that a day's problem needs besides its demands."""

    model_config = ConfigDict(json_schema_extra={"examples": [NETWORK]})

    version: Version
    name: Text | None = None
    date: Date | None = Field(default=None, exclude=True, description="Ignored: runs set it.")
    timezone: problem.Timezone = Field(description="An IANA name, such as `Europe/Rome`.")
    currency: Currency | None = None
    """What costs are in, such as `EUR`. Left out: the currency of the time zone's country."""
    horizon: DailyWindow
    service_area: Area | None = None
    profiles: dict[ShortId, Profile]
    zones: list[Zone] = []
    satellites: list[Satellite] = []
    depots: list[Depot] = []
    truck_types: list[TruckType] = []
    freighter_types: list[FreighterType] = []
    incompatible: list[problem.ProductPair] = []
    split: Literal["none", "last_leg", "any"] = "none"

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

"""The problem file: one day's network, fleets and demands."""

import datetime
from typing import Literal

from pydantic import Field

from daybefore._format.values import Amount, Count, Id, Location, Record, Size, Time, Window

Matrix = list[list[Amount | None]]


class Congestion(Record):
    """The pace of a profile from one time until the next entry."""

    start: Time = Field(alias="from")
    factor: float | None = Field(default=None, gt=0)
    durations_s: Matrix | None = None


class Profile(Record):
    """How a vehicle travels: at a speed along the straight line, or by matrices."""

    speed_kmh: float | None = Field(default=None, gt=0)
    detour: float = Field(default=1, gt=0)
    durations_s: Matrix | None = None
    distances_m: Matrix | None = None
    congestion: list[Congestion] = []


class Zone(Record):
    """Where freight enters the system."""

    id: Id
    location: Location
    open: list[Window] | None = None
    direct: bool = False


class Opening(Window):
    """One window of a satellite's calendar, which may have bays of its own."""

    truck_bays: Count | None = None
    freighter_bays: Count | None = None


class Satellite(Record):
    """Where trucks hand freight to freighters."""

    id: Id
    location: Location
    open: list[Opening] | None = None
    truck_bays: Count | None = None
    freighter_bays: Count | None = None
    max_stay_s: Amount | None = None
    max_wait_s: Amount | None = None
    storage_s: Amount = 0
    sorting_s: Amount = 0


class Depot(Record):
    """Where freighters start, wait and end."""

    id: Id
    location: Location
    capacity: Count | None = None
    fleet: dict[str, Count] | None = None


class Nuisance(Window):
    """A further price for each km driven inside a window."""

    per_km: Amount = 0


class Cost(Record):
    """What a vehicle of one type costs."""

    fixed: Amount = 0
    per_trip: Amount = 0
    per_km: Amount = 0
    per_hour: Amount = 0
    nuisance: list[Nuisance] = []


class VehicleType(Record):
    """What trucks and freighters have in common."""

    id: Id
    profile: str
    capacity: Size = {}
    count: Count | None = None
    products: list[str] | None = None
    zones: list[str] | None = None
    satellites: list[str] | None = None
    load_s: Amount = 0
    max_trips: Count | None = None
    shift: Window | None = None
    max_duration_s: Amount | None = None
    range_m: Amount | None = None
    ends_at: Literal["start", "any", "balanced"] = "start"
    cost: Cost = Field(default_factory=Cost)
    co2_g_per_km: Amount = 0


class TruckType(VehicleType):
    """A vehicle of the first tier, from zones to satellites."""

    unload_s: Amount = 0
    max_stops: Count | None = None
    min_load: float = Field(default=0, ge=0, le=1)


class FreighterType(VehicleType):
    """A vehicle of the second tier, from satellites and direct zones to customers."""

    depots: list[str] | None = None
    parking_s: Amount = 0
    max_linger_s: Amount | None = None


class Demand(Record):
    """Freight for one customer."""

    id: Id
    location: Location
    size: Size = {}
    carrier: str | None = None
    customer: str | None = None
    reference: str | None = None
    zone: str | None = None
    available_from: Time | None = None
    windows: list[Window] | None = None
    service_s: Amount = 0
    product: str | None = None
    satellites: list[str] | None = None
    pieces: int = Field(default=1, ge=1)
    priority: int = 0


class Problem(Record):
    """One day to plan."""

    version: Literal[1]
    name: str | None = None
    date: datetime.date | None = None
    timezone: str | None = None
    horizon: Window
    profiles: dict[str, Profile]
    zones: list[Zone] = []
    satellites: list[Satellite] = []
    depots: list[Depot] = []
    truck_types: list[TruckType] = []
    freighter_types: list[FreighterType] = []
    demands: list[Demand] = []
    incompatible: list[tuple[str, str]] = []
    split: Literal["none", "last_leg", "any"] = "none"

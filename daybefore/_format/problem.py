"""The problem file: one day's network, fleets and demands."""

import datetime
import zoneinfo
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from daybefore._format.values import (
    Amount,
    Count,
    Id,
    Label,
    Location,
    Number,
    Pieces,
    Ratio,
    Record,
    Size,
    Text,
    Time,
    Version,
    Whole,
    Window,
    clock,
)


def _square(rows: list[list[float | None]]) -> list[list[float | None]]:
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise ValueError(
                f"must be square, but has {len(rows)} rows, and row {index} has {len(row)} entries"
            )
    return rows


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


# A row stops at its first bad cell: a matrix of strings must not yield millions of faults.
Matrix = Annotated[
    list[Annotated[list[Amount | None], Field(fail_fast=True)]], AfterValidator(_square)
]
Timezone = Annotated[str, AfterValidator(_known_timezone)]
ProductPair = Annotated[tuple[Text, Text], AfterValidator(_two_products)]


class Congestion(Record):
    """The pace of a profile from one time until the next entry."""

    start: Time = Field(alias="from")
    factor: Ratio | None = None
    durations_s: Matrix | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.factor is None) == (self.durations_s is None):
            raise ValueError("needs either `factor` or `durations_s`, and not both")
        return self


class Profile(Record):
    """How a vehicle travels: at a speed along the straight line, or by matrices."""

    speed_kmh: Ratio | None = None
    detour: Ratio = 1
    durations_s: Matrix | None = None
    distances_m: Matrix | None = None
    congestion: list[Congestion] = []

    @field_validator("congestion")
    @classmethod
    def _is_in_time_order(cls, entries: list[Congestion]) -> list[Congestion]:
        for earlier, later in pairwise(entries):
            if later.start < earlier.start:
                raise ValueError(
                    f"must be in time order, but {clock(later.start)} "
                    f"follows {clock(earlier.start)}"
                )
        return entries

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if self.speed_kmh is not None:
            if self.durations_s is not None or self.distances_m is not None:
                raise ValueError("has `speed_kmh` as well as a matrix; keep one of the two")
        elif self.durations_s is None or self.distances_m is None:
            raise ValueError("needs `speed_kmh`, or both `durations_s` and `distances_m`")
        elif len(self.durations_s) != len(self.distances_m):
            raise ValueError(
                f"`durations_s` has {len(self.durations_s)} rows, "
                f"but `distances_m` has {len(self.distances_m)}"
            )
        elif self.detour != 1:
            raise ValueError("`detour` applies to `speed_kmh` only, and not to matrices")
        for number, entry in enumerate(self.congestion):
            if entry.durations_s is not None:
                self._require_same_ways(f"`congestion[{number}].durations_s`", entry.durations_s)
        return self

    def _require_same_ways(self, name: str, rows: Matrix) -> None:
        base = self.durations_s
        if base is not None and len(rows) != len(base):
            raise ValueError(f"{name} has {len(rows)} rows, but `durations_s` has {len(base)}")
        for origin, row in enumerate(rows):
            closed = _gaps(row)
            differing = closed ^ _gaps(base[origin]) if base else closed
            if differing and self.distances_m:
                differing -= closed & _gaps(self.distances_m[origin])
            if differing := differing - {origin}:
                raise ValueError(
                    f"{name} must be null exactly where the profile has no way, "
                    f"but differs in row {origin}, column {min(differing)}"
                )


def _gaps(row: list[float | None]) -> set[int]:
    return {column for column, cell in enumerate(row) if cell is None}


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
    products: list[Text] | None = None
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
    min_load: Number = Field(default=0, ge=0, le=1)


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
    carrier: Label | None = None
    customer: Label | None = None
    reference: Label | None = None
    zone: str | None = None
    available_from: Time | None = None
    windows: list[Window] | None = None
    service_s: Amount = 0
    product: Text | None = None
    satellites: list[str] | None = None
    pieces: Pieces = 1
    priority: Whole = 0


class Problem(Record):
    """One day to plan. `read_problem` also checks that its records agree with each other."""

    version: Version
    name: Label | None = None
    date: datetime.date | None = None
    timezone: Timezone | None = None
    horizon: Window
    profiles: dict[Text, Profile]
    zones: list[Zone] = []
    satellites: list[Satellite] = []
    depots: list[Depot] = []
    truck_types: list[TruckType] = []
    freighter_types: list[FreighterType] = []
    demands: list[Demand] = []
    incompatible: list[ProductPair] = []
    split: Literal["none", "last_leg", "any"] = "none"

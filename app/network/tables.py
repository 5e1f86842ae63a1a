"""The network's tables. A column has the name of the field that it holds, and NULL if absent."""

from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.tables import Base


class NetworkRow(Base):
    """What holds for the network as a whole. There is one row at most."""

    __tablename__ = "network"
    __table_args__ = (CheckConstraint("id = 1", name="single"),)

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    revision: Mapped[str]
    """New at every change to any of these tables, so that a process can keep what it has read."""
    name: Mapped[str | None]
    timezone: Mapped[str]
    currency: Mapped[str | None]
    horizon: Mapped[dict[str, Any]]
    service_area: Mapped[dict[str, Any] | None]
    incompatible: Mapped[list[Any] | None]
    split: Mapped[str | None]
    on_time: Mapped[float | None]
    delays: Mapped[dict[str, Any] | None]
    service_factor: Mapped[float | None]


class RecordRow(Base):
    """A record of the network, in the order in which it was listed."""

    __abstract__ = True

    id: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int]


class ProfileRow(RecordRow):
    """A way of travelling."""

    __tablename__ = "profiles"

    speed_kmh: Mapped[float | None]
    detour: Mapped[float | None]
    durations_s: Mapped[list[Any] | None]
    distances_m: Mapped[list[Any] | None]
    congestion: Mapped[list[Any] | None]
    osrm: Mapped[dict[str, Any] | None]


class CalendarRow(Base):
    """A place's hours or a fleet's size on a weekday or a date."""

    __tablename__ = "calendar_entries"

    id: Mapped[int] = mapped_column(primary_key=True)
    zone: Mapped[str | None] = mapped_column(ForeignKey("zones.id", ondelete="CASCADE"))
    satellite: Mapped[str | None] = mapped_column(ForeignKey("satellites.id", ondelete="CASCADE"))
    vehicle_type: Mapped[str | None] = mapped_column(
        ForeignKey("vehicle_types.id", ondelete="CASCADE")
    )
    field: Mapped[str]
    """`open_by_weekday`, `open_by_date`, `count_by_weekday` or `count_by_date`."""
    applies_on: Mapped[str]
    value: Mapped[Any] = mapped_column(JSON)


def _calendar() -> Any:
    return relationship(
        CalendarRow, cascade="all, delete-orphan", lazy="selectin", order_by=CalendarRow.id
    )


class ZoneRow(RecordRow):
    """Where freight enters."""

    __tablename__ = "zones"

    location: Mapped[dict[str, Any]]
    open: Mapped[list[Any] | None]
    direct: Mapped[bool | None]
    calendar: Mapped[list[CalendarRow]] = _calendar()


class SatelliteRow(RecordRow):
    """Where trucks meet freighters."""

    __tablename__ = "satellites"

    location: Mapped[dict[str, Any]]
    open: Mapped[list[Any] | None]
    truck_bays: Mapped[int | None]
    freighter_bays: Mapped[int | None]
    max_stay_s: Mapped[float | None]
    max_wait_s: Mapped[float | None]
    storage_s: Mapped[float | None]
    sorting_s: Mapped[float | None]
    calendar: Mapped[list[CalendarRow]] = _calendar()


class DepotRow(RecordRow):
    """Where freighters start and end."""

    __tablename__ = "depots"

    location: Mapped[dict[str, Any]]
    capacity: Mapped[int | None]
    fleet: Mapped[dict[str, Any] | None]


class VehicleTypeRow(RecordRow):
    """A type of truck or of freighter. The two share a table as they share their ids."""

    __tablename__ = "vehicle_types"

    kind: Mapped[str]
    profile: Mapped[str]
    capacity: Mapped[dict[str, Any] | None]
    count: Mapped[int | None]
    products: Mapped[list[str] | None]
    zones: Mapped[list[str] | None]
    satellites: Mapped[list[str] | None]
    load_s: Mapped[float | None]
    max_trips: Mapped[int | None]
    shift: Mapped[dict[str, Any] | None]
    max_duration_s: Mapped[float | None]
    range_m: Mapped[float | None]
    ends_at: Mapped[str | None]
    cost: Mapped[dict[str, Any] | None]
    co2_g_per_km: Mapped[float | None]
    breaks: Mapped[list[Any] | None]
    unload_s: Mapped[float | None]
    max_stops: Mapped[int | None]
    min_load: Mapped[float | None]
    depots: Mapped[list[str] | None]
    parking_s: Mapped[float | None]
    max_linger_s: Mapped[float | None]
    calendar: Mapped[list[CalendarRow]] = _calendar()


class RosterRow(RecordRow):
    """A named rider or truck."""

    __tablename__ = "roster"

    type: Mapped[str]
    home: Mapped[str | None]
    shift: Mapped[Any] = mapped_column(JSON(none_as_null=True), nullable=True)
    shift_by_weekday: Mapped[dict[str, Any] | None]
    shift_by_date: Mapped[dict[str, Any] | None]


class RiderLink(Base):
    """Shows one rider's published rounds, with no key.

    It has no foreign key, since every change to the network writes the roster's rows anew.
    """

    __tablename__ = "rider_links"

    rider: Mapped[str] = mapped_column(primary_key=True)
    token: Mapped[str] = mapped_column(unique=True)

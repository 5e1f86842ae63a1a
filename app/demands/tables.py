"""Demands, and what carriers keep from day to day. Where there is no carrier, `carrier` is ""."""

from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Index, Text
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base

Change = Literal["sent", "changed", "withdrawn"]
Decision = Literal["pending", "accepted", "declined"]


class DayRow(Base):
    """A day that has been written to. Its standing orders were copied into it at that moment."""

    __tablename__ = "days"

    day: Mapped[date] = mapped_column(primary_key=True)


class PersonalColumns:
    """Personal data, for the rider. None of it enters a problem, a log or a webhook."""

    name: Mapped[str | None]
    address: Mapped[str | None]
    phone: Mapped[str | None]
    notes: Mapped[str | None]


class DemandRow(PersonalColumns, Base):
    """One demand of one day. Times are seconds since midnight, and absent fields are NULL."""

    __tablename__ = "demands"
    __table_args__ = (Index(None, "day", "position"),)

    day: Mapped[date] = mapped_column(ForeignKey("days.day", ondelete="CASCADE"), primary_key=True)
    carrier: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int]
    sent_at: Mapped[datetime]

    customer: Mapped[str | None]
    reference: Mapped[str | None]
    location: Mapped[dict[str, Any] | None]
    """As it was sent. With none, the address book says where `address` is."""
    size: Mapped[dict[str, Any] | None]
    zone: Mapped[str | None]
    available_from: Mapped[float | None]
    windows: Mapped[list[Any] | None]
    service_s: Mapped[float | None]
    product: Mapped[str | None]
    satellites: Mapped[list[str] | None]
    pieces: Mapped[int | None]
    priority: Mapped[int | None]
    parcels: Mapped[int | None]
    kind: Mapped[str | None]

    standing: Mapped[bool]
    """It is a standing order's copy, and nobody has changed it for this day."""
    carried_from: Mapped[date | None]
    carried_to: Mapped[date | None]
    late: Mapped[Change | None] = mapped_column(Text)
    decision: Mapped[Decision | None] = mapped_column(Text)
    proposal: Mapped[dict[str, Any] | None]
    """The fields that a late change would give it."""


class CarriedRow(Base):
    """One of the days that a carried demand has been on, its first included.

    It outlasts the demand's row, since a run that froze the demand can still be published.
    """

    __tablename__ = "carried_demands"
    __table_args__ = (Index(None, "first_day", "carrier", "first_id"),)

    day: Mapped[date] = mapped_column(ForeignKey("days.day", ondelete="CASCADE"), primary_key=True)
    carrier: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    first_day: Mapped[date]
    first_id: Mapped[str]


class StandingOrderRow(Base):
    """A demand that repeats by weekday."""

    __tablename__ = "standing_orders"

    carrier: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    weekdays: Mapped[list[str]]
    first_day: Mapped[date]
    last_day: Mapped[date | None]
    demand: Mapped[dict[str, Any]]
    """Its fields, with the times as typed."""


class CustomerRow(PersonalColumns, Base):
    """An entry of a carrier's directory."""

    __tablename__ = "customers"

    carrier: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    location: Mapped[dict[str, Any] | None]
    windows: Mapped[list[Any] | None]
    service_s: Mapped[float | None]
    zone: Mapped[str | None]
    satellites: Mapped[list[str] | None]

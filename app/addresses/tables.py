"""Each carrier's addresses, and what is kept of the geocoder's work."""

from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import CheckConstraint, Index, Text
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base

State = Literal["waiting", "placed", "unsure"]


class AddressRow(Base):
    """An address that came with no location. All of a carrier's orders to it share this row."""

    __tablename__ = "addresses"
    __table_args__ = (Index(None, "state", "tries", "last_day"),)

    carrier: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    """Of the text, whatever its case and spacing."""
    text: Mapped[str]
    last_day: Mapped[date]
    """The latest day that has needed it. Retention goes by this."""
    state: Mapped[State] = mapped_column(Text, default="waiting")
    location: Mapped[dict[str, Any] | None]
    by_person: Mapped[bool] = mapped_column(default=False)
    doubt: Mapped[str | None]
    """Why it is unsure."""
    candidates: Mapped[list[Any] | None]
    tries: Mapped[int] = mapped_column(default=0)
    """How often it was sent to the back of the queue."""


class ReplyRow(Base):
    """What the geocoder answered to one question."""

    __tablename__ = "geocoder_replies"

    digest: Mapped[str] = mapped_column(primary_key=True)
    day: Mapped[date]
    """The last day of the address that it was asked for."""
    hits: Mapped[list[Any]]


class StreetNameRow(Base):
    """A street name that the geocoder has given. Mistyped names are compared with these."""

    __tablename__ = "street_names"

    name: Mapped[str] = mapped_column(primary_key=True)
    day: Mapped[date]


class GeocoderRow(Base):
    """How things stand with the server. All workers share it, and so share one rate."""

    __tablename__ = "geocoder"
    __table_args__ = (CheckConstraint("id = 1", name="single"),)

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    next_request_at: Mapped[datetime]
    failures: Mapped[int] = mapped_column(default=0)
    """Requests that have failed in a row."""
    trouble: Mapped[str | None]
    """What went wrong with the last one."""

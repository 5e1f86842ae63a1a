"""Publications and their rows. None is ever changed: a day's highest version is in force."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.core import clock
from app.core.tables import Base


class Publication(Base):
    """One version of a day's schedule: which run it shows, and who published it."""

    __tablename__ = "publications"
    __table_args__ = (UniqueConstraint("day", "version"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    day: Mapped[date]
    version: Mapped[int]
    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), index=True)
    timezone: Mapped[str]
    published_by: Mapped[str]
    published_at: Mapped[datetime] = mapped_column(default=clock.now)
    breaks: Mapped[list[Any] | None]


class ScheduleRow(Base):
    """What every row of a schedule says: which demand it is about, and whose that is."""

    __abstract__ = True

    publication_id: Mapped[int] = mapped_column(
        ForeignKey("publications.id", ondelete="CASCADE"), primary_key=True, sort_order=-2
    )
    position: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    demand: Mapped[str]
    """The id as it was submitted, which is unique only for its carrier."""
    kind: Mapped[str] = mapped_column(server_default="delivery")
    carrier: Mapped[str | None]
    customer: Mapped[str | None]
    token: Mapped[str] = mapped_column(index=True)
    """The secret of the tracking link. A demand has the same one in every version of its day."""


class DeliveryRow(ScheduleRow):
    """A delivery, one part of a split delivery, or a pickup."""

    __tablename__ = "deliveries"
    __table_args__ = (Index(None, "publication_id", "carrier", "customer", "position"),)

    part: Mapped[int | None]
    pieces: Mapped[int]
    size: Mapped[dict[str, Any]]
    """Of the pieces in this delivery."""
    location: Mapped[dict[str, Any]]
    eta: Mapped[datetime]
    promised_from: Mapped[datetime]
    promised_to: Mapped[datetime]
    zone: Mapped[str]
    leaves_zone_at: Mapped[datetime]
    """For a pickup, when it reaches `zone`, which is a depot if the pickup ends at one."""
    truck: Mapped[str | None]
    satellite: Mapped[str | None]
    freighter: Mapped[str]


class UnservedRow(ScheduleRow):
    """A demand that the published plan leaves out."""

    __tablename__ = "unserved_demands"

    reason: Mapped[str]
    detail: Mapped[str]

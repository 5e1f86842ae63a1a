"""Marks at stops that are no customer's. Those at customers are in `schedules.outcome_tables`."""

from datetime import date, datetime

from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base


class CallRow(Base):
    """A vehicle has finished loading or unloading at a zone, a satellite or a depot.

    The stop is named by its place and not by its position, which a new plan may shift.
    """

    __tablename__ = "marked_calls"

    day: Mapped[date] = mapped_column(primary_key=True)
    vehicle: Mapped[str] = mapped_column(primary_key=True)
    place: Mapped[str] = mapped_column(primary_key=True)
    visit: Mapped[int] = mapped_column(primary_key=True)
    """1 for the first time that the vehicle works there on the day, and so on."""
    at: Mapped[datetime | None]
    """None once it is undone."""
    decided_at: Mapped[datetime]

"""What became of each delivery. It belongs to the day, and outlasts every version of its plan."""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import Text, func
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base
from app.schedules.tables import DeliveryRow

Outcome = Literal["done", "failed"]


class OutcomeRow(Base):
    """The last word on one demand, or on one part of it."""

    __tablename__ = "outcomes"

    token: Mapped[str] = mapped_column(primary_key=True)
    """The demand's tracking token, which is the same in every version of the day."""
    part: Mapped[int] = mapped_column(primary_key=True)
    """1 for a demand that is not split."""
    day: Mapped[date] = mapped_column(index=True)
    carrier: Mapped[str | None]
    demand: Mapped[str]
    outcome: Mapped[Outcome | None] = mapped_column(Text)
    """None once it is undone. The row stays, so that a mark which is sent again stays undone."""
    at: Mapped[datetime | None]
    reason: Mapped[str | None]
    note: Mapped[str | None]
    decided_at: Mapped[datetime]
    """When somebody last changed it. A mark that was made earlier but comes later is dropped."""


IS_OUTCOME_OF_DELIVERY = (OutcomeRow.token == DeliveryRow.token) & (
    OutcomeRow.part == func.coalesce(DeliveryRow.part, 1)
)

"""The cut-off, and what became of each night."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base


class CutOffRow(Base):
    """The dispatcher's setting. With no row, the nightly cycle is off."""

    __tablename__ = "cut_off"
    __table_args__ = (CheckConstraint("id = 1", name="single"),)

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    setting: Mapped[dict[str, Any]]
    on_since: Mapped[datetime]


class NightRow(Base):
    """A day whose cut-off has started a run."""

    __tablename__ = "nights"

    day: Mapped[date] = mapped_column(primary_key=True)
    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"))
    cut_off_at: Mapped[datetime]
    waits_because: Mapped[str | None]
    """Why the run did not publish itself."""

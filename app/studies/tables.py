"""A study is its request and its runs. Its results are worked out from those runs."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.core import clock
from app.core.tables import Base


class StoredStudy(Base):
    """What a dispatcher asked to compare."""

    __tablename__ = "studies"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str | None]
    base_day: Mapped[date | None]
    """The day that it varies; None where it came with a problem file."""
    definition: Mapped[dict[str, Any]]
    """Its scenarios file."""
    created_by: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)


class StudyRun(Base):
    """The run that plans one scenario with one seed."""

    __tablename__ = "study_runs"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    study_id: Mapped[int] = mapped_column(ForeignKey("studies.id", ondelete="CASCADE"), index=True)
    scenario: Mapped[str]
    seed: Mapped[int]

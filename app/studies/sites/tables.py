"""A search is its question, its days and its runs. Its results are worked out from the runs."""

from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column

from app.core import clock
from app.core.tables import Base
from app.runs.tables import Compressed

SearchStatus = Literal["running", "succeeded", "failed", "cancelled"]


class SiteSearch(Base):
    """What a planner asked."""

    __tablename__ = "site_searches"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str | None]
    question: Mapped[dict[str, Any]]
    status: Mapped[SearchStatus] = mapped_column(Text, default="running")
    created_by: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)


def _search_id(**options: Any) -> Mapped[int]:
    return mapped_column(ForeignKey("site_searches.id", ondelete="CASCADE"), **options)


class SiteSearchDay(Base):
    """One day of demand, frozen with every candidate open. Later rounds are made from it."""

    __tablename__ = "site_search_days"

    search_id: Mapped[int] = _search_id(primary_key=True)
    base_day: Mapped[date] = mapped_column(primary_key=True)
    document: Mapped[bytes] = mapped_column(Compressed, deferred=True)
    streets: Mapped[dict[str, Any] | None]


class SiteSearchRun(Base):
    """The run that plans one of the days with one set of sites and one seed."""

    __tablename__ = "site_search_runs"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    search_id: Mapped[int] = _search_id(index=True)
    base_day: Mapped[date]
    sites: Mapped[list[str]]
    seed: Mapped[int]

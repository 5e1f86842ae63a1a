"""What lets a browser in without sending a key each time, and what spares it a long wait."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base
from app.runs.tables import Compressed


class SignIn(Base):
    """A signed-in browser. Only a hash of its cookie is kept."""

    __tablename__ = "sign_ins"

    digest: Mapped[str] = mapped_column(primary_key=True)
    key_id: Mapped[int] = mapped_column(ForeignKey("keys.id", ondelete="CASCADE"))
    expires_at: Mapped[datetime]


class SheetLink(Base):
    """Shows one vehicle's or satellite's sheet of a day's published plan, with no key."""

    __tablename__ = "sheet_links"
    __table_args__ = (UniqueConstraint("day", "kind", "name"),)

    token: Mapped[str] = mapped_column(primary_key=True)
    day: Mapped[date]
    kind: Mapped[str]
    name: Mapped[str]


class StoredView(Base):
    """What the pages show of a large run. A release that changes its form deletes these rows."""

    __tablename__ = "stored_views"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    begun_at: Mapped[datetime]
    """When a worker took it on. The rest is null until that worker is done."""
    overview: Mapped[dict[str, Any] | None]
    rounds: Mapped[dict[str, Any] | None]
    drawing: Mapped[bytes | None] = mapped_column(Compressed)

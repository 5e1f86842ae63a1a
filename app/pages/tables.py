"""What lets a browser in without sending a key each time."""

from datetime import date, datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base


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

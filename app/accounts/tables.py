"""Who may call the service, and what they did."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core import clock
from app.core.tables import Base

Role = Literal["dispatcher", "carrier", "customer"]


class Carrier(Base):
    """A company that sends demands."""

    __tablename__ = "carriers"

    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]


class CustomerLink(Base):
    """A further carrier's label for the customer who holds a key."""

    __tablename__ = "customer_links"

    key_id: Mapped[int] = mapped_column(ForeignKey("keys.id", ondelete="CASCADE"), primary_key=True)
    carrier: Mapped[str] = mapped_column(
        ForeignKey("carriers.id", ondelete="CASCADE"), primary_key=True
    )
    customer: Mapped[str] = mapped_column(primary_key=True)


class Key(Base):
    """A key, of which only a hash is kept. A customer's key is named by the customer's label."""

    __tablename__ = "keys"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role] = mapped_column(Text)
    name: Mapped[str]
    carrier: Mapped[str | None] = mapped_column(ForeignKey("carriers.id", ondelete="CASCADE"))
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    revoked_at: Mapped[datetime | None]

    links: Mapped[list[CustomerLink]] = relationship(
        lazy="selectin", order_by=(CustomerLink.carrier, CustomerLink.customer), viewonly=True
    )


class AuditEntry(Base):
    """One change, and who made it."""

    __tablename__ = "audit_entries"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime] = mapped_column(default=clock.now, index=True)
    actor: Mapped[str]
    action: Mapped[str]
    subject: Mapped[str]
    details: Mapped[dict[str, Any]]

"""Webhooks, and the outbox of messages for them."""

from datetime import datetime
from typing import Literal

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column

from app.core import clock
from app.core.tables import Base

Event = Literal["run.succeeded", "run.failed", "run.published", "outcome.recorded"]
MessageStatus = Literal["pending", "delivered", "failed"]


class Webhook(Base):
    """An address that hears of some events."""

    __tablename__ = "webhooks"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    url: Mapped[str]
    events: Mapped[list[str]]
    carrier: Mapped[str | None]
    """The only carrier whose outcomes it hears of, if there is one."""
    secret: Mapped[str]
    """Stored as it is, unlike a key, since each message is signed with it."""
    created_at: Mapped[datetime] = mapped_column(default=clock.now)


class Message(Base):
    """One event for one webhook, stored in the transaction that made the event happen."""

    __tablename__ = "webhook_messages"

    id: Mapped[int] = mapped_column(primary_key=True)
    webhook_id: Mapped[int] = mapped_column(
        ForeignKey("webhooks.id", ondelete="CASCADE"), index=True
    )
    uid: Mapped[str]
    """The same in every attempt, so that a receiver can tell a repeat."""
    event: Mapped[Event] = mapped_column(Text)
    body: Mapped[str]
    status: Mapped[MessageStatus] = mapped_column(Text, default="pending")
    attempts: Mapped[int] = mapped_column(default=0)
    next_attempt_at: Mapped[datetime | None] = mapped_column(index=True)
    error: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)

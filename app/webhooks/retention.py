"""Old messages go with the days that they tell of."""

from datetime import UTC, date, datetime, time

from sqlalchemy import delete
from sqlalchemy.orm import Session

from app.webhooks.tables import Message


def forget_messages(session: Session, day: date) -> None:
    """Delete the messages that were written before this day."""
    session.execute(delete(Message).where(Message.created_at < datetime.combine(day, time(), UTC)))

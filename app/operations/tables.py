"""The signs of life that workers leave."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base


class Heartbeat(Base):
    """When a worker last ticked."""

    __tablename__ = "heartbeats"

    worker: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[datetime]

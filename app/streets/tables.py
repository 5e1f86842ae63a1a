"""The cache of drives, and the road shapes of each run."""

from datetime import date
from typing import Any

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base


class StreetPlace(Base):
    """What one server has said about one place, and about the drives that start there."""

    __tablename__ = "street_places"

    server: Mapped[str] = mapped_column(primary_key=True)
    place: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    """Its latitude and longitude as one number."""
    day: Mapped[date] = mapped_column(index=True)
    """When the oldest of its drives was fetched."""
    snap_m: Mapped[float]
    legs: Mapped[bytes]
    """An array of `cache.LEG`. A table row for each drive would mean millions a night."""


class RoadShapes(Base):
    """The roads that a run's vehicles take."""

    __tablename__ = "road_shapes"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    by_vehicle: Mapped[dict[str, Any]]

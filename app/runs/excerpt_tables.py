"""The small parts of a run's files that sheets are made from."""

from typing import Literal

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base
from app.runs.tables import Compressed

SheetKind = Literal["vehicle", "satellite"]


class ExcerptRow(Base):
    """A problem and a plan, cut down to the stops and the freight of one vehicle or satellite."""

    __tablename__ = "excerpts"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    kind: Mapped[SheetKind] = mapped_column(Text, primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    ends_s: Mapped[float]
    """When its last stop is reached, in the plan's seconds."""
    problem: Mapped[bytes] = mapped_column(Compressed)
    plan: Mapped[bytes] = mapped_column(Compressed)

"""A run's row is the truth about it. The broker carries only its id."""

import zlib
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import BigInteger, Dialect, ForeignKey, LargeBinary, Text, TypeDecorator
from sqlalchemy.orm import Mapped, mapped_column

from app.core import clock
from app.core.tables import Base

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Compressed(TypeDecorator[bytes]):
    """A file, stored at a fraction of its size. Every run keeps two, and matrices are large."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.compress(value, level=1)

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.decompress(value)


class Run(Base):
    """One solve of one frozen problem. A run with no day belongs to a study, or is a region."""

    __tablename__ = "runs"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    day: Mapped[date | None] = mapped_column(index=True)
    unique_key: Mapped[str | None] = mapped_column(unique=True)
    status: Mapped[Status] = mapped_column(Text, default="queued", index=True)
    options: Mapped[dict[str, Any]]
    start_run_id: Mapped[int | None] = mapped_column(
        ForeignKey("runs.id", ondelete="SET NULL"), index=True
    )
    pins: Mapped[dict[str, Any] | None]
    on_time: Mapped[float | None]
    """The share that replaces the network's in this run's problem."""
    first_choice_id: Mapped[int | None]
    """For runs that were started together at several shares, the id of the first."""
    from_now: Mapped[dict[str, Any] | None]
    """For a run from now: how the day stood, as the library's `Situation`."""
    region_of: Mapped[int | None] = mapped_column(index=True)
    """The run whose day this is a region of. It lasts only as long as that run's attempt."""
    region_attempt: Mapped[int | None]
    due_at: Mapped[datetime | None]
    """When a region's search must end, however late it begins."""

    attempt: Mapped[int] = mapped_column(default=0)
    """How often the run was claimed. It fences every write of a supervisor."""
    failures: Mapped[int] = mapped_column(default=0)
    """Attempts that were lost. One that a stopping worker handed back is not among them."""
    lease_until: Mapped[datetime | None]
    sent_at: Mapped[datetime | None]
    stop_requested: Mapped[bool] = mapped_column(default=False)

    progress: Mapped[dict[str, Any] | None]
    figures: Mapped[dict[str, Any] | None]
    notes: Mapped[list[str]] = mapped_column(default=list)
    error: Mapped[str | None]

    created_by: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]


def _run_id() -> Mapped[int]:
    return mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)


class RunProblem(Base):
    """All that a run was given, frozen when it was queued."""

    __tablename__ = "run_problems"

    run_id: Mapped[int] = _run_id()
    document: Mapped[bytes] = mapped_column(Compressed)
    start: Mapped[bytes | None] = mapped_column(Compressed, deferred=True)
    """The plan to start from."""
    frozen: Mapped[bytes | None] = mapped_column(Compressed, deferred=True)
    """For a run from now: the day as it was frozen. `document` has the past too, and is eased."""
    streets: Mapped[dict[str, Any] | None]
    """The profiles whose matrices come from a street server, and from which."""
    has_matrices: Mapped[bool] = mapped_column(default=False)
    """Whether those are in `document` yet."""
    faults: Mapped[dict[str, Any] | None]
    """Why some demands no longer fit the network, by their ids."""


class StoredPlan(Base):
    """A run's best plan so far, which is its result once it has succeeded."""

    __tablename__ = "plans"

    run_id: Mapped[int] = _run_id()
    document: Mapped[bytes] = mapped_column(Compressed)
    figures: Mapped[dict[str, Any]]
    notes: Mapped[list[str]]


class RunSample(Base):
    """One point of a run's chart of cost against time."""

    __tablename__ = "run_samples"

    run_id: Mapped[int] = _run_id()
    elapsed_ms: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    cost: Mapped[float]
    unserved: Mapped[int]

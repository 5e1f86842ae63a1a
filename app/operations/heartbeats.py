"""Which workers are alive."""

from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.core.database import database_time, insert
from app.core.settings import get_settings
from app.operations.tables import Heartbeat


def beat(session: Session, worker: str) -> None:
    """Note that a worker is alive, and drop those that are long dead."""
    now = database_time(session)
    row = insert(session, Heartbeat).values(worker=worker, at=now)
    session.execute(row.on_conflict_do_update(index_elements=["worker"], set_={"at": now}))
    session.execute(delete(Heartbeat).where(Heartbeat.at < now - timedelta(days=1)))


def leave(session: Session, worker: str) -> None:
    """Note that a worker has stopped."""
    session.execute(delete(Heartbeat).where(Heartbeat.worker == worker))


def live_workers(session: Session) -> int:
    """How many workers have ticked within the length of a lease."""
    since = database_time(session) - timedelta(seconds=get_settings().lease_s)
    return session.scalars(select(func.count()).where(Heartbeat.at > since)).one()

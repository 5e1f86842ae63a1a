"""Transactions on PostgreSQL or SQLite, with the same guarantees on both."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import TypeVar

from sqlalchemy import Engine, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session, sessionmaker

from app.core.engines import limit_idling, postgresql_engine, sqlite_engine
from app.core.errors import Invalid
from app.core.tables import Base, UtcDateTime

Result = TypeVar("Result")


class Database:
    """A pool of connections that hands out transactions.

    PostgreSQL ends a transaction that idles for `idle_limit_s`, so that a frozen process
    cannot keep its locks for ever.
    """

    def __init__(self, url: str, idle_limit_s: float = 120) -> None:
        try:
            address = make_url(url)
        except (ArgumentError, ValueError):
            raise Invalid("DAYBEFORE_DATABASE_URL cannot be read as a URL.") from None
        self.is_sqlite = address.get_backend_name() == "sqlite"
        if self.is_sqlite:
            self.engine = sqlite_engine(address)
            reading = self.engine.execution_options(sqlite_begin="BEGIN")
            self._glancing: Engine = reading
        else:
            self.engine = postgresql_engine(address, pool_pre_ping=True)
            limit_idling(self.engine, idle_limit_s)
            reading = self.engine.execution_options(isolation_level="REPEATABLE READ")
            self._glancing = postgresql_engine(
                address, isolation_level="AUTOCOMMIT", skip_autocommit_rollback=True
            )
        self.write_session = sessionmaker(self.engine, expire_on_commit=False)
        self.read_session = sessionmaker(reading, expire_on_commit=False)

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction that commits at the end. On SQLite it holds the only write lock."""
        with self.write_session() as session:
            yield session
            commit(session)

    @contextmanager
    def read(self) -> Iterator[Session]:
        """A transaction that sees one snapshot, and waits for no writer."""
        with self.read_session() as session:
            yield session

    def glance(self, read: Callable[[Session], Result]) -> Result:
        """Read rows that never change, sparing PostgreSQL a transaction and a ping.

        If the connection turns out to be dead, as after a restart, a new one reads again.
        """
        try:
            with Session(self._glancing) as session:
                return read(session)
        except DBAPIError as error:
            if not error.connection_invalidated:
                raise
        with Session(self._glancing) as session:
            return read(session)

    def takes_writes(self) -> bool:
        """False on a standby, as after a failover. The next connections then look for a primary."""
        if self.is_sqlite:
            return True
        with self.read() as session:
            read_only = session.scalar(select(func.current_setting("transaction_read_only")))
        if read_only == "off":
            return True
        self.engine.dispose()
        return False

    def close(self) -> None:
        """Close the pooled connections."""
        self.engine.dispose()
        self._glancing.dispose()


def after_commit(session: Session, callback: Callable[[], None]) -> None:
    """Call back once the transaction is committed, and never if it is not."""
    session.info.setdefault("after_commit", []).append(callback)


def commit(session: Session) -> None:
    """Commit, then do what was waiting for that."""
    session.commit()
    for callback in session.info.pop("after_commit", []):
        callback()


def lock(session: Session, name: str) -> None:
    """Wait for a named lock, and hold it until the transaction ends."""
    if _is_sqlite(session):
        session.connection()  # Beginning a transaction takes the lock on the whole file.
        return
    number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
    session.execute(select(func.pg_advisory_xact_lock(number)))


def insert(session: Session, table: type[Base]) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that offers `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return sqlite.insert(table) if _is_sqlite(session) else postgresql.insert(table)


def database_time(session: Session) -> datetime:
    """The time on the database's machine. Leases use it, since workers' clocks may disagree."""
    if _is_sqlite(session):
        return datetime.now(UTC)
    return session.scalars(select(func.clock_timestamp(type_=UtcDateTime))).one()


def _is_sqlite(session: Session) -> bool:
    return session.get_bind().dialect.name == "sqlite"

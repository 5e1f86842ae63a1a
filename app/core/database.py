"""Transactions on PostgreSQL or SQLite, with the same guarantees on both."""

import hashlib
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session, sessionmaker

from app.core.errors import Invalid
from app.core.tables import Base, UtcDateTime

POOL_SIZE = 16
SQLITE_PATIENCE_S = 30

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
            self.engine = _sqlite_engine(address)
            reading = self.engine.execution_options(sqlite_begin="BEGIN")
            self._glancing: Engine = reading
        else:
            self.engine = _postgresql_engine(address, idle_limit_s, pool_pre_ping=True)
            reading = self.engine.execution_options(isolation_level="REPEATABLE READ")
            self._glancing = _postgresql_engine(
                address, idle_limit_s, isolation_level="AUTOCOMMIT", skip_autocommit_rollback=True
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


def _postgresql_engine(address: URL, idle_limit_s: float, **options: Any) -> Engine:
    address = address.set(drivername="postgresql+psycopg")
    engine = create_engine(
        address.update_query_dict({"connect_timeout": "5", **address.query}),
        pool_size=POOL_SIZE,
        max_overflow=4,
        hide_parameters=True,
        **options,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, record: Any) -> None:
        connection.execute(f"SET idle_in_transaction_session_timeout = {idle_limit_s * 1000:.0f}")
        connection.commit()

    return engine


def _sqlite_engine(address: URL) -> Engine:
    engine = create_engine(
        address.set(drivername="sqlite"),
        pool_size=POOL_SIZE,
        hide_parameters=True,
        connect_args={"timeout": SQLITE_PATIENCE_S, "check_same_thread": False},
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: Any) -> None:
        connection.isolation_level = None
        _switch_to_write_ahead_log(connection)
        connection.execute("PRAGMA foreign_keys = ON")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer takes the lock at once. If it read first and asked later, SQLite would
        # refuse it without waiting whenever another writer had come between.
        options = connection.get_execution_options()
        connection.exec_driver_sql(options.get("sqlite_begin", "BEGIN IMMEDIATE"))

    return engine


def _switch_to_write_ahead_log(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for this lock, which two processes on a new file both want."""
    deadline = time.monotonic() + SQLITE_PATIENCE_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
        else:
            return

"""Connections to PostgreSQL and to SQLite, and what each server must offer."""

import json
import sqlite3
import time
from contextlib import suppress
from typing import Any

from pydantic_core import from_json
from sqlalchemy import URL, Connection, Dialect, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import OperationalError

from app.core.errors import Unavailable

POOL_SIZE = 16
SQLITE_PATIENCE_S = 30
OLDEST_SQLITE = (3, 35)
"""The first with `RETURNING`, by which a worker takes a run."""

_READ_ONLY_TRANSACTION = "25006"
# Without these, the system waits a quarter of an hour or more for a server that has vanished.
_LIBPQ_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives": "1",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "4",
    "tcp_user_timeout": "30000",
    "client_encoding": "UTF8",
}


def postgresql_engine(address: URL, **options: Any) -> Engine:
    """A pool that follows a failover, and leaves no state on a session that PgBouncer shares."""
    address = address.set(drivername="postgresql+psycopg")
    engine = create_engine(
        address.update_query_dict({**_LIBPQ_DEFAULTS, **address.query}),
        pool_size=POOL_SIZE,
        max_overflow=4,
        hide_parameters=True,
        json_deserializer=_read_json,
        connect_args={"prepare_threshold": None},
        **options,
    )
    event.listen(engine, "do_connect", _connect)
    event.listen(engine, "handle_error", _leave_a_read_only_server)
    return engine


def _read_json(text: str | bytes) -> Any:
    """A large day has 300,000 small values, which Pydantic reads several times as fast."""
    try:
        return from_json(text)
    except ValueError:  # It refuses some that `json` writes, such as half a surrogate pair.
        return json.loads(text)


def limit_idling(engine: Engine, limit_s: float) -> None:
    """Have PostgreSQL end any transaction of this pool that idles for so long."""
    setting = f"SET LOCAL idle_in_transaction_session_timeout = {limit_s * 1000:.0f}"
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql(setting))


def _connect(dialect: Dialect, _: object, arguments: list[Any], options: dict[str, Any]) -> Any:
    """Prefer a server that takes writes. While there is none, schedules can still be read."""
    connection: Any = dialect.connect(*arguments, **options)
    encoding = connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        connection.close()
        raise Unavailable(
            f"The database's encoding is {encoding}, and Daybefore needs UTF-8. Make one with"
            " `createdb --encoding=UTF8 --template=template0`, and restore any backup into it."
        )
    (read_only,) = connection.execute("SHOW transaction_read_only").fetchone()
    connection.rollback()
    if read_only == "on":
        with suppress(dialect.loaded_dbapi.OperationalError):
            primary = dialect.connect(
                *arguments, **options | {"target_session_attrs": "read-write"}
            )
            connection.close()
            return primary
    return connection


def _leave_a_read_only_server(context: ExceptionContext) -> OperationalError | None:
    """Treat a refused write as an outage: drop the pool, and let the caller try again."""
    error = context.original_exception
    if getattr(error, "sqlstate", None) != _READ_ONLY_TRANSACTION:
        return None
    context.is_disconnect = True
    return OperationalError(context.statement, None, error, connection_invalidated=True)


def sqlite_engine(address: URL) -> Engine:
    """A pool on one file, whose transactions take the write lock unless told otherwise."""
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        found, needed = (
            ".".join(map(str, version)) for version in (sqlite3.sqlite_version_info, OLDEST_SQLITE)
        )
        raise Unavailable(
            f"This Python has SQLite {found}, and Daybefore needs {needed} or later. Use a newer"
            " Python, or name a PostgreSQL database in DAYBEFORE_DATABASE_URL."
        )
    engine = create_engine(
        address.set(drivername="sqlite"),
        pool_size=POOL_SIZE,
        hide_parameters=True,
        json_deserializer=_read_json,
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

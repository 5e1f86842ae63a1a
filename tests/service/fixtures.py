"""Fixtures for the service. Each test with a `database` runs on SQLite and on PostgreSQL."""

import os
import shutil
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import inspect, text

from app.accounts.keys import create_key
from app.accounts.schemas import NewKey
from app.core.clock import CLOCK_FILE_VARIABLE
from app.core.database import Database
from app.core.migrating import migrate
from app.core.settings import forget_settings
from app.server.application import create_app
from tests.service.deployment import Deployment
from tests.service.servers import REDIS_URL, scratch_postgresql, scratch_queue


def pytest_generate_tests(metafunc):
    if "database_kind" in metafunc.fixturenames:
        marker = metafunc.definition.get_closest_marker("databases")
        metafunc.parametrize("database_kind", marker.args if marker else ["sqlite", "postgresql"])


@pytest.fixture
def configure(monkeypatch):
    """Change settings, for this process and those that it starts."""
    for name in list(os.environ):
        if name.startswith("DAYBEFORE_") and name.endswith("_URL") and "_TEST_" not in name:
            monkeypatch.delenv(name)

    def change(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"DAYBEFORE_{name.upper()}", str(value))
        forget_settings()

    forget_settings()
    yield change
    forget_settings()


class Clock:
    """A clock that stands still until it is moved, in every process of a test."""

    def __init__(self, path):
        self.path = path
        self.set(datetime.now(UTC))

    def set(self, moment):
        self.now = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
        draft = self.path.with_suffix(".new")
        draft.write_text(self.now.isoformat())
        draft.replace(self.path)

    def advance(self, **span):
        self.set(self.now.astimezone(UTC) + timedelta(**span))


@pytest.fixture
def clock(tmp_path, monkeypatch):
    monkeypatch.setenv(CLOCK_FILE_VARIABLE, str(tmp_path / "clock"))
    return Clock(tmp_path / "clock")


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    path = tmp_path_factory.mktemp("migrated") / "daybefore.db"
    database = Database(f"sqlite:///{path}")
    migrate(database)
    database.close()
    return path


@pytest.fixture(scope="session")
def migrated_postgresql():
    """A migrated database's URL, and the statement that empties it."""
    with scratch_postgresql() as url:
        database = Database(url)
        migrate(database)
        with database.write() as session:
            name = database.engine.url.database
            session.execute(text(f"ALTER DATABASE {name} SET synchronous_commit = off"))
        schema = inspect(database.engine)
        tables = [name for name, _ in schema.get_sorted_table_and_fkc_names() if name]
        tables.remove("alembic_version")
        # On tables this small, DELETE is many times faster than TRUNCATE.
        steps = [f'DELETE FROM "{name}"' for name in reversed(tables)]
        steps += [f"SELECT setval('{name}', 1, false)" for name in schema.get_sequence_names()]
        database.close()
        yield url, text(";".join(steps))


@pytest.fixture
def database(database_kind, request, tmp_path, configure):
    """An empty database that the migrations built."""
    if database_kind == "sqlite":
        path = shutil.copy(request.getfixturevalue("migrated_sqlite"), tmp_path / "daybefore.db")
        url = f"sqlite:///{path}"
        database = Database(url)
    else:
        url, emptying = request.getfixturevalue("migrated_postgresql")
        database = Database(url)
        with database.write() as session:
            session.execute(emptying)
    configure(database_url=url)
    yield database
    database.close()


@pytest.fixture(scope="session")
def shared_application():
    return create_app()


@pytest.fixture
def application(shared_application, database):
    shared_application.state.database = database
    return shared_application


@pytest.fixture
def anonymous(application):
    return TestClient(application)


@pytest.fixture
def client_for(application, database):
    """Makes a key, and a client that sends it."""

    def make(role, name, carrier=None):
        with database.write() as session:
            created = create_key(session, NewKey(role=role, name=name, carrier=carrier), "test")
        client = TestClient(application, headers={"Authorization": f"Bearer {created.key}"})
        client.key, client.key_id = created.key, created.id
        return client

    return make


@pytest.fixture
def dispatcher(client_for):
    return client_for("dispatcher", "desk")


@pytest.fixture
def carrier(client_for):
    return client_for("carrier", "acme")


@pytest.fixture
def other_carrier(client_for):
    return client_for("carrier", "bolt")


@pytest.fixture
def customer(client_for):
    return client_for("customer", "1001", "acme")


@pytest.fixture
def deployment(database, configure, tmp_path):
    """Starts real processes on the test's database, as `celery` or `embedded`."""
    with ExitStack() as cleanup:

        def start(runner):
            configure(tick_s=os.environ.get("DAYBEFORE_TICK_S", 0.3))
            if runner == "celery":
                configure(broker_url=REDIS_URL, queue=cleanup.enter_context(scratch_queue()))
            started = cleanup.enter_context(closing(Deployment(database, tmp_path)))
            cleanup.callback(lambda: print(started.log()))
            if runner == "celery":
                started.start_worker()
            started.start_api()
            return started

        yield start

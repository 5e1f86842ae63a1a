"""The databases and plans of every release so far open, and say what they said then."""

import gzip
import json
import sqlite3
from contextlib import ExitStack, closing

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.core.database import Database
from app.core.migrating import migrate
from app.tables import all_tables
from daybefore import check
from tests.service.runs import work
from tests.service.servers import scratch_postgresql
from tests.service.submitting import expect
from tests.stored.make import HERE, NOW, stored_dispatcher

VERSIONS = sorted(path.parent.name for path in HERE.glob("*/sqlite.json.gz"))


def still_says(new, old):
    """A later version may add fields, but may change or drop none."""
    if isinstance(old, dict):
        return all(name in new and still_says(new[name], old[name]) for name in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(still_says, new, old))
    return new == old


def restore(kind, dump, folder, cleanup):
    if kind == "sqlite":
        with closing(sqlite3.connect(folder / "stored.db")) as connection:
            connection.executescript(dump)
        return f"sqlite:///{folder}/stored.db"
    url = cleanup.enter_context(scratch_postgresql())
    with psycopg.connect(url) as connection:
        connection.execute(dump)
    return url


def test_there_is_a_stored_version():
    assert VERSIONS


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_database_opens_and_its_queued_run_is_done(
    version, database_kind, shared_application, configure, clock, tmp_path
):
    stored = json.loads(gzip.decompress((HERE / version / f"{database_kind}.json.gz").read_bytes()))
    answers = stored["answers"]
    clock.set(NOW)
    with ExitStack() as cleanup:
        url = restore(database_kind, stored["dump"], tmp_path, cleanup)
        database = shared_application.state.database = cleanup.enter_context(closing(Database(url)))
        desk = stored_dispatcher(shared_application)

        migrate(database)

        with database.read() as session:
            context = MigrationContext.configure(session.connection())
            assert compare_metadata(context, all_tables()) == []
        assert [
            path for path in answers if not still_says(expect(desk.get(path)), answers[path])
        ] == []
        assert check(answers["/v1/runs/1/problem"], answers["/v1/runs/1/plan"]).valid
        work(database)
        assert expect(desk.get("/v1/runs/2"))["status"] == "succeeded"

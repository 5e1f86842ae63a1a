"""The guarantees that both databases give."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone

import pytest
from sqlalchemy import func, select
from sqlalchemy.exc import IntegrityError

from app.accounts.tables import Carrier, Key
from app.core.database import after_commit, lock
from app.operations.tables import Heartbeat
from app.runs.tables import Run


def test_a_lock_makes_read_then_write_safe(database):
    with database.write() as session:
        session.add(Carrier(id="counter", name="0"))

    def add_one(_):
        with database.write() as session:
            lock(session, "counter")
            counter = session.get(Carrier, "counter")
            counter.name = str(int(counter.name) + 1)

    with ThreadPoolExecutor(8) as threads:
        list(threads.map(add_one, range(40)))

    with database.read() as session:
        assert session.get(Carrier, "counter").name == "40"


def test_a_reader_sees_one_snapshot(database):
    count = select(func.count(Carrier.id))
    with database.read() as reader:
        assert reader.scalar(count) == 0
        with database.write() as writer:
            writer.add(Carrier(id="acme", name="Acme"))
        assert reader.scalar(count) == 0


@pytest.mark.databases("postgresql")
def test_a_glance_outlives_its_connection(database):
    def backend(session):
        return session.scalar(select(func.pg_backend_pid()))

    first = database.glance(backend)
    with database.read() as session:
        assert session.scalar(select(func.pg_terminate_backend(first, 60_000)))

    assert database.glance(backend) != first


def test_foreign_keys_hold_and_a_failed_commit_calls_nobody_back(database):
    calls = []
    with pytest.raises(IntegrityError), database.write() as session:
        after_commit(session, lambda: calls.append("refused"))
        session.add(Key(digest="d", role="carrier", name="n", carrier="nobody"))
    with database.write() as session:
        after_commit(session, lambda: calls.append("committed"))

    assert calls == ["committed"]


def test_a_moment_comes_back_in_utc(database):
    moment = datetime(2027, 3, 1, 18, tzinfo=timezone(timedelta(hours=2)))
    with database.write() as session:
        session.add(Heartbeat(worker="w", at=moment))

    with database.read() as session:
        stored = session.get(Heartbeat, "w").at

    assert (stored, stored.tzinfo) == (moment, UTC)


@pytest.mark.parametrize("value", [0.1 + 0.2, 5e-324, 2**70, "caffè", "\ud800"], ids=ascii)
def test_json_comes_back_as_it_was_written(database, value):
    with database.write() as session:
        session.add(Run(options={"value": value}, created_by="test"))

    with database.read() as session:
        assert session.scalar(select(Run.options)) == {"value": value}

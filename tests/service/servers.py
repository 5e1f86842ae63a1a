"""The PostgreSQL and Redis that tests share, and what to do where they are absent."""

import os
import uuid
from contextlib import contextmanager

import psycopg
import pytest
import redis
from sqlalchemy import make_url

POSTGRESQL_URL = os.environ.get(
    "DAYBEFORE_TEST_POSTGRESQL_URL", "postgresql://postgres@127.0.0.1:5432/postgres"
)
REDIS_URL = os.environ.get("DAYBEFORE_TEST_REDIS_URL", "redis://127.0.0.1:6379/0")


def missing(what):
    """Skip a test that lacks what it needs, unless every test is required to run."""
    if os.environ.get("DAYBEFORE_TEST_REQUIRE_ALL") == "1":
        pytest.fail(f"needs {what}")
    pytest.skip(f"needs {what}")


@contextmanager
def scratch_postgresql(server_url=POSTGRESQL_URL):
    """The URL of a new, empty database, which is dropped afterwards."""
    try:
        psycopg.connect(server_url, connect_timeout=3).close()
    except psycopg.OperationalError:
        missing("PostgreSQL (DAYBEFORE_TEST_POSTGRESQL_URL says where)")
    name = f"daybefore_test_{uuid.uuid4().hex[:12]}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
    try:
        yield make_url(server_url).set(database=name).render_as_string(hide_password=False)
    finally:
        with psycopg.connect(server_url, autocommit=True) as server:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def scratch_queue():
    """The name of a queue on the shared Redis, whose keys are deleted afterwards."""
    name = f"daybefore-test-{uuid.uuid4().hex[:12]}"
    with redis.Redis.from_url(REDIS_URL, socket_connect_timeout=3) as server:
        try:
            server.ping()
        except redis.RedisError:
            missing("Redis (DAYBEFORE_TEST_REDIS_URL says where)")
        try:
            yield name
        finally:
            for key in server.scan_iter(f"{name}*"):
                server.delete(key)

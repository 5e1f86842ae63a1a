"""Databases and brokers as operators set them up: failing over, pooled, old, or behind TLS."""

import socket
import sqlite3
import sys
from contextlib import closing

import psycopg
import pytest
from fastapi.testclient import TestClient
from sqlalchemy import func, make_url, select, text
from sqlalchemy.exc import OperationalError

from app.accounts.keys import create_key
from app.accounts.schemas import NewKey
from app.accounts.tables import Carrier
from app.cli import main
from app.core.database import Database
from app.core.migrating import migrate
from tests.service.own_servers import (
    certify,
    own_pgbouncer,
    own_postgresql,
    own_tls_redis,
    read_only,
)
from tests.service.servers import scratch_postgresql


@pytest.fixture
def url(postgresql):
    with scratch_postgresql(postgresql.url) as url, closing(Database(url)) as database:
        migrate(database)
        database.close()
        yield url


def refusal_to_migrate(capsys):
    with pytest.raises(SystemExit) as ending:
        main(["migrate"])
    assert ending.value.code == 2
    return capsys.readouterr().err


def test_a_read_only_database_is_an_outage_for_writes_alone(url, shared_application):
    with closing(Database(url)) as database:
        shared_application.state.database = database
        with database.write() as session:
            key = create_key(session, NewKey(role="dispatcher", name="desk"), "test").key
        headers = {"Authorization": f"Bearer {key}"}
        desk = TestClient(shared_application, headers=headers, raise_server_exceptions=False)
        new_key = {"role": "carrier", "name": "acme"}

        with read_only(url):
            refused = desk.post("/v1/keys", json=new_key)
            assert (refused.status_code, refused.headers.get("retry-after")) == (503, "2")
            assert desk.get("/v1/keys").json()["total"] == 1
            assert desk.get("/readyz").json()["checks"]["database"] == "read-only"

        assert desk.post("/v1/keys", json=new_key).is_success


def test_writes_follow_a_failover_to_the_other_host(postgresql):
    def port_written_to():
        with database.write() as session:
            session.execute(text("CREATE TEMPORARY TABLE probe () ON COMMIT DROP"))
            return session.scalar(select(func.inet_server_port()))

    with own_postgresql() as other:
        first, second = (make_url(server.url).port for server in (postgresql, other))
        both = f"postgresql://postgres@/postgres?host=127.0.0.1:{first}&host=127.0.0.1:{second}"
        with closing(Database(both)) as database:
            assert port_written_to() == first
            with read_only(postgresql.url):
                with pytest.raises(OperationalError):
                    port_written_to()
                assert port_written_to() == second


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's socket options")
@pytest.mark.parametrize(("query", "limit_ms"), [("", 30_000), ("?tcp_user_timeout=9000", 9000)])
def test_the_system_is_told_to_give_up_on_a_vanished_server(postgresql, query, limit_ms):
    with closing(Database(postgresql.url + query)) as database, database.read() as session:
        descriptor = session.connection().connection.driver_connection.fileno()
        with socket.fromfd(descriptor, socket.AF_INET, socket.SOCK_STREAM) as line:
            assert line.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) == limit_ms
            assert line.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE) == 10


def test_processes_share_a_session_behind_pgbouncer(url):
    idle_limit = select(func.current_setting("idle_in_transaction_session_timeout"))
    with (
        own_pgbouncer(url) as bouncer,
        closing(Database(bouncer.url, idle_limit_s=11)) as api,
        closing(Database(bouncer.url, idle_limit_s=22)) as worker,
    ):
        # Psycopg would prepare a statement at its sixth use, under the same name in each process.
        for number in range(16):
            database, limit = (api, "11s") if number % 2 else (worker, "22s")
            with database.write() as session:
                session.add(Carrier(id=f"carrier {number}", name="A carrier"))
                assert session.scalar(select(func.count(Carrier.id))) == number + 1
                assert session.scalar(idle_limit) == limit


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_utf8_is_refused(postgresql, configure, capsys, encoding):
    with psycopg.connect(postgresql.url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {encoding} TEMPLATE template0 ENCODING '{encoding}'")
    configure(database_url=make_url(postgresql.url).set(database=encoding.lower()))
    assert f"encoding is {encoding}, and Daybefore needs UTF-8" in refusal_to_migrate(capsys)


def test_a_sqlite_too_old_to_start_runs_is_refused(configure, monkeypatch, tmp_path, capsys):
    configure(database_url=f"sqlite:///{tmp_path}/daybefore.db")
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert "has SQLite 3.34.1, and Daybefore needs 3.35" in refusal_to_migrate(capsys)


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("name", "trusted_by", "verdict"),
    [
        ("IP:127.0.0.1", "nobody", "unreachable"),
        ("IP:127.0.0.1", "the environment", "ok"),
        ("IP:127.0.0.1", "the address", "ok"),
        ("DNS:other.example", "the environment", "unreachable"),
    ],
)
def test_a_brokers_certificate_is_checked(
    anonymous, configure, monkeypatch, tmp_path, name, trusted_by, verdict
):
    authority, certificate, key = certify(tmp_path, name)
    if trusted_by == "the environment":
        monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    query = f"?ssl_ca_certs={authority}" if trusted_by == "the address" else ""
    with own_tls_redis(certificate, key) as redis:
        configure(broker_url=redis.url + query)
        assert anonymous.get("/readyz").json()["checks"]["broker"] == verdict

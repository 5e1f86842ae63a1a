"""`migrate`, `keys` and `serve`, as an operator types them."""

import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.resources import files

import pytest
from alembic.command import upgrade
from alembic.config import Config
from typer import Typer
from typer.testing import CliRunner

from app.cli.service import register
from tests.service.deployment import free_port


@pytest.fixture
def command(configure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = Typer()
    register(commands)
    return lambda line: CliRunner().invoke(commands, line, catch_exceptions=False)


def test_keys_are_made_listed_and_revoked_on_a_fresh_database(command):
    key = command("keys create --role customer --name [b]1001 --carrier acme").stdout

    assert key.startswith("dbk_") and len(key.split()) == 1
    assert command("keys revoke 1").exit_code == 0
    row = command("keys list").stdout.splitlines()[1].split()
    assert (row[:4], len(row)) == (["1", "customer", "[b]1001", "acme"], 6)


@pytest.mark.parametrize(
    ("line", "settings", "cause"),
    [
        ("keys create --role customer --name 1001", {}, "needs --carrier"),
        ("keys create --role carrier --name ''", {}, "--name"),
        ("keys revoke 7", {}, "There is no key 7."),
        ("migrate", {"lease_s": "soon"}, "DAYBEFORE_LEASE_S"),
        ("migrate", {"database_url": "nonsense"}, "DAYBEFORE_DATABASE_URL"),
        ("migrate", {"database_url": "mysql://host/name"}, "DAYBEFORE_DATABASE_URL"),
        ("migrate", {"broker_url": "nonsense"}, "DAYBEFORE_BROKER_URL"),
        ("migrate", {"database_url": "sqlite:///absent/x.db"}, "unable to open"),
    ],
)
def test_a_mistake_gets_a_sentence(command, configure, line, settings, cause):
    configure(**settings)

    result = command(line)

    assert result.exit_code != 0
    assert cause in result.stderr and result.stdout == ""


def test_a_port_in_use_gets_a_sentence(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = command(f"serve --port {taken.getsockname()[1]}")

    assert (result.exit_code, "already in use" in result.stderr) == (2, True)


def test_with_a_broker_only_migrate_upgrades_a_database(command, configure):
    configure(broker_url=f"redis://127.0.0.1:{free_port()}")
    config = Config()
    config.set_main_option("script_location", str(files("migrations")))
    upgrade(config, "0001")

    assert "Run `daybefore migrate`" in command("keys list").stderr
    assert command("migrate").exit_code == 0
    assert command("keys list").exit_code == 0


def test_a_database_of_a_later_version_is_left_alone(command):
    command("migrate")
    with closing(sqlite3.connect("daybefore.db")) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")

    assert "later version" in command("migrate").stderr


def test_two_processes_may_meet_on_a_fresh_database(configure, tmp_path):
    line = [sys.executable, "-m", "app.cli", "keys", "create", "--role", "carrier", "--name", "a"]

    rivals = [subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE) for _ in range(2)]

    assert [rival.communicate()[0][:4] for rival in rivals] == [b"dbk_"] * 2

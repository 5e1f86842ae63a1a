"""The manual's commands for backup and restore bring a service back whole."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import psycopg
from sqlalchemy import make_url

from app.core.database import Database
from tests.days import small_day, small_plan
from tests.service.own_servers import own_postgresql
from tests.service.runs import finished_run
from tests.service.servers import missing, scratch_postgresql
from tests.service.submitting import DAY, expect, submit_day

MANUAL = Path(__file__).parents[2] / "docs/operating/deployment.md"
READINGS = ("/v1/network", f"/v1/days/{DAY}/demands", f"/v1/days/{DAY}/schedule", "/v1/runs/1/plan")


def follow_manual(beginning, folder):
    (command,) = [line for line in MANUAL.read_text().splitlines() if line.startswith(beginning)]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(command, shell=True, check=True, cwd=folder, env={**os.environ, "PATH": path})


def test_a_restored_database_answers_as_before(
    dispatcher, database, application, configure, tmp_path
):
    submit_day(dispatcher, small_day())
    run_id = finished_run(database, small_day(date=DAY, timezone="Europe/Rome"), small_plan())
    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    before = [expect(dispatcher.get(path)) for path in READINGS]

    with ExitStack() as cleanup:
        if database.is_sqlite:
            follow_manual("python -c", tmp_path)
            url = f"sqlite:///{tmp_path}/backup.db"
        else:
            shutil.which("pg_dump") or missing("the program `pg_dump`")
            follow_manual("pg_dump", tmp_path)
            url = cleanup.enter_context(scratch_postgresql())
            configure(database_url=url)
            follow_manual("pg_restore", tmp_path)
        application.state.database = cleanup.enter_context(closing(Database(url)))

        assert [expect(dispatcher.get(path)) for path in READINGS] == before
        assert expect(dispatcher.post(f"/v1/days/{DAY}/runs"))["id"] == run_id + 1


def test_the_commands_for_compose_bring_a_database_back(tmp_path):
    inside = "docker compose exec -T postgres "
    lines = [line for line in MANUAL.read_text().splitlines() if line.startswith(inside)]
    backup, *restore = (line.removeprefix(inside) for line in lines)
    with own_postgresql() as server:
        with psycopg.connect(server.url, autocommit=True) as first:
            # As the image does for the compose file's POSTGRES_USER.
            first.execute("CREATE ROLE daybefore LOGIN SUPERUSER")
            first.execute("CREATE DATABASE daybefore OWNER daybefore")
        address = make_url(server.url).set(username="daybefore", database="daybefore")
        environment = os.environ | {"PGHOST": address.host, "PGPORT": str(address.port)}

        def run(command):
            subprocess.run(command, shell=True, check=True, cwd=tmp_path, env=environment)

        with psycopg.connect(str(address)) as before:
            before.execute("CREATE TABLE kept AS SELECT 'Café' AS name")
        run(backup)
        with psycopg.connect(str(address)) as after:
            after.execute("UPDATE kept SET name = 'spoilt'")
        for command in restore:
            run(command)
        with psycopg.connect(str(address)) as restored:
            assert restored.execute("SELECT name FROM kept").fetchall() == [("Café",)]

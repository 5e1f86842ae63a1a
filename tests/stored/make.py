"""Stores this version's databases and files, which every later version must then open.

Run `python -m tests.stored.make` once for each release, and never change what it wrote before.
"""

import gzip
import json
import os
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from fastapi.testclient import TestClient

from app.accounts.keys import digest_of
from app.accounts.tables import Key
from app.core.clock import CLOCK_FILE_VARIABLE
from app.core.database import Database
from app.core.migrating import migrate
from app.core.settings import forget_settings
from app.demo.city import example_day
from app.server.application import create_app
from daybefore import __version__
from tests.service.runs import work
from tests.service.servers import scratch_postgresql
from tests.service.submitting import DAY, expect, start, submit_day

HERE = Path(__file__).parent
KEY = "the key of the stored dispatcher"
NOW = "2027-02-26T09:00+01:00"
NEXT_DAY = "2027-03-02"
CARRIER = "shop"
READINGS = [
    "/v1/network",
    "/v1/cut-off",
    "/v1/keys",
    "/v1/audit",
    "/v1/runs",
    "/v1/runs/1/problem",
    "/v1/runs/1/plan",
    f"/v1/days/{DAY}/demands",
    f"/v1/days/{DAY}/schedule",
    f"/v1/days/{NEXT_DAY}/addresses",
    f"/v1/days/{NEXT_DAY}/demands",
    f"/v1/reports/carriers?from={DAY}&to={DAY}",
    "/v1/roster/Rider 1/link",
    f"/v1/upload-mapping?carrier={CARRIER}",
]


def stored_dispatcher(application):
    return TestClient(application, headers={"Authorization": f"Bearer {KEY}"})


def crew_day():
    """The example city, with named riders, a break, a pickup and whom to ring."""
    day = example_day(demands=8).model_dump(mode="json", exclude_none=True)
    (bike,), (first, *_, last) = day["freighter_types"], day["demands"]
    bike["breaks"] = [{"duration_s": 600, "from": "08:00", "to": "11:00"}]
    first |= {"phone": "+39 06 555 0100", "notes": "Ring twice"}
    last |= {"kind": "pickup", "available_from": None}
    return day | {"roster": [{"id": f"Rider {n}", "type": bike["id"]} for n in (1, 2, 3)]}


def send_orders_by_address(desk):
    """One address that a person has placed, and one that still waits for that."""
    order = {"carrier": CARRIER, "size": {"kg": 5}}
    orders = [order | {"id": f"o{n}", "address": f"{n} Lantern Lane"} for n in (1, 2)]
    expect(desk.post(f"/v1/days/{NEXT_DAY}/demands", json=orders))
    location = crew_day()["demands"][0]["location"]
    answer = {"address": "1 Lantern Lane", "location": location}
    expect(desk.put(f"/v1/addresses?carrier={CARRIER}", json=answer))
    expect(desk.put(f"/v1/upload-mapping?carrier={CARRIER}", json={"columns": {"Net": "kg"}}))


def fill(url):
    """Give a database a published day and a queued run, and return what the API says of them."""
    os.environ["DAYBEFORE_DATABASE_URL"] = url
    forget_settings()
    with closing(Database(url)) as database:
        migrate(database)
        with database.write() as session:
            session.add(Key(digest=digest_of(KEY), role="dispatcher", name="desk"))
        desk = stored_dispatcher(create_app(database))
        submit_day(desk, crew_day())
        send_orders_by_address(desk)
        expect(desk.put("/v1/cut-off", json={"time": "18:00", "publish": {}}))
        run_id = start(desk, method="search", iteration_limit=500)
        work(database)
        expect(desk.post(f"/v1/runs/{run_id}/publish"))
        done = expect(desk.get(f"/v1/days/{DAY}/schedule"))["items"][0]
        mark = {name: done[name] for name in ("carrier", "demand")} | {"at": "09:40"}
        expect(desk.post(f"/v1/days/{DAY}/outcomes", json=[mark | {"outcome": "done"}]))
        expect(desk.put("/v1/roster/Rider 1/link"))
        expect(desk.put(f"/v1/roster/Rider 2/absences/{NEXT_DAY}"))
        start(desk, start_from="published", iteration_limit=50)
        return {path: expect(desk.get(path)) for path in READINGS}


def store(folder, kind, answers, dump):
    content = json.dumps({"dump": dump, "answers": answers}, indent=1).encode()
    (folder / f"{kind}.json.gz").write_bytes(gzip.compress(content, mtime=0))


def main():
    folder = HERE / __version__
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, scratch_postgresql() as url:
        Path(scratch, "clock").write_text(NOW)
        os.environ[CLOCK_FILE_VARIABLE] = f"{scratch}/clock"

        answers = fill(f"sqlite:///{scratch}/daybefore.db")
        with closing(sqlite3.connect(f"{scratch}/daybefore.db")) as connection:
            store(folder, "sqlite", answers, "\n".join(connection.iterdump()))

        answers = fill(url)
        dump = subprocess.check_output(["pg_dump", "-Ox", "--inserts", url], text=True)
        statements = [line for line in dump.splitlines() if line and line[0] not in "\\-"]
        store(folder, "postgresql", answers, "\n".join(statements))


if __name__ == "__main__":
    main()

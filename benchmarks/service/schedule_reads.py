"""Customers read their schedules while a solve runs: with one day stored, and with a year.

    python -m benchmarks.service.schedule_reads [--rate 300] [--seconds 30] [--days 365]

It starts a PostgreSQL of its own. The solver gets one core. The API, PostgreSQL and the sender
of the requests share the other.
"""

import argparse
import asyncio
import json
import os
import random
from contextlib import ExitStack, closing
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Table, insert, literal, select, text
from sqlalchemy.orm import Session

from app.accounts.keys import create_key
from app.accounts.schemas import NewKey
from app.core.database import Database
from app.demo.city import example_demands, example_network
from app.tables import all_tables
from benchmarks.markdown import table
from benchmarks.service import http_load
from benchmarks.service.own_database import own_database
from tests.service.deployment import Deployment
from tests.service.submitting import DAY, expect, start, submit_day

SCHEDULE = f"/v1/days/{DAY}/schedule"
WARM_UP_REQUESTS = 200


def publish_a_day(deployment: Deployment, demands: int) -> None:
    """The example city with more demands, and with the vehicles and bays that they need."""
    day = example_network() | {"demands": example_demands(count=demands)}
    for record in day["truck_types"] + day["freighter_types"] + day["satellites"]:
        for limit in ("count", "max_trips", "truck_bays", "freighter_bays"):
            record.pop(limit, None)
    submit_day(deployment.dispatcher, day)
    run_id = start(deployment.dispatcher, method="search", time_limit_s=5 + demands / 500)
    deployment.wait_for_run(run_id)
    expect(deployment.dispatcher.post(f"/v1/runs/{run_id}/publish"))


def customers_requests(deployment: Deployment) -> list[http_load.Request]:
    """One request for each delivery, with its customer's own key."""
    items = deployment.dispatcher.get(f"{SCHEDULE}.geojson").json()["features"]
    requests = []
    with deployment.database.write() as session:
        for item in (feature["properties"] for feature in items):
            new = NewKey(role="customer", name=item["customer"], carrier=item["carrier"])
            expected = f'"demand":{json.dumps(item["demand"])}'.encode()
            key = create_key(session, new, "benchmark").key
            requests.append(http_load.Request(SCHEDULE, key, expected))
    return requests


def store_earlier_days(database: Database, days: int) -> None:
    """Copy the day's demands, run and schedule to earlier dates, each with its own links."""
    tables = all_tables().tables
    today = date.fromisoformat(DAY)
    for back in range(1, days):
        day, row_id = today - timedelta(days=back), 1000 + back
        with database.write() as session:
            for name in ("days", "demands"):
                _copy(session, tables[name], {"day": today}, day=day)
            _copy(session, tables["runs"], {"id": 1}, id=row_id, day=day)
            for name in ("run_problems", "plans"):
                _copy(session, tables[name], {"run_id": 1}, run_id=row_id)
            _copy(session, tables["publications"], {"id": 1}, id=row_id, run_id=row_id, day=day)
            rows = tables["deliveries"]
            token = rows.c.token + f"-{back}"
            _copy(session, rows, {"publication_id": 1}, publication_id=row_id, token=token)
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        # A real year leaves no backlog of this work for the seconds that are measured.
        connection.execute(text("VACUUM ANALYZE"))
        connection.execute(text("CHECKPOINT"))


def _copy(session: Session, source: Table, where: dict[str, Any], **changes: Any) -> None:
    given = {name: v if hasattr(v, "label") else literal(v) for name, v in changes.items()}
    columns = [given.get(column.name, column) for column in source.c]
    rows = select(*columns).where(*(source.c[name] == value for name, value in where.items()))
    session.execute(insert(source).from_select(list(source.c), rows))


def measure(
    deployment: Deployment, requests: list[http_load.Request], rate: float, solver_core: int
) -> http_load.Load:
    """Send the requests while a solve that outlasts them has the other core."""
    run_id = start(deployment.dispatcher, method="search", time_limit_s=3600)
    deployment.wait_for_run(run_id, lambda run: (run["progress"] or {}).get("cost") is not None)
    for solver in deployment.processes("worker.solver"):
        for thread in solver.threads():
            os.sched_setaffinity(thread.id, {solver_core})
    asyncio.run(http_load.send(deployment.port, requests[:WARM_UP_REQUESTS], rate / 2))
    load = asyncio.run(http_load.send(deployment.port, requests, rate))
    if expect(deployment.dispatcher.get(f"/v1/runs/{run_id}"))["status"] != "running":
        raise SystemExit("The solve ended before the requests did, so the figures are void.")
    expect(deployment.dispatcher.post(f"/v1/runs/{run_id}/cancel"))
    return load


def main() -> None:
    """Print a row for one stored day, and one for many."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rate", type=float, default=300, help="requests a second")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--demands", type=int, default=2000, help="on each day")
    parser.add_argument("--days", type=int, default=365)
    arguments = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, {cores[0]})
    rows = []
    with ExitStack() as cleanup:
        database, folder = cleanup.enter_context(own_database())
        deployment = cleanup.enter_context(closing(Deployment(database, folder)))
        deployment.start_api()
        publish_a_day(deployment, arguments.demands)
        count = round(arguments.rate * arguments.seconds)
        requests = random.Random(0).choices(customers_requests(deployment), k=count)
        for days in (1, arguments.days):
            store_earlier_days(database, days)
            load = measure(deployment, requests, arguments.rate, cores[-1])
            times = [f"{load.percentile_ms(percent):.1f}" for percent in (50, 99, 100)]
            rows.append([days, f"{load.per_second:.0f}", *times, load.wrong])
    print(table(["Days stored", "Reads a second", "p50 ms", "p99 ms", "Most ms", "Wrong"], rows))


if __name__ == "__main__":
    main()

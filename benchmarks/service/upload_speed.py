"""The time and memory of one upload, by its rows and its format: with no day stored, and a year.

    python -m benchmarks.service.upload_speed [--rows 2500 5000 10000 20000] [--days 365]

It starts a PostgreSQL of its own. Each figure is the median of `--repeats` first uploads to a day,
over loopback. Processor time is the API's, without the database's. Memory is how far the first
upload raises the peak of a fresh API process.
"""

import argparse
import csv
import io
import json
import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from typing import Any

import psutil
from openpyxl import Workbook
from sqlalchemy import insert, literal, select, text

from app.core.database import Database
from app.demands.tables import DayRow, DemandRow
from app.demo.city import example_demands, example_network
from app.schedules.spreadsheets import XLSX
from benchmarks.markdown import table
from benchmarks.service.own_database import own_database
from tests.service.deployment import Deployment

FIRST_DAY = date(2027, 3, 1)
HEADER = "id,customer,lat,lon,kg,m3,zone,available_from,window_from,window_to,service_s"
MEDIA_TYPES = {"CSV": "text/csv", "xlsx": XLSX, "JSON": "application/json"}


def body(kind: str, rows: int) -> bytes:
    """The example city's demands, as one carrier would send them."""
    demands = [each | {"id": f"{n:06}"} for n, each in enumerate(example_demands(count=rows))]
    if kind == "JSON":
        return json.dumps(demands).encode()
    lines = [HEADER.split(","), *map(_cells, demands)]
    if kind == "CSV":
        output = io.StringIO()
        csv.writer(output).writerows(lines)
        return output.getvalue().encode()
    book, content = Workbook(), io.BytesIO()
    for line in lines:
        book.worksheets[0].append(line)
    book.save(content)
    return content.getvalue()


def _cells(demand: dict[str, Any]) -> list[Any]:
    window = (demand.get("windows") or [{}])[0]
    fields = demand | demand["location"] | demand["size"]
    fields |= {"window_from": window.get("from"), "window_to": window.get("to")}
    return [fields.get(name) for name in HEADER.split(",")]


def peak_mb(process_id: int) -> float:
    """The most memory that a process has held."""
    status = Path(f"/proc/{process_id}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def processor_s(process_id: int) -> float:
    """The processor time that a process has used."""
    times = psutil.Process(process_id).cpu_times()
    return times.user + times.system


def measure(
    database: Database, folder: Path, kind: str, rows: int, days: list[date]
) -> tuple[float, float, float]:
    """The median seconds and processor seconds of an upload to each day, and the first one's MB."""
    content, headers = body(kind, rows), {"Content-Type": MEDIA_TYPES[kind]}
    with closing(Deployment(database, folder)) as deployment:
        api = deployment.start_api()
        deployment.dispatcher.put("/v1/network", json=example_network()).raise_for_status()
        carrier = deployment.client("carrier", "acme")
        seconds, processor_seconds, peaks = [], [], [peak_mb(api.pid)]
        for day in days:
            start, used = time.perf_counter(), processor_s(api.pid)
            response = carrier.post(f"/v1/days/{day}/demands", content=content, headers=headers)
            seconds.append(time.perf_counter() - start)
            processor_seconds.append(processor_s(api.pid) - used)
            peaks.append(peak_mb(api.pid))
            if response.json().get("created") != rows:
                raise SystemExit(f"The upload failed: {response.text[:500]}")
    return statistics.median(seconds), statistics.median(processor_seconds), peaks[1] - peaks[0]


def store_earlier_days(database: Database, days: int, per_day: int) -> None:
    """Copy demands of the first upload to earlier dates."""
    demands = DemandRow.__table__
    for day in (FIRST_DAY - timedelta(days=back) for back in range(1, days + 1)):
        columns = [literal(day) if column.name == "day" else column for column in demands.c]
        copies = select(*columns).where(DemandRow.day == FIRST_DAY, DemandRow.position <= per_day)
        with database.write() as session:
            session.execute(insert(DayRow).values(day=day))
            session.execute(insert(DemandRow).from_select(list(demands.c.keys()), copies))
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        # A real year leaves no backlog of this work for the seconds that are measured.
        connection.execute(text("VACUUM ANALYZE"))
        connection.execute(text("CHECKPOINT"))


def measure_all(
    database: Database, folder: Path, options: argparse.Namespace
) -> Iterator[list[object]]:
    """A row for each format and size, before and after the earlier days are stored."""
    unused_days = (FIRST_DAY + timedelta(days=ahead) for ahead in count())
    for stored in (0, options.days):
        store_earlier_days(database, stored, options.per_day)
        for kind in options.formats:
            for rows in options.rows:
                days = [next(unused_days) for _ in range(options.repeats)]
                seconds, processor, megabytes = measure(database, folder, kind, rows, days)
                times = [f"{each:.2f}" for each in (seconds, seconds / rows * 1000, processor)]
                yield [stored, kind, rows, *times, f"{megabytes:.0f}"]


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[2500, 5000, 10_000, 20_000])
    parser.add_argument("--formats", nargs="+", choices=MEDIA_TYPES, default=list(MEDIA_TYPES))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--days", type=int, default=365, help="earlier days to store")
    parser.add_argument("--per-day", type=int, default=2000, help="at most the first of --rows")
    options = parser.parse_args()
    with own_database() as (database, folder):
        header = ["Earlier days", "Format", "Rows", "Seconds", "Per 1,000", "Processor s", "MB"]
        print(table(header, measure_all(database, folder, options)))


if __name__ == "__main__":
    main()

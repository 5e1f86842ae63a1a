"""A very large day through the service: upload, run, publication, a rider's sheet and the pages.

    python -m benchmarks.service.large_day PROBLEM PLAN [--copies 10] [--solve SECONDS]

The day is PROBLEM copied side by side, 60 km apart. Its plan is PLAN copied alike, or with
`--solve` a real run's. It starts a PostgreSQL of its own. Each step is timed once, over loopback.
Processor time is that of the API and its worker, without the database's and the browser's.
"""

import argparse
import json
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

import httpx
import psutil
from playwright.sync_api import sync_playwright
from sqlalchemy import select

from app.core.database import Database
from app.freezing.day import freeze_day
from app.pages.links import sign_in_link
from app.pages.tables import SheetLink, StoredView
from benchmarks.markdown import table
from benchmarks.service.own_database import own_database
from benchmarks.service.plan_view import DRAWN
from benchmarks.service.upload_speed import peak_mb
from tests.service.deployment import Deployment, wait_until
from tests.service.runs import finished_run

Document = dict[str, Any]
DEGREES_APART = 0.725
"""Of longitude, which leaves all distances as they are. It is 60 km at Rome."""
ROWS_IN_A_REQUEST = 50_000
PATIENCE_S = 1800
# Playwright's own waits look only every 0.5 s once the first few looks have failed.
APPEARS = """async selector => {
  while (!document.querySelector(selector)) await new Promise(requestAnimationFrame);
}"""


def copied_problem(problem: Document, copies: int) -> Document:
    """The same city several times, each with its own places and demands."""

    def moved(record: Document, copy: int) -> Document:
        at = record["location"] | {"lon": record["location"]["lon"] + copy * DEGREES_APART}
        names = {field: f"{record[field]}-{copy}" for field in ("id", "zone") if field in record}
        return record | names | {"location": at}

    return problem | {
        section: [moved(record, copy) for copy in range(copies) for record in problem[section]]
        for section in ("zones", "satellites", "depots", "demands")
    }


def copied_plan(plan: Document, copies: int, frozen_ids: dict[str | None, str]) -> Document:
    """A plan with no parts, for `copied_problem` as the service has frozen it."""

    def moved(stop: Document, copy: int) -> Document:
        place = f"{stop['place']}-{copy}"
        freight = {
            field: [frozen_ids[f"{item}-{copy}"] for item in stop.get(field, [])]
            for field in ("load", "unload")
        }
        return (
            stop | freight | {"place": frozen_ids[place] if stop["kind"] == "customer" else place}
        )

    fleets = {
        tier: [
            one | {"id": f"{one['id']}-{copy}", "stops": [moved(at, copy) for at in one["stops"]]}
            for copy in range(copies)
            for one in plan[tier]
        ]
        for tier in ("trucks", "freighters")
    }
    unserved = [
        entry | {"demand": frozen_ids[f"{entry['demand']}-{copy}"]}
        for copy in range(copies)
        for entry in plan["unserved"]
    ]
    return {"cost": plan["cost"] * copies, "unserved": unserved} | fleets


class Walk:
    """Takes one day through a running service, and times each step."""

    def __init__(self, database: Database, service: Deployment) -> None:
        self.database, self.service, self.api = database, service, service.dispatcher
        self.api.timeout = PATIENCE_S
        self.day = date.today() + timedelta(days=7)
        self.rows: list[list[str]] = []

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Time what is done inside."""
        began, used_s = time.perf_counter(), self._processor_s()
        yield
        times = (time.perf_counter() - began, self._processor_s() - used_s)
        peak = peak_mb(self.service.api.pid)
        self.rows.append([name, *(f"{each:.2f}" for each in times), f"{peak:,.0f}"])
        print(*self.rows[-1], sep="\t", flush=True)

    def upload(self, problem: Document) -> None:
        """Send the network, and then the demands."""
        demands = problem["demands"]
        network = {name: part for name, part in problem.items() if name != "demands"}
        _checked(self.api.put("/v1/network", json={"timezone": "UTC"} | network))
        with self.step("Upload"):
            for first in range(0, len(demands), ROWS_IN_A_REQUEST):
                batch = demands[first : first + ROWS_IN_A_REQUEST]
                _checked(self.api.post(f"/v1/days/{self.day}/demands", json=batch))

    def solve(self, time_limit_s: float) -> int:
        """Make a real run."""
        with self.step("Start a run"):
            asked = {"time_limit_s": time_limit_s}
            run = _checked(self.api.post(f"/v1/days/{self.day}/runs", json=asked)).json()
        with self.step(f"A run of {time_limit_s:.0f} s"):
            changes = [time.perf_counter()]
            while run["status"] in ("queued", "running"):
                time.sleep(1)
                before, run = run, _checked(self.api.get(f"/v1/runs/{run['id']}")).json()
                if run["progress"] != before["progress"]:
                    changes.append(time.perf_counter())
        print(run["status"], run["error"], run["notes"], run["progress"])
        began, ended = (datetime.fromisoformat(run[at]) for at in ("started_at", "finished_at"))
        still_s = max(b - a for a, b in pairwise([*changes, time.perf_counter()]))
        print(f"By its own record it took {(ended - began).total_seconds():.1f} s.")
        print(f"Its progress stood still for at most {still_s:.1f} s.")
        return int(run["id"])

    def store(self, plan: Document, copies: int) -> int:
        """Store a copied plan as a run that has succeeded."""
        with self.database.write() as session:
            problem = freeze_day(session, self.day).problem
        ids = {demand.reference: demand.id for demand in problem.demands}
        return int(finished_run(self.database, problem, copied_plan(plan, copies, ids), self.day))

    def publish(self, run_id: int) -> None:
        """Wait for the worker to store the plan view, and publish."""

        def is_stored() -> bool:
            with self.database.read() as session:
                return bool(session.scalar(select(StoredView.overview).filter_by(run_id=run_id)))

        with self.step("The worker stores the plan view"):
            wait_until(is_stored, "the plan view", PATIENCE_S)
        for name in ("Read the run", "Read the run again"):
            with self.step(name):
                _checked(self.api.get(f"/v1/runs/{run_id}"))
        with self.step("Publish"):
            _checked(self.api.post(f"/v1/runs/{run_id}/publish"))

    def browse(self, run_id: int) -> None:
        """Open the pages in Chromium, a rider's sheet first."""
        url = self.service.url
        with sync_playwright() as playwright:
            chromium = os.environ.get("DAYBEFORE_TEST_CHROMIUM") or shutil.which("chromium")
            page = playwright.chromium.launch(executable_path=chromium).new_page(
                viewport={"width": 1440, "height": 900}
            )
            page.set_default_timeout(PATIENCE_S * 1000)
            page.goto(sign_in_link(url, self.api.key, "/keys"))
            page.wait_for_url("**/keys")
            with self.step("The list of sheets"):
                page.goto(f"{url}/runs/{run_id}/sheets")
            with self.step("Make links for phones"), page.expect_navigation():
                page.get_by_role("button", name="Make links for phones").click()
            sheet = f"/sheets/{self._riders_token(run_id)}"
            page.goto(f"{url}/keys")
            with self.step("A rider's sheet"):
                page.goto(url + sheet)
                page.evaluate(APPEARS, ".marks button")
                page.evaluate(DRAWN)
            now = datetime.now(UTC).isoformat()
            tap = {"version": 1, "stop": 2, "outcome": "done", "at": now, "made": now}
            with self.step("Mark a stop"):
                _checked(self.api.post(f"{sheet}/marks", json=[tap]))
            with self.step("The plan view, until it is drawn"):
                page.goto(f"{url}/runs/{run_id}/plan")
                page.evaluate(APPEARS, "main[aria-busy=false]")
                page.evaluate(DRAWN)
            for name, path in (
                ("The run's page", f"/runs/{run_id}"),
                ("The day's page", f"/days/{self.day}"),
                ("The day's page again", f"/days/{self.day}"),
                ("Today's page", f"/days/{self.day}/today"),
                ("Today's page again", f"/days/{self.day}/today"),
            ):
                with self.step(name):
                    response = page.goto(url + path)
                    if response is None or not response.ok:
                        raise SystemExit(f"{path} did not open.")

    def _riders_token(self, run_id: int) -> str:
        plan = _checked(self.api.get(f"/v1/runs/{run_id}/plan")).json()
        busiest = max(plan["freighters"], key=lambda rider: len(rider["stops"]))
        with self.database.read() as session:
            return session.scalars(select(SheetLink.token).filter_by(name=busiest["id"])).one()

    def _processor_s(self) -> float:
        api = psutil.Process(self.service.api.pid)
        return sum(sum(each.cpu_times()[:4]) for each in (api, *api.children(recursive=True)))


def _checked(response: httpx.Response) -> httpx.Response:
    if not response.is_success:
        raise SystemExit(f"{response.url.path} gave {response.status_code}: {response.text[:500]}")
    return response


def main() -> None:
    """Print each step as it ends, and then the table."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problem", type=Path, help="with coordinates on the globe")
    parser.add_argument("plan", type=Path)
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--solve", type=float, metavar="SECONDS")
    options = parser.parse_args()
    problem = copied_problem(json.loads(options.problem.read_bytes()), options.copies)
    with own_database() as (database, folder), closing(Deployment(database, folder)) as service:
        service.start_api()
        walk = Walk(database, service)
        walk.upload(problem)
        if options.solve:
            run_id = walk.solve(options.solve)
        else:
            run_id = walk.store(json.loads(options.plan.read_bytes()), options.copies)
        walk.publish(run_id)
        walk.browse(run_id)
    header = [f"{len(problem['demands']):,} demands", "Seconds", "Processor s", "API's peak MB"]
    print(table(header, walk.rows))


if __name__ == "__main__":
    main()

"""How soon the plan view is usable in Chromium, and how quickly it then answers.

python -m benchmarks.service.plan_view PROBLEM PLAN [--repeats 5]
"""

import argparse
import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from app.core.database import Database
from app.core.migrating import migrate
from app.pages.links import sign_in_link
from app.pages.report import report_html
from benchmarks.markdown import table
from daybefore import Plan, Problem, read_plan, read_problem
from tests.service.deployment import Deployment
from tests.service.runs import finished_run

# The second frame begins only once the first, which holds the change, has been drawn.
DRAWN = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
FRAME_GAPS = """async count => {
  const times = [];
  while (times.length <= count) times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, index) => (time - times[index]) / 1000);
}"""


def main() -> None:
    """Open the view from the service and as a file, then work it as a dispatcher would."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    problem, plan = read_problem(options.problem), read_plan(options.plan)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        chromium = os.environ.get("DAYBEFORE_TEST_CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        times = _measure(browser, problem, plan, Path(folder), options.repeats)
    rows = [
        [name, f"{1000 * statistics.median(seconds):,.0f}", f"{1000 * max(seconds):,.0f}"]
        for name, seconds in times.items()
    ]
    print(table([f"{len(problem.demands):,} demands", "Median, ms", "Slowest, ms"], rows))
    print("\nEach time runs until the result is drawn. Target: 1,000 demands open within 2 s.")


def _measure(
    browser: Browser, problem: Problem, plan: Plan, folder: Path, repeats: int
) -> dict[str, list[float]]:
    report = folder / "report.html"
    report.write_text(report_html(problem, plan), "utf-8")
    with _served(problem, plan, folder) as (link, address):
        served = [_opening(browser, address, link) for _ in range(repeats)]
    times = {
        "Open from the service": served,
        "Open the report": [_opening(browser, report.as_uri()) for _ in range(repeats)],
    }
    page = _new_page(browser)
    _open(page, report.as_uri())
    for turn in range(repeats):
        demand = problem.demands[turn * len(problem.demands) // repeats].id
        for name, action in _actions(page, demand, turn).items():
            times.setdefault(name, []).append(_timed(page, action))
    page.get_by_role("button", name="Play").click()
    return times | {"A frame of play": page.evaluate(FRAME_GAPS, 120)}


@contextmanager
def _served(problem: Problem, plan: Plan, folder: Path) -> Iterator[tuple[str, str]]:
    """A real service that holds the plan: a link that signs in, and the view's address."""
    os.environ["DAYBEFORE_DATABASE_URL"] = url = f"sqlite:///{folder / 'daybefore.db'}"
    os.environ.pop("DAYBEFORE_BROKER_URL", None)
    with closing(Database(url)) as database:
        migrate(database)
        run_id = finished_run(database, problem, plan, date(2027, 3, 1))
        with closing(Deployment(database, folder)) as service:
            service.start_api()
            link = sign_in_link(service.url, service.dispatcher.key, "/keys")
            yield link, f"{service.url}/runs/{run_id}/plan"


def _new_page(browser: Browser) -> Page:
    return browser.new_page(viewport={"width": 1440, "height": 900})


def _opening(browser: Browser, address: str, link: str | None = None) -> float:
    """The time to open the view in a browser that has never loaded it."""
    with closing(_new_page(browser)) as page:
        if link:
            page.goto(link)
            page.wait_for_url("**/keys")
        return _timed(page, lambda: _open(page, address))


def _open(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_selector("main[aria-busy=false]")


def _actions(page: Page, demand: str, turn: int) -> dict[str, Callable[[], object]]:
    def press(selector: str, key: str) -> Callable[[], None]:
        def action() -> None:
            page.evaluate("selector => document.querySelector(selector).focus()", selector)
            page.keyboard.press(key)

        return action

    return {
        "Search": lambda: page.locator("#search").fill(demand),
        "Show a demand's journey": press("#search", "Enter"),
        "Clear the choice": press("#search", "Escape"),
        "Show the whole city": press("#show-city", "Enter"),
        "Zoom the map": press(".leaflet-control-zoom-in", "Enter"),
        "Point at the map": lambda: page.mouse.move(200 + 20 * turn, 450),
        "Scroll the timeline": lambda: page.evaluate("timeline.scrollTop += 200"),
        "Move the slider": press("#time", "PageUp"),
    }


def _timed(page: Page, action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    page.evaluate(DRAWN)
    return time.perf_counter() - began


if __name__ == "__main__":
    main()

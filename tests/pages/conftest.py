"""A real server and a real browser. A test fails on any console error or outside request."""

import os
import shutil
import socket
import threading
from types import SimpleNamespace

import pytest
import uvicorn
from fastapi.testclient import TestClient
from playwright.sync_api import expect, sync_playwright

from app.pages.links import sign_in_link
from tests.days import demand, small_day, small_plan, window
from tests.pages.signing import sign_in
from tests.service.deployment import wait_until
from tests.service.runs import finished_run
from tests.service.servers import missing

DAY = "2027-03-01"
MARKUP = "</script><b>Bar</b> & =1+1"
PATIENCE_MS = 30_000


def labelled_day():
    """The small day, with two carriers, a name that looks like HTML, and a piano that is left."""
    demands = [
        demand("cafe", 1000, 0, kg=40, service_s=60, carrier="acme", customer="1001"),
        demand("shop", 2000, 0, kg=50, service_s=60, carrier="bolt", customer=MARKUP),
        demand("piano", 500, 400, kg=250, carrier="acme", customer="Concert Hall"),
    ]
    demands[0]["windows"] = [window("00:30", "02:00")]
    return small_day(demands=demands, date=DAY, timezone="Europe/Rome")


def labelled_plan():
    reason = {"reason": "too_large", "detail": "It weighs 250 kg.", "remedy": "Add a van."}
    return small_plan() | {"unserved": [{"demand": "piano", **reason}]}


@pytest.fixture
def network(dispatcher):
    document = {name: value for name, value in labelled_day().items() if name != "demands"}
    return dispatcher.put("/v1/network", json=document).raise_for_status().json()


@pytest.fixture
def day(network, dispatcher):
    demands = labelled_day()["demands"]
    dispatcher.post(f"/v1/days/{DAY}/demands", json=demands).raise_for_status()
    return DAY


@pytest.fixture
def run(day, database):
    return finished_run(database, labelled_day(), labelled_plan())


@pytest.fixture
def published(run, dispatcher):
    dispatcher.post(f"/v1/runs/{run}/publish").raise_for_status()
    return run


@pytest.fixture
def signed_in(application):
    """Makes a client with a key's cookie. Its `submit` posts a form with the CSRF token."""

    def make(holder):
        client = TestClient(application)
        client.csrf = sign_in(client, holder.key)
        client.submit = lambda path, fields=(), **options: client.post(
            path, data={"csrf": client.csrf, **dict(fields)}, **options
        )
        return client

    return make


@pytest.fixture
def desk(signed_in, dispatcher):
    return signed_in(dispatcher)


@pytest.fixture(scope="package")
def browser():
    path = os.environ.get("DAYBEFORE_TEST_CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        if not shutil.which(path or playwright.chromium.executable_path):
            missing("Chromium (DAYBEFORE_TEST_CHROMIUM says where)")
        expect.set_options(timeout=PATIENCE_MS)
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(shared_application):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        running = uvicorn.Server(uvicorn.Config(shared_application, log_config=None))
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()
        wait_until(lambda: running.started, "the server", 30)
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        running.should_exit = True
        thread.join()


@pytest.fixture
def watched(browser):
    """A page, with its `faults`. It may only ask for addresses that start as `allowed` do."""
    context = browser.new_context(viewport={"width": 1280, "height": 800}, timezone_id="Asia/Tokyo")
    context.set_default_timeout(PATIENCE_MS)
    watch = SimpleNamespace(page=context.new_page(), faults=[], allowed=["file:"])

    def refuse(route):
        watch.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def note(message):
        if message.type == "error":
            watch.faults.append(message.text)

    context.route(lambda url: not url.startswith(tuple(watch.allowed)), refuse)
    watch.page.on("console", note)
    watch.page.on("pageerror", lambda error: watch.faults.append(str(error)))
    watch.page.on("dialog", lambda dialog: dialog.accept())
    yield watch
    context.close()
    assert watch.faults == []


@pytest.fixture
def visit(application, server, watched):
    """Opens a page of the site, by the sign-in link of a key's holder if one is given."""
    watched.allowed.append(f"{server}/")

    def go(path, holder=None):
        watched.page.goto(sign_in_link(server, holder.key, path) if holder else server + path)
        if holder:
            watched.page.wait_for_url(lambda url: "/sign-in" not in url)
        return watched.page

    yield go
    watched.page.goto("about:blank")  # So that no page polls a database that is gone.

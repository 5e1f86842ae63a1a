"""A rider's phone, with and without a signal."""

import re
import select
import socket
import socketserver
import threading
from contextlib import suppress
from datetime import datetime, timedelta
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.outcomes.days import frozen_day, frozen_plan, items, orders, publish, submit
from tests.outcomes.phones import marks
from tests.service.deployment import wait_until
from tests.service.submitting import DAY

pytestmark = pytest.mark.databases("sqlite")

ADDRESS = "1 Lantern Lane"
EVERYTHING_STORED = """async () => {
  const texts = [JSON.stringify(localStorage), document.cookie];
  for (const name of await caches.keys()) {
    for (const kept of await (await caches.open(name)).matchAll()) texts.push(await kept.text());
  }
  return texts.join();
}"""


@pytest.fixture
def mast(server):
    """A relay to the service, which drops every connection while it is not up."""
    target, state = ("127.0.0.1", urlsplit(server).port), SimpleNamespace(is_up=True)

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(target) as service, suppress(OSError):
                others = {self.request: service, service: self.request}
                while True:
                    ready = select.select(others, [], [])[0][0]
                    if not (data := ready.recv(65536)) or not state.is_up:
                        return
                    others[ready].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads, state.url = True, f"http://127.0.0.1:{relay.server_address[1]}"
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        yield state
        relay.shutdown()


@pytest.fixture
def phone(application, database, dispatcher, signed_in, browser, mast, clock):
    """A phone whose own clock is months out, at the start of the day."""
    clock.set(f"{DAY}T00:40+01:00")
    submit(dispatcher)
    dispatcher.post(f"/v1/days/{DAY}/demands", json=[orders()[0] | {"address": ADDRESS}])
    listing = signed_in(dispatcher).submit(f"/runs/{publish(database, dispatcher)}/sheets").text
    truck, rider, _ = (mast.url + path for path in re.findall(r"/sheets/\w{32}", listing))
    context = browser.new_context(viewport={"width": 375, "height": 740}, timezone_id="Asia/Tokyo")
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))

    def open_sheet(address):
        page.goto(address)
        page.wait_for_selector("body[data-kept]")

    def signal(is_there):
        # The browser's own switch misses a service worker's requests, and some during a reload.
        mast.is_up = is_there
        context.set_offline(not is_there)

    yield SimpleNamespace(
        page=page,
        open=open_sheet,
        signal=signal,
        stop=lambda position: page.locator(f'[data-stop="{position}"]'),
        truck=truck,
        rider=rider,
    )
    context.close()
    assert errors == []


def press(phone, position, name):
    phone.stop(position).get_by_role("button", name=name, exact=True).click()


def test_marks_wait_with_no_signal_and_keep_their_time(phone, dispatcher, clock, configure):
    configure(webhook_hosts="hooks.example")
    hook = {"url": "https://hooks.example/", "events": ["outcome.recorded"]}
    dispatcher.post("/v1/webhooks", json=hook).raise_for_status()
    phone.open(phone.rider)
    phone.signal(False)

    phone.page.locator(".batch input").first.check()
    press(phone, 1, "Loaded")
    press(phone, 2, "Done")
    phone.page.reload()
    expect(phone.stop(2)).to_contain_text("Done at 00:4")
    press(phone, 3, "Failed")
    phone.page.reload()
    expect(phone.stop(3)).to_contain_text("Failed at 00:4")
    press(phone, 3, "Note")
    phone.stop(3).get_by_label("Note").fill("<b>Shutters</b> down")
    press(phone, 3, "Save the note")
    press(phone, 3, "Closed")
    phone.page.reload()

    expect(phone.page.get_by_role("status")).to_contain_text("3 marks wait")
    expect(phone.page.get_by_text(ADDRESS)).to_be_visible()
    expect(phone.page.locator(".batch input").first).to_be_checked()
    assert items(dispatcher)["cafe"]["outcome"] is None
    queue = phone.page.evaluate("localStorage.taps")
    clock.advance(hours=2)
    phone.signal(True)
    expect(phone.page.get_by_role("status")).to_be_hidden()
    messages = dispatcher.get("/v1/webhooks/1/messages").json()["total"]
    # The same again, as when the answer is lost on its way back.
    phone.page.evaluate("queue => { localStorage.taps = queue; }", queue)
    phone.open(phone.rider)
    phone.page.wait_for_function("() => localStorage.taps == '[]'")

    cafe, shop = items(dispatcher).values()
    assert cafe["outcome"] == "done" and cafe["outcome_at"].startswith(f"{DAY}T00:4")
    assert (shop["outcome_reason"], shop["outcome_note"]) == ("Closed", "<b>Shutters</b> down")
    assert (
        dispatcher.get("/v1/webhooks/1/messages").json()["total"] == messages == 3
    )  # One adds the reason.


def test_a_driver_marks_a_satellite_and_undoes_it(phone, database):
    phone.open(phone.truck)

    press(phone, 1, "Unloaded")
    wait_until(lambda: list(marks(database).get("T1", [])) == [1], "the mark", 20)
    phone.page.reload()
    press(phone, 1, "Undo")

    wait_until(lambda: not marks(database), "the undoing", 20)
    expect(phone.stop(1).get_by_role("button", name="Unloaded")).to_be_visible()


def test_marks_are_sent_after_a_new_plan_has_dropped_the_rider(phone, database, dispatcher):
    phone.open(phone.rider)
    phone.signal(False)
    press(phone, 2, "Done")
    phone.page.goto("about:blank")
    publish(database, dispatcher, plan=frozen_plan(rider="F2"))
    phone.signal(True)

    phone.page.goto(phone.rider)

    phone.page.wait_for_function("() => localStorage.taps == '[]'")
    assert items(dispatcher)["cafe"]["outcome"] == "done"


def test_the_copy_is_unreadable_a_day_after_the_horizon(phone):
    phone.open(phone.rider)
    context = phone.page.context

    assert ADDRESS not in phone.page.evaluate(EVERYTHING_STORED)
    (key,) = context.cookies()
    # The horizon ends at 05:33:20, and the sheet was opened at 00:40.
    life = datetime.fromtimestamp(key["expires"]) - datetime.now()
    assert timedelta(hours=28, minutes=50) < life <= timedelta(hours=28, minutes=53, seconds=21)
    context.clear_cookies()
    phone.signal(False)
    phone.page.reload()
    expect(phone.page.get_by_text("no copy of the sheet")).to_be_visible()


def test_a_lasting_link_sends_yesterdays_marks_to_yesterday(
    phone, database, dispatcher, server, clock
):
    roster = {"roster": [{"id": "Rider 1", "type": "bike"}]}
    dispatcher.put("/v1/network", json=dispatcher.get("/v1/network").json() | roster)
    publish(database, dispatcher, frozen_day() | roster, frozen_plan(rider="Rider 1"))
    link = dispatcher.put("/v1/roster/Rider 1/link").json()["url"]
    phone.open(server + link[link.index("/sheets/") :])
    phone.signal(False)
    phone.page.reload()
    phone.page.get_by_role("button", name="Loaded", exact=True).first.click()
    address = phone.page.url
    phone.page.goto("about:blank")
    clock.advance(days=1)
    phone.signal(True)

    phone.page.goto(address)

    phone.page.wait_for_function("() => localStorage.taps == '[]'")
    expect(phone.page.get_by_text("no work")).to_be_visible()
    assert list(marks(database)) == ["Rider 1"]


def test_a_sheet_that_was_left_open_loses_its_details(phone, clock):
    phone.page.clock.install()
    phone.open(phone.rider)
    expect(phone.page.get_by_text(ADDRESS)).to_be_visible()

    clock.advance(days=2)
    offset = phone.page.evaluate("localStorage['clock-offset']")
    phone.page.evaluate("dispatchEvent(new Event('online'))")
    phone.page.wait_for_function("was => localStorage['clock-offset'] != was", arg=offset)
    phone.page.clock.fast_forward("00:11")

    expect(phone.page.get_by_text(ADDRESS)).to_be_hidden()

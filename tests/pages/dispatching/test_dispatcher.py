"""The dispatcher's paths, in Chromium."""

import http.server
import json
import re
import threading

import pytest
from playwright.sync_api import expect

from app.demo.city import example_demands, example_network
from tests.pages.conftest import DAY, MARKUP
from tests.service.deployment import PATIENCE_S
from tests.service.runs import work

pytestmark = pytest.mark.databases("sqlite")


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def test_from_an_empty_service_to_a_published_plan(visit, dispatcher, database):
    page = visit("/", dispatcher)
    expect(page.get_by_text("There is no network yet")).to_be_visible()
    press(page, "Load a file")
    # On a tiny day the search would run out of ideas, and end before it could be stopped.
    content = json.dumps(example_network() | {"demands": example_demands()}).encode()
    page.locator("[type=file]").set_input_files(
        {"name": "day.json", "mimeType": "application/json", "buffer": content}
    )
    page.get_by_label("Day for its orders").fill(DAY)
    page.get_by_role("button", name="Load", exact=True).click()
    expect(page.get_by_role("heading", name="Next: plan 150 orders")).to_be_visible()

    page.get_by_label("Time limit").fill("600")
    press(page, "Start a run")
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    worker = threading.Thread(target=work, args=(database,))
    worker.start()
    try:
        expect(page.locator(".plot polyline")).to_be_attached(timeout=PATIENCE_S * 1000)
        expect(page.locator(".figures")).to_contain_text("Best cost")
        press(page, "Stop and keep the best plan")
        press(page, "See the plan")
    finally:
        dispatcher.post("/v1/runs/1/cancel")
        worker.join()

    expect(page.locator(".figures")).to_contain_text("150 of 150")
    press(page, "Publish")
    expect(page.get_by_role("heading", name="The day is published")).to_be_visible()
    assert dispatcher.get(f"/v1/days/{DAY}/schedule").json()["total"] == 150


def test_pinning_and_planning_again(visit, dispatcher, database, day):
    dispatcher.post(f"/v1/days/{day}/runs", json={"iteration_limit": 50, "method": "search"})
    work(database)
    truck = dispatcher.get("/v1/runs/1/plan").json()["trucks"][0]["id"]
    late = {"id": "inn", "carrier": "acme", "location": {"x": 300, "y": 300}, "size": {"kg": 5}}
    dispatcher.post(f"/v1/days/{day}/demands", json=[late]).raise_for_status()

    page = visit("/runs/1/plan#demand=acme:cafe", dispatcher)
    page.get_by_label("Pin to a satellite").select_option("market")
    page.get_by_label("Pin to a vehicle").select_option(truck)
    press(page, "Plan again with 2 pins")
    page.get_by_label("Time limit").fill("1")
    press(page, "Start the run")
    expect(page.get_by_role("heading", name="Run 2")).to_be_visible()
    pins = dispatcher.get("/v1/runs/2").json()["pins"]
    assert (pins["satellite"], pins["vehicle"]) == ({"acme:cafe": "market"}, {"acme:cafe": truck})

    work(database)
    press(page, "What changed")
    expect(page.locator(".leaflet-container")).to_have_count(2)
    expect(page.get_by_role("row", name="inn")).to_contain_text("added")

    visit("/runs/2/plan")
    press(page, "Plan again with 2 pins")
    page.get_by_label("1001 goes through market").uncheck()
    press(page, "Start the run")
    expect(page.get_by_role("heading", name="Run 3")).to_be_visible()
    pins = dispatcher.get("/v1/runs/3").json()["pins"]
    assert (pins["satellite"], pins["vehicle"]) == ({}, {"acme:cafe": truck})


def test_placing_a_satellite_on_the_map(visit, dispatcher):
    dispatcher.put("/v1/network", json=example_network()).raise_for_status()
    page = visit("/network", dispatcher)
    press(page, "Add a satellite")
    page.get_by_label("Name").fill(MARKUP)
    page.locator(".leaflet-container").click(position={"x": 250, "y": 200})
    page.get_by_label("Usual hours").fill("6-9, 10:00-12:30 (1 truck)")
    page.get_by_text("Weekdays and dates that differ").click()
    page.get_by_label("Saturday").fill("closed")
    press(page, "Save")
    expect(page.locator(".leaflet-tooltip", has_text=MARKUP)).to_be_visible()
    saved = dispatcher.get("/v1/network").json()["satellites"][-1]
    assert saved["location"] == pytest.approx({"lat": 44.5, "lon": 11.34}, abs=0.03)
    assert saved["open"][1] == {"from": "10:00", "to": "12:30", "truck_bays": 1}
    assert saved["open_by_weekday"] == {"sat": []}


def test_making_and_revoking_a_key(visit, dispatcher, anonymous):
    page = visit("/keys", dispatcher)
    page.get_by_label("Name").fill("swift")
    press(page, "Make key")
    headers = {"Authorization": f"Bearer {page.get_by_label('New key').input_value()}"}
    assert anonymous.get("/v1/me", headers=headers).json()["carrier"] == "swift"
    page.get_by_role("row", name="swift").get_by_role("button", name="Revoke").click()
    expect(page.get_by_role("row", name="swift")).to_contain_text("revoked")
    assert anonymous.get("/v1/me", headers=headers).status_code == 401


def test_a_study_ends_as_a_table_and_charts(visit, dispatcher, database, day):
    page = visit("/studies", dispatcher)
    page.get_by_label("Scenario name").first.fill("No market")
    page.get_by_label("Close satellites").first.fill("market")
    for reference in ("no satellites", "each carrier"):
        page.get_by_label(reference).uncheck()
    page.get_by_label("Tries").fill("1")
    page.get_by_label("Seconds for each run").fill("0,5")
    press(page, "Start the study")
    expect(page.get_by_text("0 of 2 runs are done")).to_be_visible()
    work(database)
    expect(page.get_by_role("link", name="Download CSV")).to_be_visible()
    served = page.get_by_role("row", name=re.compile("^Served"))
    expect(served.get_by_role("cell")).to_have_text(["2", "0"])
    expect(page.locator(".bars").first).to_contain_text("145.0")


def test_tiles_come_from_the_setting_with_their_credit(visit, watched, dispatcher, configure):
    class Tiles(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        threading.Thread(target=tiles.serve_forever, args=(0.05,), daemon=True).start()
        origin = f"http://127.0.0.1:{tiles.server_port}/"
        watched.allowed.append(origin)
        configure(map_tiles_url=origin + "{z}/{x}/{y}", map_tiles_credit="© <Our> survey")
        dispatcher.put("/v1/network", json=example_network()).raise_for_status()
        page = visit("/network", dispatcher)
        expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
        expect(page.get_by_text("© <Our> survey")).to_be_visible()
        page.wait_for_load_state("networkidle")
        tiles.shutdown()

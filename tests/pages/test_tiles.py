"""Maps with tiles from a server of the test's own, and with none."""

import pytest
from playwright.sync_api import expect

from app.demo.city import example_network
from tests.webhooks.receivers import receiving

pytestmark = pytest.mark.databases("sqlite")
TILE = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'


@pytest.fixture
def show_map(visit, dispatcher):
    dispatcher.put("/v1/network", json=example_network()).raise_for_status()
    return lambda: visit("/network", dispatcher)


@pytest.fixture
def tiles():
    with receiving() as server:
        server.answer = lambda request: (200, {"Content-Type": "image/svg+xml"}, TILE)
        yield server


# Chromium sends every name under `localhost` to loopback by itself.
@pytest.mark.parametrize("host", ["{s}.tiles.localhost", "tiles-{s}.localhost"])
def test_tiles_load_from_each_subdomain_with_a_linked_credit(
    show_map, watched, tiles, configure, host
):
    origin = f"http://{host}:{tiles.server_port}/"
    watched.allowed += [origin.format(s=letter) for letter in "abc"]
    configure(
        map_tiles_url=origin + "{z}/{x}/{y}{r}.png",
        map_tiles_credit='&copy; OpenStreetMap, <a href="https://maps.example/terms">Maps</a>'
        ' <a href="javascript:alert(1)">odd</a>',
    )
    page = show_map()
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    page.wait_for_load_state("networkidle")

    assert len({request.headers["host"] for request in tiles.received}) == 3
    assert all("referer" in request.headers for request in tiles.received)
    credit = page.locator(".leaflet-control-attribution")
    expect(credit).to_have_text('© OpenStreetMap, Maps <a href="javascript:alert(1)">odd</a>')
    assert [link.get_attribute("href") for link in credit.get_by_role("link").all()] == [
        "https://www.openstreetmap.org/copyright",
        "https://maps.example/terms",
    ]
    expect(page.locator(".tiles-note")).to_have_count(0)


def test_a_map_with_no_tiles_says_how_to_set_them(show_map):
    note = show_map().locator(".map .tiles-note")
    expect(note).to_be_in_viewport()
    expect(note).to_contain_text("No street map is set")
    expect(note).to_contain_text("DAYBEFORE_MAP_TILES_URL")


def test_a_map_whose_tiles_fail_says_so(show_map, watched, tiles, configure):
    tiles.answer = lambda request: (200, {"Content-Type": "text/plain"}, b"No such key")
    watched.allowed.append(tiles.url)
    configure(map_tiles_url=tiles.url + "/{z}/{x}/{y}.png")
    expect(show_map().locator(".tiles-note")).to_contain_text("does not load")

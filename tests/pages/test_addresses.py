"""People placing addresses, and the network's places, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.addresses.orders import addresses, place, send_addresses
from tests.addresses.town import FAR_ROW, house, spot
from tests.network.town import DAY, answer, listed, set_network
from tests.pages.conftest import MARKUP

pytestmark = pytest.mark.databases("sqlite")

PAGE = f"/days/{DAY}/addresses"


@pytest.fixture(autouse=True)
def town(dispatcher):
    set_network(dispatcher)


def test_a_dispatcher_picks_drags_and_pastes(visit, database, dispatcher, carrier, geocoder):
    send_addresses(carrier, "2 Mill Road", "77 Mill Road", MARKUP, "Satamakatu 3")
    page = visit(f"/days/{DAY}", dispatcher)
    expect(page.get_by_text("0 of 4 orders done")).to_be_visible()
    place(database)
    page.get_by_role("link", name="Place them").click()

    page.locator(".row", has_text="Farley").get_by_role("button").click()

    expect(page.get_by_role("heading", name="Where is 77 Mill Road?")).to_be_visible()
    page.locator(".symbol.candidate").first.click()
    offered = page.get_by_label("paste coordinates").input_value()
    page.locator(".symbol.chosen").drag_to(page.locator(".map"), target_position={"x": 90, "y": 90})
    dragged = page.get_by_label("paste coordinates").input_value()
    assert dragged != offered
    page.get_by_role("button", name="Place it here").click()

    expect(page.get_by_role("heading", name=f"Where is {MARKUP}?")).to_be_visible()
    page.get_by_label("paste coordinates").fill("45°27'36\"N 9°11'24\"E")
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", name="Every address is on the map")).to_be_visible()
    assert [each["location"] for each in listed(carrier)] == [
        spot(FAR_ROW, 0),
        dict(zip(("lat", "lon"), map(float, dragged.split(",")), strict=True)),
        {"lat": 45.46, "lon": 9.19},
        house("Satamakatu", "3"),
    ]


def test_with_no_server_a_carrier_places_its_own_and_no_others(signed_in, carrier, other_carrier):
    send_addresses(carrier, "Back lane")
    send_addresses(other_carrier, "Secret lane")
    mine, theirs = signed_in(carrier), signed_in(other_carrier)
    page = mine.get(PAGE).text
    assert "No address server" in page and "Secret" not in page
    which = page.split('name="which" value="')[1].split('"')[0]

    assert theirs.submit(PAGE, {"which": which, "coordinates": "45.46, 9.19"}).status_code == 404
    for text, cause in (("9.19, 45.46", "swapped"), ("by the church", "paste a latitude")):
        refused = mine.submit(PAGE, {"which": which, "coordinates": text})
        assert (refused.status_code, cause in refused.text, text in refused.text) == (422, 1, 1)
    mine.submit(PAGE, {"which": which, "coordinates": "45.46, 9.19"})

    assert addresses(carrier)["Back lane"]["by_person"]


def test_a_place_is_entered_by_address_or_by_pasted_coordinates(visit, dispatcher, geocoder):
    def saved():
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_text("is saved")).to_be_visible()
        location = answer(dispatcher.get("/v1/network/satellites/market"))["location"]
        visit("/network/satellites?id=market")
        return location

    page = visit("/network/satellites?id=market", dispatcher)
    finder = page.get_by_label("Address, or pasted coordinates")
    finder.fill("2 Mill Road")
    finder.press("Enter")
    page.get_by_role("button", name="Farley").click()
    assert saved() == spot(FAR_ROW, 0)

    finder.fill("Satamakatu 3")
    assert saved() == house("Satamakatu", "3")

    finder.fill("45,46; 9,19")
    assert saved() == {"lat": 45.46, "lon": 9.19}

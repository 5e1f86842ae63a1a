"""The paths of a carrier, a driver, a satellite and a customer, in Chromium."""

from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.pages.conftest import DAY, MARKUP

pytestmark = pytest.mark.databases("sqlite")

PHONE = {"width": 360, "height": 740}
SPREADSHEET = "id;customer;x;y;kg\n007;Café;100;200;12,5\n008;<b>Bar</b>;300;100;{}\n"


def drop(page, text):
    file = page.evaluate_handle(
        """text => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], "monday.csv"));
          return transfer;
        }""",
        text,
    )
    page.wait_for_load_state()
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": file})


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_carrier_mends_a_spreadsheet_and_confirms_it(visit, carrier, network):
    page = visit(f"/days/{DAY}", carrier)
    drop(page, SPREADSHEET.format("heavy"))
    expect(page.locator("td.wrong")).to_have_text("✕ heavy")
    expect(page.locator(".causes")).to_contain_text("Row 3")
    expect(page.get_by_role("heading", name="1 good row on the map")).to_be_visible()
    expect(page.get_by_role("button", name="Confirm")).to_have_count(0)

    drop(page, SPREADSHEET.format("8"))
    expect(page.get_by_role("heading", name="monday.csv holds 2 orders")).to_be_visible()
    assert carrier.get(f"/v1/days/{DAY}/demands").json()["total"] == 0
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("row", name="007")).to_contain_text("12.5 kg")
    expect(page.get_by_role("row", name="008")).to_contain_text("<b>Bar</b>")


def test_a_carrier_reads_and_downloads_its_own_schedule(visit, carrier, published):
    page = visit(f"/days/{DAY}", carrier)
    page.get_by_role("link", name="Schedule").click()
    expect(page.get_by_role("row", name="cafe")).to_contain_text("00:25 yard")
    expect(page.get_by_text("It weighs 250 kg.")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    saved = Path(download.value.path()).read_text("utf-8")
    assert "cafe" in saved
    assert "shop" not in saved + page.locator("main").inner_text()


def test_a_driver_and_a_satellite_read_their_sheets_on_a_phone(visit, dispatcher, published):
    page = visit(f"/runs/{published}/sheets", dispatcher)
    page.get_by_role("button", name="Make links for phones").click()
    bike, market = (
        page.get_by_label(f"Link for {name}").input_value() for name in ("F1", "market")
    )
    page.context.clear_cookies()
    page.set_viewport_size(PHONE)

    page.goto(bike)
    stops = ["Start at shed", "Take from T1", "1001", MARKUP, "End at shed"]
    expect(page.locator(".stops > li")).to_contain_text(stops)
    assert fits(page)
    page.goto(market)
    expect(page.locator(".stops > li")).to_contain_text(["Hand to F1", "Takes 2 items from T1"])
    page.emulate_media(media="print")
    expect(page.get_by_role("button", name="Print")).to_be_hidden()


def test_a_customer_follows_the_tracking_link(visit, customer, published):
    page = visit("/sign-in?then=/days/" + DAY)
    page.set_viewport_size(PHONE)
    page.get_by_label("Your key").fill(customer.key)
    page.keyboard.press("Enter")
    link = page.get_by_role("link", name="Track cafe").get_attribute("href")
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_text("You are signed out.")).to_be_visible()

    visit(urlsplit(link).path)
    expect(page.locator(".window")).to_have_text("00:30–01:00")  # noqa: RUF001
    assert fits(page)
    assert not any(word in page.content() for word in ("bolt", "piano", "F1", "market"))


def test_the_sign_in_link_sends_its_key_in_no_address(visit, watched, dispatcher):
    addresses = []
    watched.page.on("request", lambda request: addresses.append(request.url.partition("#")[0]))
    page = visit("/keys", dispatcher)
    assert dispatcher.key not in " ".join([*addresses, page.url, page.content()])
    assert page.evaluate("document.cookie") == ""

import pytest
from playwright.sync_api import expect

from tests.service.runs import work

pytestmark = pytest.mark.databases("sqlite")


def test_the_aim_and_the_spreads_are_typed_as_percentages(network, desk, dispatcher):
    assert "not a percentage from 0 to 100" in desk.submit("/on-time", {"on_time": "120"}).text
    desk.submit("/on-time", {"on_time": "97,5 %", "delays.work": "30"}).raise_for_status()
    stored = dispatcher.get("/v1/network").json()
    assert stored == network | {"on_time": 0.975, "delays": {"work": 0.3}}
    assert 'value="97.5"' in desk.get("/on-time").text
    desk.submit("/on-time").raise_for_status()
    assert dispatcher.get("/v1/network").json() == network


def test_a_network_begun_on_the_pages_aims_for_98(desk, dispatcher):
    desk.submit("/network", {"timezone": "Europe/Rome", "horizon": "05:00-15:00"})
    assert dispatcher.get("/v1/network").json()["on_time"] == 0.98


def test_a_dispatcher_compares_two_aims_and_publishes_one(day, visit, dispatcher, database):
    page = visit(f"/days/{day}", dispatcher)
    page.get_by_role("link", name="What does being on time cost?").click()
    page.get_by_label("Stops on time").fill("0, 98")
    page.get_by_label("Seconds for each").fill("0.3")
    page.get_by_role("button", name="Start the runs").click()
    expect(page.locator("#choices tbody tr")).to_contain_text(["queued", "queued"])
    work(database)
    safe = page.locator("#choices tbody tr").last
    expect(safe).to_contain_text("late stops a day")
    safe.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("Run 2 is published")).to_be_visible()
    expect(page.locator(".figures").filter(has_text="Cost")).to_contain_text("On time")

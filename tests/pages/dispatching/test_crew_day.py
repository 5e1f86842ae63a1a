"""A day with five named riders, a lunch break and returns, in Chromium."""

import pytest
from playwright.sync_api import expect

from app.demo.city import example_demands, example_network
from app.runs.tables import Run
from tests.pages.conftest import DAY
from tests.service.runs import work

pytestmark = pytest.mark.databases("sqlite")

RIDERS = [f"Rider {number}" for number in range(1, 6)]


def orders():
    """Fifty deliveries, and ten returns. Each has a customer of its own, to know its round by."""
    demands = example_demands(count=60)
    for number, demand in enumerate(demands):
        demand["customer"] = f"Shop {number + 10}"
        if number % 6 == 0:
            demand["kind"] = "pickup"
            del demand["available_from"]
    return demands


def press(within, name):
    role = within.get_by_role
    role("button", name=name, exact=True).or_(role("link", name=name, exact=True)).first.click()


def plan_and_publish(page, database, dispatcher, run):
    """Returns the customers of each rider's round. The run is bound by iterations, not by time."""
    expect(page.get_by_role("heading", name=f"Run {run}")).to_be_visible()
    with database.write() as session:
        queued = session.get(Run, run)
        queued.options = queued.options | {"iteration_limit": 300, "time_limit_s": 600}
    work(database)
    expect(page.get_by_role("heading", name="Who does what")).to_be_visible()
    press(page, "Publish")
    expect(page.get_by_text(f"Run {run} is published")).to_be_visible()
    schedule = dispatcher.get(f"/v1/days/{DAY}/schedule").json()
    assert schedule["total"] == 60
    assert schedule["breaks"]
    rounds = {rider: [] for rider in RIDERS}
    for item in schedule["items"]:
        rounds[item["freighter"]].append(item)
    return rounds, [rest["freighter"] for rest in schedule["breaks"]]


def expect_rounds(phone, links, rounds, resting):
    for rider, items in rounds.items():
        phone.goto(links[rider])
        expect(phone.get_by_role("heading", level=1)).to_contain_text(rider)
        shops = phone.locator(".stops h2", has_text="Shop")
        expect(shops).to_contain_text([item["customer"] for item in items])
        expect(shops).to_have_count(len(items))
        pickups = sum(item["kind"] == "pickup" for item in items)
        expect(phone.locator(".stops .pickup")).to_have_count(pickups)
        expect(phone.locator(".stops .rest")).to_have_count(resting.count(rider))
        expect(phone.get_by_text("You have no work on Monday")).to_have_count(0 if items else 1)


def test_a_rider_is_absent_and_each_link_shows_the_right_round(visit, dispatcher, database, clock):
    clock.set("2027-02-28T16:00Z")
    dispatcher.put("/v1/network", json=example_network()).raise_for_status()
    dispatcher.post(f"/v1/days/{DAY}/demands", json=orders()).raise_for_status()
    page, links = visit("/network/freighter_types?id=cargo-bike", dispatcher), {}
    page.get_by_label("Breaks").fill("30 min starting 10:00-10:45")
    press(page, "Save")
    for rider in RIDERS:
        press(page, "Riders")
        press(page, "Add a rider")
        page.get_by_label("Name").fill(rider)
        page.get_by_label("Usual hours").fill("6-14")
        press(page, "Save")
        press(page.get_by_role("row", name=rider), "Make link")
        expect(page.get_by_role("img", name="QR code").locator("svg")).to_be_visible()
        links[rider] = page.get_by_role("textbox", name="Link for").input_value()
    press(page, "Days")
    press(page, "Start a run")
    before, resting = plan_and_publish(page, database, dispatcher, 1)
    phone = page.context.browser.new_page(viewport={"width": 360, "height": 740})
    expect_rounds(phone, links, before, resting)

    absent = min((rider for rider in RIDERS if before[rider]), key=lambda rider: len(before[rider]))
    press(page, "Riders")
    press(page.get_by_role("row", name=absent), "Absent tomorrow")
    assert absent in " ".join(dispatcher.get("/v1/runs/1").json()["stale"])
    press(page, "Go to the day to plan again")
    press(page, "Plan again")
    after, resting = plan_and_publish(page, database, dispatcher, 2)
    assert after[absent] == []
    expect_rounds(phone, links, after, resting)
    phone.close()

    def served_by(rounds):
        return {(item["demand"], rider) for rider, items in rounds.items() for item in items}

    others = served_by(before | {absent: []})
    assert len(others & served_by(after)) >= 0.8 * len(others)

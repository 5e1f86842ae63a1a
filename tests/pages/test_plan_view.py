"""The plan view in Chromium, as the one file that needs no server."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from app.pages.plain_words import plain
from app.pages.report import report_html
from daybefore import read_plan, read_problem, solve
from tests.crew import crew_day, crew_plan
from tests.days import random_day, small_day, small_plan
from tests.pages.conftest import MARKUP, labelled_day, labelled_plan

PICTURES = "canvases => canvases.map(canvas => canvas.toDataURL())"


@pytest.fixture
def report(watched, tmp_path):
    def show(problem, plan, shapes=None):
        path = tmp_path / f"report-{len(list(tmp_path.iterdir()))}.html"
        path.write_text(report_html(read_problem(problem), read_plan(plan), shapes), "utf-8")
        watched.page.goto(path.as_uri())
        expect(watched.page.locator("main")).to_have_attribute("aria-busy", "false")
        return watched.page

    return show


@pytest.fixture
def page(report):
    return report(labelled_day(), labelled_plan())


def pictures(page, selector):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator(selector).evaluate_all(PICTURES)


def test_search_shows_a_whole_journey_and_lights_both_views(page):
    before = [pictures(page, ".focus-layer"), pictures(page, "#timeline canvas")]
    page.keyboard.press("/")
    page.keyboard.type("bar")
    expect(page.get_by_role("listbox").get_by_role("option")).to_contain_text([MARKUP])
    page.keyboard.press("Enter")
    expect(page.locator("#details-name")).to_have_text(MARKUP)
    steps = ["00:16Loadedon T1 at yard", "00:33Unloaded", "Handed overto F1", "00:42Delivered"]
    expect(page.locator(".journey li")).to_contain_text(steps)
    assert pictures(page, ".focus-layer") != before[0]
    assert pictures(page, "#timeline canvas") != before[1]
    page.get_by_role("link", name="meeting").click()
    expect(page.locator("#details-name")).to_have_text("T1 at market")
    expect(page.locator("#clock")).to_have_text("00:33")
    page.go_back()
    expect(page.locator("#details-name")).to_have_text(MARKUP)
    page.get_by_role("button", name="00:42").click()
    expect(page.locator("#clock")).to_have_text("00:42")


def test_pickups_breaks_and_parking_are_told_apart(report):
    page = report(crew_day(), crew_plan())
    page.locator("#search").fill("crates")
    page.keyboard.press("Enter")
    expect(page.locator("#details-kind")).to_have_text("pickup")
    steps = ["Picked upby Rider 1", "Unloadedat Amarket", "Handed overto T1", "Returnedto yard"]
    expect(page.locator(".journey li")).to_contain_text(steps)
    page.locator(".journey").get_by_role("link", name="Rider 1").click()
    work = ["Load 2 items", "3 min parking", "Break, 10 min", "Pick up 30 kg", "1 pickup for T1"]
    expect(page.locator("#details tbody tr")).to_contain_text(work)
    for choice, name in [("meeting=T1/1", "T1 at market"), ("demand=key", "The key place")]:
        page.evaluate("choice => location.hash = choice", choice)
        expect(page.locator("#details-name")).to_have_text(name)


def test_the_map_goes_back_when_a_choice_is_cleared(page):
    city = pictures(page, ".day-layer")
    page.locator("#search").fill("cafe")
    page.keyboard.press("Enter")
    assert pictures(page, ".day-layer") != city
    page.keyboard.press("Escape")
    assert pictures(page, ".day-layer") == city


def test_a_carrier_lists_its_demands(page):
    page.locator("#search").fill("acme")
    page.keyboard.press("Enter")
    expect(page.locator("#details tbody tr")).to_contain_text(["unservedConcert Hall", "00:381001"])


def test_the_fleet_sorts_by_any_column(page):
    page.get_by_text("2 vehicles").click()
    names = page.locator("#fleet tbody a")
    page.get_by_role("button", name="Fullest").click()
    expect(names).to_have_text(["F1", "T1"])
    expect(page.locator("#fleet tbody tr").first).to_contain_text("90%")  # 40 + 50 of 100 kg
    page.keyboard.press("Enter")
    expect(names).to_have_text(["T1", "F1"])


def test_an_unserved_demand_has_its_reason_and_remedy(page):
    expect(page.locator(".unserved")).to_contain_text("Cannot be served at all")
    page.get_by_role("link", name="Concert Hall").click()
    expect(page.locator("#details")).to_contain_text("Unserved. It weighs 250 kg.")
    expect(page.locator("#details")).to_contain_text("What would help: Add a van.")


def test_the_keyboard_walks_the_timeline(page):
    page.locator("#timeline").focus()
    for key, name in [
        ("ArrowDown", "T1"),
        ("ArrowDown", "F1"),
        ("ArrowRight", "T1 at market"),
        ("ArrowRight", "1001"),
    ]:
        page.keyboard.press(key)
        expect(page.locator("#details-name")).to_have_text(name)
    expect(page.locator("#clock")).to_have_text("00:38")
    page.keyboard.press("Escape")
    expect(page.locator("#overview")).to_be_visible()


def test_the_pointer_previews_and_chooses_on_the_timeline_and_on_the_map(page):
    unlit = pictures(page, ".focus-layer")
    page.locator("#timeline canvas").hover(position={"x": 40, "y": 45})
    expect(page.locator("#tip")).to_contain_text("T1")
    assert pictures(page, ".focus-layer") != unlit
    page.locator("#timeline canvas").click(position={"x": 40, "y": 45})
    expect(page.locator("#details-name")).to_have_text("T1")
    # The zone is beyond the map, so it stands at the western edge, a little below the middle.
    page.locator("#map").click(position={"x": 24, "y": zone_height(page)})
    expect(page.locator("#details-name")).to_have_text("yard")


def zone_height(page):
    """The middle of the dark symbol in the column of pixels at the map's western edge."""
    pictures(page, ".focus-layer")
    return page.locator(".focus-layer").evaluate(
        """canvas => {
          const column = canvas.getContext("2d").getImageData(18, 0, 1, canvas.height).data;
          return Math.floor(column.findIndex((value, at) => at % 4 == 3 && value > 250) / 4) + 9;
        }"""
    )


def test_the_slider_and_play_move_the_vehicles(page):
    still = {layer: pictures(page, layer) for layer in (".vehicles-layer", ".progress-layer")}
    page.locator("#time").fill("2400")
    expect(page.locator("#delivered")).to_have_text("1 served")
    assert all(pictures(page, layer) != before for layer, before in still.items())
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#delivered")).to_have_text("2 served")


def test_bay_use_is_shown_against_capacity(report):
    day = small_day()
    day["satellites"][0] |= {"truck_bays": 1, "freighter_bays": 3}
    page = report(day, small_plan())
    vehicles = pictures(page, "#timeline canvas")
    page.get_by_text("Bay use").click()
    assert pictures(page, "#timeline canvas") != vehicles
    page.get_by_role("link", name="market").click()
    expect(page.locator("#details")).to_contain_text("Bike bays at peak1 of 3")


def test_a_road_shape_bends_the_route(report):
    straight = pictures(report(small_day(), small_plan()), ".day-layer")
    shapes = {"F1": [None, [(300, 200), (300, 800)], None, None]}
    assert pictures(report(small_day(), small_plan(), shapes), ".day-layer") != straight


def test_a_day_with_no_coordinates_still_has_its_timeline(report):
    day = small_day()
    sites = [*day["zones"], *day["satellites"], *day["depots"], *day["demands"]]
    metres = [[abs(a["location"]["x"] - b["location"]["x"]) for b in sites] for a in sites]
    for name, speed in {"road": 10, "lane": 5}.items():
        seconds = [[length / speed for length in row] for row in metres]
        day["profiles"][name] = {"durations_s": seconds, "distances_m": metres}
    for index, site in enumerate(sites):
        site["location"] = {"index": index}
    page = report(day, small_plan())
    expect(page.get_by_text("matrix rows with no coordinates")).to_be_visible()
    page.locator("#time").fill("2220")
    page.locator("#map").hover(position={"x": 50, "y": 150})
    page.locator("#timeline canvas").click(position={"x": 40, "y": 45})
    expect(page.locator("#details-name")).to_have_text("T1")
    pictures(page, "#map canvas")


def test_times_follow_the_clocks_of_the_city_when_they_change(report):
    # Rome skips 02:00 to 03:00 on this day, so 3 hours after midnight its clocks show 04:00.
    day = small_day(date="2027-03-28", timezone="Europe/Rome", horizon={"from": 0, "to": 10_800})
    plan = {"cost": 0, "unserved": [{"demand": name} for name in ("cafe", "shop")]}
    page = report(day, plan)
    page.locator("#time").fill("10800")
    expect(page.locator("#clock")).to_have_text("04:00")


def test_a_day_with_no_demands_says_so(report):
    expect(report(small_day(demands=[]), {"cost": 0}).locator("#panel")).to_contain_text(
        "no orders"
    )


@pytest.mark.parametrize("seed", range(3))
def test_everything_in_a_day_of_mixed_rules_can_be_chosen(report, seed):
    problem = random_day(seed)
    plan = solve(problem, method="search", iteration_limit=200)
    page = report(problem, plan)
    kinds = {"truck": plan.trucks, "freighter": plan.freighters, "demand": problem.demands[:4]}
    kinds |= {"satellite": problem.satellites[:1], "zone": problem.zones[:1]}
    for kind, subjects in kinds.items():
        for subject in subjects[:4]:
            page.evaluate(
                "choice => location.hash = new URLSearchParams(choice)", {kind: subject.id}
            )
            expect(page.locator("#details-kind")).to_have_text(plain(kind))
            pictures(page, "#timeline canvas")


def test_a_plan_that_is_not_valid_has_no_report():
    with pytest.raises(ValueError, match="not valid"):
        report_html(read_problem(small_day()), read_plan(small_plan() | {"cost": 1}))


def test_the_report_loads_no_service_and_no_solver():
    code = "import sys, app.pages.report; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"fastapi", "sqlalchemy", "numba", "ortools"} & set(loaded)

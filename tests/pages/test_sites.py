import pytest
from playwright.sync_api import expect

from app.studies.sites.rounds import queue_due_rounds
from tests.service.runs import work

pytestmark = pytest.mark.databases("sqlite")


def test_a_planner_marks_a_site_and_gets_the_best_set(day, visit, dispatcher, database):
    page = visit("/studies/sites", dispatcher)
    for x in (150, 300):
        page.locator(".map").click(position={"x": x, "y": 100})
    page.get_by_role("button", name="Remove").first.click()
    page.get_by_label("Daily cost", exact=True).fill("7")
    page.get_by_label("Daily cost of market").fill("500")
    page.get_by_label("Most sites to open").fill("1")
    page.get_by_label("Tries for each").fill("1")
    page.get_by_label("Seconds for each run").fill("0.2")
    page.get_by_role("button", name="Start the search").click()
    expect(page.get_by_text("0 of 2 runs are done")).to_be_visible()

    work(database)
    queue_due_rounds(database)

    expect(page.get_by_text("The best set is Site 2")).to_be_visible()
    expect(page.get_by_role("heading", name="On time, %")).to_be_visible()
    expect(page.locator(".map .satellite")).to_have_count(1)


def test_a_refused_form_keeps_its_sites(day, desk):
    site = {"site.id": "Barn", "site.north": "up", "site.east": "3", "site.daily_cost": ""}

    response = desk.submit("/studies/sites", site | {"dates": day})

    assert response.status_code == 422
    assert "must be a number" in response.text and 'value="Barn"' in response.text

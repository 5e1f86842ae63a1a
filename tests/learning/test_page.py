import html
import re
from datetime import date

import pytest
from fastapi.testclient import TestClient

from app.freezing.day import freeze_day
from app.learning.applying import Choice, apply_proposals
from daybefore._plans.travel import Travel
from tests.days import small_day
from tests.learning import streets
from tests.outcomes.days import publish
from tests.pages.signing import sign_in
from tests.service.submitting import expect, submit_day

pytestmark = pytest.mark.databases("sqlite")


def frozen(database):
    with database.write() as session:
        return freeze_day(session, date(2027, 3, 1)).problem


def test_one_click_applies_what_the_outcomes_show(application, database, dispatcher):
    problem, plan = streets.planned_day()
    submit_day(dispatcher, problem)
    days = streets.replayed_marks(streets.street_of(problem), plan, 28)
    for number, (clock, marks) in enumerate(days):
        publish(database, dispatcher, problem.model_copy(update={"date": clock.day}), plan)
        # On one day in seven, the dispatcher enters them all in the evening.
        outcomes = [
            {"demand": stop.place, "outcome": "done", "at": mark.at_s if number % 7 else "18:00"}
            for rider in plan.freighters
            for position, mark in marks[rider.id].items()
            if (stop := rider.stops[position]).kind == "customer"
        ]
        expect(dispatcher.post(f"/v1/days/{clock.day}/outcomes", json=outcomes))
    desk = TestClient(application)
    csrf = sign_in(desk, dispatcher.key)

    def click():
        page = desk.get("/learning").text
        ticked = map(html.unescape, re.findall(r'name="choice" value="(.*?)" checked', page))
        assert "480 of them were made in a batch" in page
        assert "Applied" in desk.post("/learning", data={"csrf": csrf, "choice": list(ticked)}).text
        return expect(dispatcher.get("/v1/network"))

    network = click()

    assert network["delays"] == pytest.approx(streets.DELAYS, rel=0.15)
    assert network["profiles"]["lane"]["speed_kmh"] == pytest.approx(streets.BIKE_KMH, rel=0.15)
    ratio = frozen(database).demands[0].service_s / problem.demands[0].service_s
    assert ratio == pytest.approx(streets.SERVICE, rel=0.15)
    assert click() == network


def test_a_matrix_is_slowed_down_all_day_and_only_once(database, dispatcher):
    day = small_day(demands=[])
    rows = [[0, 100, 100], [100, 0, 100], [100, 100, 0]]
    rush = [{"from": "01:00", "factor": 2}]
    day["profiles"]["lane"] = {"durations_s": rows, "distances_m": rows, "congestion": rush}
    for index, each in enumerate(day["zones"] + day["satellites"] + day["depots"]):
        each["location"]["index"] = index
    submit_day(dispatcher, day)

    for _ in range(2):
        with database.write() as session:
            apply_proposals(session, [Choice(kind="times", name="lane", value=1.5)], "desk")

    problem = frozen(database)
    travel, ends = Travel(problem.profiles["lane"]), (problem.zones[0], problem.depots[0])
    arrivals = [travel.arrival(*(end.location for end in ends), left) for left in (0, 4000)]
    assert arrivals == [150, 4300]

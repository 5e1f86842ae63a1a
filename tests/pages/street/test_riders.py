"""Riders' lasting links, their sheets, and the pages on which a dispatcher keeps the roster."""

import re
from html import unescape

import pytest

from tests.crew import DAY, crew_run
from tests.network.town import answer
from tests.pages.conftest import labelled_day, labelled_plan
from tests.service.runs import finished_run

on_sqlite = pytest.mark.databases("sqlite")


def words(response):
    assert response.status_code == 200, response.text
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def in_order(text, *phrases):
    return re.search(".*".join(map(re.escape, phrases)), text) is not None


@pytest.fixture
def crew(database, dispatcher, clock):
    clock.set("2027-02-28T18:00Z")
    return crew_run(database, dispatcher)


@pytest.fixture
def link(dispatcher):
    return lambda rider: answer(dispatcher.put(f"/v1/roster/{rider}/link"))["url"]


def test_a_link_lasts_until_it_is_withdrawn_or_its_rider_leaves(crew, link, dispatcher, anonymous):
    first = link("Rider 1")
    dispatcher.patch("/v1/network/roster/Rider 1", json={"home": "barn"}).raise_for_status()
    assert link("Rider 1") == answer(dispatcher.get("/v1/roster/Rider 1/link"))["url"] == first
    assert "You have no work for now" in words(anonymous.get(first))
    answer(dispatcher.delete("/v1/roster/Rider 1/link"), 204)
    second = link("Rider 1")
    assert [anonymous.get(url).status_code for url in (first, second)] == [404, 200]
    answer(dispatcher.delete("/v1/network/roster/Rider 1"), 204)
    answer(dispatcher.post("/v1/network/roster", json={"id": "Rider 1", "type": "bike"}), 201)
    assert anonymous.get(second).status_code == 404


@on_sqlite
def test_a_link_follows_its_rider_through_a_new_plan(crew, link, dispatcher, anonymous):
    dispatcher.post(f"/v1/runs/{crew}/publish").raise_for_status()
    assert "The cafe place" in words(anonymous.get(link("Rider 1")))
    assert "You have no work on Monday 1 March" in words(anonymous.get(link("Rider 3")))
    dispatcher.put(f"/v1/roster/Rider 1/absences/{DAY}").raise_for_status()
    assert "You are marked absent" in words(anonymous.get(link("Rider 1")))
    dispatcher.post(f"/v1/runs/{crew}/swap", json={"vehicles": ["Rider 1", "Rider 3"]})
    dispatcher.post("/v1/runs/2/publish").raise_for_status()
    pages = [words(anonymous.get(link(f"Rider {number}"))) for number in (1, 2, 3)]
    assert ["The cafe place" in page for page in pages] == [False, False, True]
    assert ["The key place" in page for page in pages] == [False, True, False]


@on_sqlite
def test_a_link_opens_on_the_day_under_way_and_then_on_the_next(
    crew, link, database, dispatcher, anonymous, clock
):
    later = finished_run(database, labelled_day() | {"date": "2027-03-02"}, labelled_plan())
    for run in (crew, later):
        dispatcher.post(f"/v1/runs/{run}/publish").raise_for_status()
    clock.set("2027-03-01T02:00Z")  # The last truck was back at 00:17.
    assert "Monday 1 March" in words(anonymous.get(link("Rider 1")))
    clock.set("2027-03-01T04:00Z")
    assert "no work on Tuesday 2 March" in words(anonymous.get(link("Rider 1")))
    assert "The cafe place" in words(anonymous.get(f"{link('Rider 1')}?day={DAY}"))
    assert "not published yet" in words(anonymous.get(f"{link('Rider 1')}?day=2027-03-03"))


@on_sqlite
def test_a_numbered_vehicle_is_not_the_rider_who_later_takes_its_name(
    published, link, dispatcher, anonymous
):
    answer(dispatcher.post("/v1/network/roster", json={"id": "F1", "type": "bike"}), 201)
    assert "You have no work on" in words(anonymous.get(f"{link('F1')}?day={DAY}"))


@on_sqlite
def test_sheets_tell_pickups_breaks_and_parking(crew, desk):
    rider, truck, market = (
        words(desk.get(f"/runs/{crew}/sheets?{query}"))
        for query in ("vehicle=Rider 1", "vehicle=T1", "satellite=market")
    )
    assert in_order(
        rider, "2 deliveries, 1 pickup", "Deliver cafe", "Arrive 00:38 and park (3 min)."
    )
    assert in_order(rider, "00:42 Break 10 min Until 00:52", "Pick up crates", "Hand pickups to T1")
    assert "wait" not in rider
    assert in_order(truck, "Take pickups from Rider 1", "End at yard", "Unload pickups", "crates")
    assert in_order(market, "Takes 2 items from T1", "Brings 1 pickup for T1")


@on_sqlite
def test_a_runs_page_sets_the_riders_side_by_side_and_swaps_them(crew, desk):
    page = words(desk.get(f"/runs/{crew}"))
    assert in_order(page, "Rider 1", "10 min break 39 min 5.0 3 (1 pickup) €25.00", "Rider 2")
    assert "No work for Rider 3, Rider 4." in page
    page = words(desk.submit(f"/runs/{crew}/swap", {"vehicle": ["Rider 1", "Rider 3"]}))
    assert in_order(page, "Run 2", "No work for Rider 1, Rider 4.")
    assert desk.get("/runs/2/compare").status_code == 200


@on_sqlite
def test_a_rider_breaks_and_overtime_are_typed_on_their_pages(network, desk, dispatcher):
    typed = {"id": "Rider 1", "type": "bike", "shift": "1-4", "shift_by_weekday.sun": "Off"}
    desk.submit("/network/roster", typed | {"shift_by_date": f"{DAY}: 2-3"})
    assert answer(dispatcher.get("/v1/network/roster/Rider 1")) == {
        "id": "Rider 1",
        "type": "bike",
        "shift": {"from": "01:00", "to": "04:00"},
        "shift_by_weekday": {"sun": "off"},
        "shift_by_date": {DAY: {"from": "02:00", "to": "03:00"}},
    }
    breaks = "30 min starting 02:00-03:00\n45 min every 4.5 h"
    typed = {"id": "van", "profile": "road", "breaks": breaks}
    overtime = {"cost.overtime.after_s": "6", "cost.overtime.per_hour": "9"}
    desk.submit("/network/freighter_types", typed | overtime)
    van = answer(dispatcher.get("/v1/network/freighter-types/van"))
    assert van["cost"] == {"overtime": {"after_s": 21600, "per_hour": 9}}
    assert van["breaks"] == [
        {"from": "02:00", "to": "03:00", "duration_s": 1800},
        {"every_s": 16200, "duration_s": 2700},
    ]
    assert breaks in desk.get("/network/freighter_types?id=van").text
    refused = desk.submit("/network/freighter_types", {"id": "trike", "breaks": "lunch"})
    assert "is not a break, such as" in refused.text

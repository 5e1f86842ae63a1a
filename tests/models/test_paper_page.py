"""The page that maps the paper is held to the code."""

import re
from pathlib import Path

import daybefore
from tests.days import changed, small_day
from tests.format.test_manual import first_json, text


def test_the_files_that_it_names_exist():
    paths = re.findall(r"`(_\w+/[\w./]*)`", text("paper.md"))
    assert paths
    assert [path for path in paths if not (Path(daybefore.__file__).parent / path).exists()] == []


def test_its_trucks_arrive_loaded_and_leave_after_one_trip():
    # Two loads of 400 kg need a truck each, at 100 + 2 x 10 km. Neither spends time loading.
    day = small_day(truck_types=[first_json("paper.md")])
    day = changed(day, cafe__size={"kg": 400}, shop__size={"kg": 400}, bike__capacity={"kg": 800})
    plan = daybefore.solve(day, method="exact", iteration_limit=1000)
    assert [len(truck.stops) for truck in plan.trucks] == [3, 3]
    assert plan.cost == 2 * 120 + 25

"""Days with more places than a matrix takes. Most tests lower the limits, to stay small."""

import math
from itertools import product

import pytest

from app.streets import matrices, neighbours
from app.streets.server import StreetsError
from daybefore import check, read_plan, read_problem
from tests.days import stop, window
from tests.service.runs import work
from tests.service.submitting import expect, start, submit_day
from tests.streets.grid import corner, town_day
from tests.streets.test_matrices import Fetched

pytestmark = pytest.mark.databases("sqlite")
DOORS = {f"d{east}-{north}": corner(east + 0.5, north) for east in range(7) for north in range(8)}


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(matrices, "MAX_PLACES", 20)
    for name, value in (("USUAL_DRIVES", 0), ("FEWEST_NEIGHBOURS", 20), ("BLOCK_DOORS", 10)):
        monkeypatch.setattr(neighbours, name, value)


def test_each_listed_drive_is_the_full_matrixs(database, town, request):
    day = town_day(**DOORS, farm=corner(3, -10))
    # The cache is by address, so under another name the server is asked afresh.
    full = Fetched(database, day, town.replace("127.0.0.1", "localhost")).lane
    request.getfixturevalue("small_limits")
    listed = Fetched(database, day, town)

    assert listed.lane.durations_s is None
    for origin, row in enumerate(listed.lane.drives):
        assert row.durations_s == [full.durations_s[origin][target] for target in row.to]
        assert row.distances_m == [full.distances_m[origin][target] for target in row.to]
    for hub, door in product(("market", "shed"), DOORS):
        assert listed.metres(hub, door) + listed.metres(door, hub) < 3000
    assert listed.metres("d0-4", "d1-4") == pytest.approx(100, abs=3)
    assert listed.metres("d0-0", "d6-7") == listed.metres("market", "farm") == math.inf
    assert "farm (1,000 m)" in listed.notes[0]
    done, total = listed.progress[-1]
    assert done == total < len(DOORS) ** 2

    again = Fetched(database, day, town)
    assert again.lane == listed.lane and len(again.progress) < len(listed.progress)


def test_far_doors_are_joined_where_they_alone_share_an_hour(database, town, small_limits):
    day = town_day(**DOORS)
    for demand in day["demands"]:
        is_late = demand["id"] in ("d0-0", "d6-7")
        demand["windows"] = [window(15_000, 16_000) if is_late else window(0, 5000)]
    fetched = Fetched(database, day, town)
    assert fetched.metres("d0-0", "d6-7") < math.inf == fetched.metres("d0-1", "d6-6")


def test_the_trips_of_a_starting_plan_stay_possible(database, town, small_limits):
    trips = ["d0-0", "withdrawn", "d3-4", "d6-7", None, "d6-0"]
    stops = [
        stop("customer", name, 0) if name else stop("satellite", "market", 0) for name in trips
    ]
    rider = {"id": "bike-1", "type": "bike", "stops": stops}
    plan = read_plan({"version": 1, "cost": 0, "freighters": [rider]})
    fetched = Fetched(database, town_day(**DOORS), town, start=plan)
    assert fetched.metres("d0-0", "d3-4") + fetched.metres("d0-0", "d6-7") < math.inf
    assert fetched.metres("d6-7", "d6-0") == math.inf


def test_a_run_past_the_matrixs_limit_is_checked_with_no_server(database, dispatcher, town):
    """The solver's process keeps the real limit, so a high `index` of the trucks' passes it."""
    day = town_day(**DOORS)
    day["profiles"]["road"] = {
        name: [[0, 500], [500, 0]] for name in ("durations_s", "distances_m")
    }
    for place, index in (("satellites", 0), ("zones", 1), ("depots", matrices.MAX_PLACES)):
        day[place][0]["location"]["index"] = index
    day["profiles"]["lane"]["osrm"] = {"url": town}
    submit_day(dispatcher, day)
    run_id = start(dispatcher, method="search", iteration_limit=20)
    work(database)

    problem = read_problem(expect(dispatcher.get(f"/v1/runs/{run_id}/problem")))
    plan = read_plan(expect(dispatcher.get(f"/v1/runs/{run_id}/plan")))
    assert len(problem.profiles["lane"].drives) > matrices.MAX_PLACES
    assert check(problem, plan).valid and plan.unserved == []


def test_a_day_that_needs_too_many_drives_is_refused_at_once(
    database, dead_server, small_limits, monkeypatch
):
    monkeypatch.setattr(matrices, "MAX_DRIVES", 1000)
    with pytest.raises(StreetsError, match=r"58 distinct places, of which 2 .* the most is 1,000"):
        Fetched(database, town_day(**DOORS), dead_server)

import math

import httpx
import pytest

from app.streets.matrices import fetch_matrices
from app.streets.osrm import Osrm
from app.streets.server import StreetsError
from daybefore import read_problem
from daybefore._plans.travel import travel_by_profile
from tests.streets.grid import ISLAND, corner, serving, town_day
from tests.webhooks.receivers import receiving

on_sqlite = pytest.mark.databases("sqlite")
DOORS = {"west": corner(1.5, 0), "east": corner(4.5, 0)}


class Fetched:
    def __init__(self, database, day, url, profiles=("lane",), start=None, **server):
        self.progress = []
        streets = {name: {"url": url, **server} for name in profiles}
        problem, self.notes = fetch_matrices(
            database, read_problem(day), streets, lambda *told: self.progress.append(told), start
        )
        self.problem = read_problem(problem.model_dump(mode="json", exclude_none=True))
        self.lane = self.problem.profiles["lane"]

    def metres(self, origin, destination, profile="lane"):
        day = self.problem
        places = {p.id: p.location for p in day.zones + day.satellites + day.depots + day.demands}
        return travel_by_profile(day)[profile].metres(places[origin], places[destination])


@pytest.fixture
def cells_asked(monkeypatch):
    asked, table = [], Osrm.table

    def counting(self, origins, destinations):
        asked.append(len(origins) * len(destinations))
        return table(self, origins, destinations)

    monkeypatch.setattr(Osrm, "table", counting)
    return asked


def about(metres):
    return pytest.approx(metres, abs=3)


def test_drives_follow_the_streets(database, town):
    day = town_day(**DOORS, next_door=DOORS["west"], island=corner(3, ISLAND))
    day["profiles"]["lane"]["congestion"] = [{"from": 100, "factor": 2}]
    fetched = Fetched(database, day, town)
    assert fetched.metres("west", "east") == about(300)
    # Against the one-way street: 50 m on, a block up, four back, one down, and 50 m on.
    assert fetched.metres("east", "west") == about(700)
    assert fetched.metres("market", "island") == math.inf
    assert fetched.problem.demands[0].location.index == fetched.problem.demands[2].location.index
    assert fetched.lane.congestion[0].factor == 2
    assert fetched.problem.profiles["road"].speed_kmh == 36
    assert (fetched.progress[0], fetched.progress[-1], fetched.notes) == ((0, 25), (25, 25), [])


@on_sqlite
def test_tiles_shrink_to_the_servers_limit(database, town, town_data):
    day = town_day(**{f"d{n}": corner(n % 7 + 0.5, n // 7) for n in range(21)})
    with serving(town_data, "--max-table-size", "6") as strict:
        tiled = Fetched(database, day, strict)
    assert tiled.lane == Fetched(database, day, town).lane


@on_sqlite
def test_a_day_larger_than_one_tile_is_whole(database, town, cells_asked):
    doors = {f"d{n}": corner(n % 20 * 0.33 + 0.1, n // 20 + 1) for n in range(120)}
    fetched = Fetched(database, town_day(**doors), town)
    assert cells_asked == [100 * 100, 100 * 22, 22 * 100, 22 * 22]
    assert fetched.metres("d0", "d119") == about(627 + 500 + 2 * 10)  # 10 m back to a corner


def test_only_what_is_new_or_stale_is_asked_for(database, town, cells_asked, clock):
    def cells(**doors):
        cells_asked.clear()
        fetched = Fetched(database, town_day(**doors), town)
        assert all(fetched.metres("market", door) < 1000 for door in doors)
        return sum(cells_asked)

    assert cells(**DOORS) == 16
    assert cells(**DOORS) == 0
    assert cells(west=DOORS["west"], north=corner(2, 7)) == 4 + 3
    assert cells(**DOORS) == 0
    clock.advance(days=30)
    assert cells(**DOORS) == 16


@on_sqlite
def test_a_demand_off_the_map_is_out_of_reach_or_estimated(database, town):
    day = town_day(**DOORS, farm=corner(3, -10))
    strict = Fetched(database, day, town)
    assert strict.metres("market", "farm") == strict.metres("farm", "market") == math.inf
    assert "farm (1,000 m)" in strict.notes[0]

    lenient = Fetched(database, day, town, allow_estimates=True)
    assert lenient.metres("farm", "market") == pytest.approx(1300, rel=0.01)
    assert lenient.metres("east", "west") == about(700)
    assert "estimates" in lenient.notes[0]


def test_a_place_beyond_the_servers_own_radius_is_off_the_map(database, town_data):
    day = town_day(**DOORS, farm=corner(3, -10), mill=corner(-9, 3))
    with serving(town_data, "--default-radius", "300") as narrow:
        for _ in ("fetched", "cached"):
            strict = Fetched(database, day, narrow)
            assert strict.metres("market", "farm") == strict.metres("mill", "market") == math.inf
            assert strict.metres("east", "west") == about(700)
            assert "farm (beyond the server's own radius), mill (" in strict.notes[0]
        lenient = Fetched(database, day, narrow, allow_estimates=True)
        assert lenient.metres("farm", "market") == pytest.approx(1300, rel=0.01)
        day["satellites"][0]["location"] = corner(40, 40)
        with pytest.raises(StreetsError, match=r"market \(.* swapped"):
            Fetched(database, day, narrow)


@on_sqlite
def test_a_network_with_swapped_coordinates_is_named(database, town):
    day = town_day(**DOORS)
    day["satellites"][0]["location"] = {"lat": 20.002, "lon": 10.002}
    with pytest.raises(StreetsError, match=r"market \(.* swapped"):
        Fetched(database, day, town)


@on_sqlite
def test_the_trucks_matrix_has_only_their_places(database, town):
    day = town_day(**DOORS)
    day["zones"][0]["location"] = corner(7, 7)
    fetched = Fetched(database, day, town, profiles=("road", "lane"))
    assert len(fetched.problem.profiles["road"].durations_s) == 2
    assert fetched.metres("yard", "market", "road") == about(800)
    assert fetched.progress[-1] == (4 + 16, 4 + 16)


@on_sqlite
def test_a_networks_own_matrix_keeps_its_rows(database, town):
    day = town_day(**DOORS)
    matrix = [[0, 11], [22, 0]]
    day["profiles"]["road"] = {"durations_s": matrix, "distances_m": matrix}
    day["satellites"][0]["location"]["index"], day["zones"][0]["location"]["index"] = 0, 1
    fetched = Fetched(database, day, town)
    assert fetched.metres("yard", "market", "road") == 22
    assert fetched.metres("market", "shed") == about(200)


@on_sqlite
def test_a_server_that_is_down_is_the_cause(database, dead_server, no_waiting):
    with pytest.raises(StreetsError, match=f"'lane'.*{dead_server} is down"):
        Fetched(database, town_day(**DOORS), dead_server)
    estimated = Fetched(database, town_day(**DOORS), dead_server, allow_estimates=True)
    assert estimated.lane.speed_kmh == 18
    assert "estimates" in estimated.notes[0]
    assert "is down" in estimated.notes[0]


@on_sqlite
def test_a_passing_failure_is_waited_out(database, town, monkeypatch):
    waits = []
    monkeypatch.setattr("app.streets.osrm.sleep", waits.append)
    with receiving() as proxy:

        def answer(request):
            if len(proxy.received) <= 3:
                return 503, {}, b""
            return 200, {}, httpx.get(town + request.path, trust_env=False).content

        proxy.answer = answer
        assert Fetched(database, town_day(**DOORS), proxy.url).metres("west", "east") == about(300)
    assert waits == [0, 0.5, 1, 2]


@on_sqlite
@pytest.mark.parametrize(
    ("body", "cause"),
    [(b"<h1>Welcome</h1>", "does not answer as OSRM"), (b'{"code": "Ok"}', "not whole")],
)
def test_an_address_that_is_no_street_server_is_named(database, body, cause):
    with receiving() as other:
        other.answer = lambda request: (200, {}, body)
        with pytest.raises(StreetsError, match=cause):
            Fetched(database, town_day(**DOORS), other.url)

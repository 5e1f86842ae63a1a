import pytest

from app.streets.shapes import fetch_shapes, read_shapes
from daybefore import check, read_plan, read_problem
from tests.service.runs import work
from tests.service.submitting import expect, start, submit_day
from tests.streets.grid import ISLAND, corner, town_day
from tests.webhooks.receivers import receiving

pytestmark = pytest.mark.databases("sqlite")


def run(database, dispatcher, **osrm):
    day = town_day(west=corner(1.5, 0), island=corner(3, ISLAND))
    day["profiles"]["lane"]["osrm"] = osrm
    submit_day(dispatcher, day)
    run_id = start(dispatcher, method="search", iteration_limit=50)
    work(database)
    return expect(dispatcher.get(f"/v1/runs/{run_id}"))


def test_a_run_is_planned_and_drawn_on_the_streets(database, dispatcher, town, dead_server):
    run_id = run(database, dispatcher, url=town)["id"]
    problem = read_problem(expect(dispatcher.get(f"/v1/runs/{run_id}/problem")))
    plan = read_plan(expect(dispatcher.get(f"/v1/runs/{run_id}/plan")))
    assert problem.profiles["lane"].durations_s
    assert check(problem, plan).valid
    assert [(left.demand, left.reason) for left in plan.unserved] == [("island", "unreachable")]

    with database.read() as session:
        (roads,) = read_shapes(session, run_id).values()
    assert len(roads) == len(plan.freighters[0].stops) - 1
    to_the_door = [tuple(point) for point in roads[1]]
    assert to_the_door[0] == tuple(corner(3, 3).values())
    assert to_the_door[-1] == tuple(corner(1.5, 0).values())
    assert (
        tuple(corner(1, 0).values()) in to_the_door
    )  # It enters the one-way street from the west.

    fetch_shapes(database, run_id, problem, plan, {"lane": {"url": dead_server}})
    with database.read() as session:
        assert read_shapes(session, run_id) == {}


def test_a_fault_of_the_server_fails_the_run_unless_estimates_are_allowed(database, dispatcher):
    with receiving() as broken:
        broken.answer = lambda request: (404, {}, b"")
        failed = run(database, dispatcher, url=broken.url)
        estimated = run(database, dispatcher, url=broken.url, allow_estimates=True)
    assert (failed["status"], failed["attempt"]) == ("failed", 1)
    assert broken.url in failed["error"]
    plan = expect(dispatcher.get(f"/v1/runs/{estimated['id']}/plan"))
    assert "estimates" in plan["notes"][0]

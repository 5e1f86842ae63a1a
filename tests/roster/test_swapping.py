"""Swapping two riders' rounds."""

import pytest

from daybefore import check, read_plan, read_problem
from tests.crew import DAY, crew_run
from tests.network.town import answer

on_sqlite = pytest.mark.databases("sqlite")


@pytest.fixture
def swap(database, dispatcher):
    run = crew_run(database, dispatcher)
    return lambda *names: dispatcher.post(f"/v1/runs/{run}/swap", json={"vehicles": names})


def rounds(dispatcher, run):
    """Each rider's stops in a run, which must be valid."""
    problem, plan = (answer(dispatcher.get(f"/v1/runs/{run}/{of}")) for of in ("problem", "plan"))
    assert check(read_problem(problem), read_plan(plan)).findings == []
    return {rider["id"]: rider["stops"] for rider in plan["freighters"]}


def test_a_swap_is_a_new_run_that_can_be_published(dispatcher, swap):
    before = rounds(dispatcher, 1)
    run = answer(swap("Rider 1", "Rider 2"), 201)
    assert (run["id"], run["status"], run["start_run_id"], run["stale"]) == (2, "succeeded", 1, [])
    assert rounds(dispatcher, 2) == {"Rider 1": before["Rider 2"], "Rider 2": before["Rider 1"]}
    assert rounds(dispatcher, 1) == before
    dispatcher.post("/v1/runs/2/publish").raise_for_status()
    items = answer(dispatcher.get(f"/v1/days/{DAY}/schedule"))["items"]
    assert {item["demand"] for item in items if item["freighter"] == "Rider 1"} == {"key"}


@on_sqlite
def test_an_absent_riders_round_goes_to_one_from_another_depot(dispatcher, swap):
    dispatcher.put(f"/v1/roster/Rider 1/absences/{DAY}").raise_for_status()
    assert "Rider 1" in " ".join(answer(dispatcher.get("/v1/runs/1"))["stale"])
    run = answer(swap("Rider 3", "Rider 1"), 201)
    first, *_, last = rounds(dispatcher, 2)["Rider 3"]
    # The barn is 500 m, or 100 s, further from the market than the shed is.
    assert [(end["place"], end["start"]) for end in (first, last)] == [
        ("barn", 1800),
        ("barn", 4340),
    ]
    assert (run["figures"]["cost"], run["stale"]) == (167, [])


@on_sqlite
@pytest.mark.parametrize(
    ("names", "status", "cause"),
    [
        (("Rider 1", "Rider 4"), 409, "shift"),
        (("Rider 1", "Rider 2"), 409, "'Rider 2' is off on 2027-03-01"),
        (("Rider 3", "Rider 4"), 409, "Neither of them has a round"),
        (("Rider 1", "T1"), 409, "A truck and a freighter cannot swap"),
        (("Rider 1", "Rider 9"), 422, "'Rider 9' is neither in this plan nor on the roster"),
        (("Rider 1", "Rider 1"), 422, "two different vehicles"),
    ],
)
def test_a_swap_that_the_rules_forbid_is_refused(dispatcher, swap, names, status, cause):
    dispatcher.put(f"/v1/roster/Rider 2/absences/{DAY}").raise_for_status()
    assert cause in answer(swap(*names), status)["detail"]
    assert answer(dispatcher.get("/v1/runs"))["total"] == 1


@on_sqlite
def test_a_round_that_has_begun_is_not_swapped(dispatcher, swap):
    dispatcher.post("/v1/runs/1/publish").raise_for_status()
    done = {"carrier": "acme", "demand": "key", "outcome": "done", "at": "00:16"}
    dispatcher.post(f"/v1/days/{DAY}/outcomes", json=[done]).raise_for_status()
    assert "'Rider 2' has begun" in answer(swap("Rider 1", "Rider 2"), 409)["detail"]
    answer(swap("Rider 1", "Rider 3"), 201)

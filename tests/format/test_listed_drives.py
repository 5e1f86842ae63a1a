"""A profile that lists its drives means what a matrix with the same gaps means."""

import itertools

import pytest

from daybefore import InputError, check, read_problem
from daybefore._checker.travel import drive
from daybefore._format.values import Location
from daybefore._plans.travel import Travel
from daybefore._reasons import bounds, explain
from tests.days import small_day, small_plan
from tests.listed_drives import listed, with_listed_drives
from tests.random_days import random_day

ROW = {"to": [0], "durations_s": [1], "distances_m": [1]}


def days_by_matrix():
    days = (random_day(seed, without=["congestion"]) for seed in range(60))
    return [day for day in days if day.profiles["lane"].durations_s]


def test_the_checker_and_the_solvers_read_each_drive_as_in_the_matrix():
    gaps = 0
    for day in days_by_matrix():
        matrix, sparse = day.profiles["lane"], with_listed_drives(day).profiles["lane"]
        places = [Location(index=row) for row in range(len(matrix.durations_s) + 1)]
        for a, b in itertools.product([*places, Location(x=0, y=0)], repeat=2):
            assert drive(sparse, a, b, 100) == drive(matrix, a, b, 100)
            assert Travel(sparse).metres(a, b) == Travel(matrix).metres(a, b)
            assert Travel(sparse).durations(a, b) == Travel(matrix).durations(a, b)
            gaps += drive(sparse, a, b, 100) is None
    assert gaps > 100


def test_reasons_are_those_of_the_matrix_or_on_a_large_day_claim_no_more(monkeypatch):
    proofs = 0
    for day in days_by_matrix():
        ids, sparse = [demand.id for demand in day.demands], with_listed_drives(day)
        exact = explain(day, ids)
        assert explain(sparse, ids) == exact
        with monkeypatch.context() as patch:
            patch.setattr(bounds, "_MOST_HUBS_TIMES_PLACES", 0)
            for weak, full in zip(explain(sparse, ids), exact, strict=True):
                assert weak.reason == "did_not_fit" or full.reason != "did_not_fit"
                proofs += weak.reason != "did_not_fit"
    assert proofs > 0


def test_a_plan_may_use_only_listed_drives():
    day = small_day()
    places = [*day["satellites"], *day["depots"], *day["demands"]]
    for index, place in enumerate(places):
        place["location"]["index"] = index
    metres = [[abs(a["location"]["x"] - b["location"]["x"]) for b in places] for a in places]
    seconds = [[length / 5 for length in row] for row in metres]
    day["profiles"]["lane"] = {"drives": listed(seconds, metres)}
    assert check(day, small_plan()).valid

    seconds[2][3] = None  # From the cafe to the shop.
    day["profiles"]["lane"] = {"drives": listed(seconds, metres)}
    assert "no way" in str(check(day, small_plan()).findings[0])


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ({"drives": [ROW | {"distances_m": []}]}, "equally long"),
        ({"drives": [{name: values * 2 for name, values in ROW.items()}]}, "rising order"),
        ({"drives": [ROW | {"to": [1]}]}, "leads to index 1, but `drives` has only 1"),
        ({"drives": [ROW | {"durations_s": [None]}]}, "durations_s"),
        ({"drives": [ROW], "speed_kmh": 10}, "keep one form"),
        ({"drives": [ROW], "congestion": [{"from": 0, "durations_s": [[0]]}]}, "needs a `factor`"),
        ({"drives": [ROW]}, "needs an `index`"),
    ],
)
def test_a_bad_list_is_refused_with_its_cause(profile, cause):
    day = small_day()
    day["profiles"]["lane"] = profile
    with pytest.raises(InputError, match=cause):
        read_problem(day)


def test_a_profile_with_no_list_is_written_as_before():
    assert "drives" not in read_problem(small_day()).model_dump_json()

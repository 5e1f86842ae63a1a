"""The temporal network, the journal and the neighbour lists, on days worked out on paper."""

import pytest

from daybefore._search.kernels.records.plan import EARLIEST, LATEST
from daybefore._search.kernels.records.tasks import Task
from tests.days import changed, demand, small_day, window
from tests.search.days import search_for

CAFE, SHOP = 0, 1
# The cafe must come first. The truck loads for 500 s and drives for 500 s, the bike loads for
# 100 s, and each kilometre takes it 200 s.
DAY = changed(small_day(), cafe__windows=[window(0, 1500)], shop__windows=[window(1550, 5000)])


def times(solution, stop):
    return pytest.approx(tuple(solution.stops()["at"][stop, [EARLIEST, LATEST]]))


def test_a_customer_s_earliest_time_comes_from_the_truck():
    solution = search_for(DAY).engine.current
    assert times(solution, CAFE) == (1300, 1500)
    assert times(solution, SHOP) == (1560, 5000)


def test_a_release_at_the_zone_reaches_every_customer():
    solution = search_for(changed(DAY, shop__available_from=150)).engine.current
    assert times(solution, CAFE) == (1450, 1500)


def test_congestion_stretches_only_the_share_of_a_drive_inside_it():
    # The truck is half way at 750 s, and needs 375 s for the rest.
    day = changed(DAY, profiles__road__congestion=[{"from": 750, "factor": 1.5}])
    assert times(search_for(day).engine.current, CAFE) == (1425, 1500)


def test_a_refused_iteration_leaves_no_trace():
    engine = search_for(DAY).engine
    before = engine.current.stops()[:2].copy()
    engine.anneal(200)
    after = engine.current.stops()[:2]
    assert engine.current.totals["cost"] == pytest.approx(145)
    assert after["at"][:, :2] == pytest.approx(before["at"][:, :2])
    assert after["next"][CAFE] == SHOP


def test_evicting_a_vehicle_takes_out_what_it_alone_needed():
    solution = search_for(DAY).engine.current
    solution.perform(Task.EVICT_VEHICLE, int(solution.stops()["vehicle"][CAFE]))
    assert solution.totals["vehicles"].tolist() == [0, 0]
    assert solution.totals["cost"] == pytest.approx(0)


def test_neighbours_in_time_count_waiting_as_distance():
    demands = [
        demand("here", 0, 100, windows=[window(2000, 3000)]),
        demand("next door, much later", 0, 200, windows=[window(18_000, 19_000)]),
        demand("down the road", 0, 900, windows=[window(2000, 3000)]),
    ]
    tables = search_for(small_day(demands=demands)).day.tables
    assert tables["near_in_space"][:3].tolist() == [0, 1, 2]
    assert tables["near_in_time"][:3].tolist() == [0, 2, 1]

"""Among plans of one cost, every method prefers fewer km, and then shorter days."""

import math
import random
from itertools import pairwise

import pytest

import daybefore
from tests.days import changed, demand, small_day, window

METHODS = ["auto", "search", "decomposition", "exact"]


def scattered(count, **costs):
    dice = random.Random(count)
    spots = [(dice.uniform(0, 2000), dice.uniform(-1000, 1000)) for _ in range(count)]
    day = small_day(demands=[demand(f"d{n}", x, y, kg=1) for n, (x, y) in enumerate(spots)])
    return changed(day, truck__cost=costs, bike__cost=costs)


def km(day, plan):
    places = {
        one["id"]: tuple(one["location"].values())
        for name in ("zones", "satellites", "depots", "demands")
        for one in day[name]
    }
    drives = (drive for v in plan.trucks + plan.freighters for drive in pairwise(v.stops))
    return sum(math.dist(places[a.place], places[b.place]) for a, b in drives) / 1000


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("costs", [{}, {"fixed": 50}, {"per_trip": 5}])
def test_km_that_cost_nothing_are_still_few(method, costs):
    count = 4 if method == "exact" else 30
    free, priced = scattered(count, **costs), scattered(count, **costs, per_km=0.01)
    plan = daybefore.solve(free, method=method, iteration_limit=3000)
    assert km(free, plan) <= 1.05 * km(priced, daybefore.solve(priced, iteration_limit=3000))
    assert plan.cost == 2 * sum(costs.values())


@pytest.mark.parametrize("method", METHODS)
def test_the_truck_and_the_rider_start_late_rather_than_wait_at_a_door(method):
    day = small_day(demands=[demand("cafe", 1000, 0, windows=[window(15_000, 16_000)])])
    plan = daybefore.solve(day, method=method, iteration_limit=200)
    lengths = [v.stops[-1].arrive - v.stops[0].start for v in plan.trucks + plan.freighters]
    assert lengths == pytest.approx([500 + 500 + 200 + 500, 100 + 100 + 200 + 300], abs=1)

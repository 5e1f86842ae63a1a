"""Days of the kinds that have tripped other planners."""

import math

import pytest

import daybefore
from tests.days import changed, demand, random_day, small_day, window


def plan_for(day, **changes):
    return daybefore.solve(changed(day, **changes), iteration_limit=300)


def reasons(plan):
    return {entry.demand: entry.reason for entry in plan.unserved}


def loads(vehicles):
    return [stop.load for vehicle in vehicles for stop in vehicle.stops if stop.load]


def fifty_by_matrix(gap):
    """Customers on a grid, of whom the last has only `gap` in the bikes' matrix."""
    day = small_day(demands=[demand(f"d{n}", n % 7 * 100, n // 7 * 100 + 50) for n in range(50)])
    places = day["depots"] + day["satellites"] + day["demands"]
    points = [(one["location"]["x"], one["location"]["y"]) for one in places]
    for index, one in enumerate(places):
        one["location"]["index"] = index
    cells = [
        [gap if points[-1] in (origin, target) else math.dist(origin, target) for target in points]
        for origin in points
    ]
    return changed(day, profiles__lane={"durations_s": cells, "distances_m": cells})


def test_one_customer_in_fifty_has_only_nulls():
    assert reasons(plan_for(fifty_by_matrix(None))) == {"d49": "unreachable"}


def test_a_huge_number_means_no_way_and_costs_are_in_millions():
    prices = {"fixed": 900_000_000, "per_km": 25_000_000, "per_hour": 4_000_000}
    plan = plan_for(fifty_by_matrix(2_147_483_647), truck__cost=prices, bike__cost=prices)
    assert reasons(plan) == {"d49": "unreachable"}
    assert 2 * 900_000_000 < plan.cost < 4 * 900_000_000


def test_fractions_neither_overload_nor_lose_an_exact_fit():
    tenths = [demand(f"d{n}", 1000, 0, kg=n / 10) for n in range(1, 9)]
    trips = loads(plan_for(small_day(demands=tenths), bike__capacity={"kg": 1.5}).freighters)
    assert len(trips) == 3
    assert all(sum(int(name[1]) for name in trip) <= 15 for trip in trips)
    exact = plan_for(small_day(demands=tenths[:2]), bike__capacity={"kg": 0.3}, bike__max_trips=1)
    assert [sorted(trip) for trip in loads(exact.freighters)] == [["d1", "d2"]]


def test_a_demand_larger_than_any_vehicle_is_split_or_names_its_unit():
    day = changed(small_day(), shop__size={"kg": 900}, shop__pieces=9)
    plan = plan_for(day)
    assert (reasons(plan), loads(plan.freighters)) == ({"shop": "too_large"}, [["cafe"]])
    assert "900 kg" in plan.unserved[0].detail
    plan = plan_for(day, split="any")
    assert (reasons(plan), sum(part.pieces for part in plan.parts)) == ({}, 9)


def test_an_impossible_demand_and_a_crowded_out_one_have_different_reasons():
    day = changed(small_day(), bike__count=1, bike__max_trips=1, bike__capacity={"kg": 60})
    day["demands"].append(demand("safe", 500, 0, kg=61))
    assert reasons(plan_for(day)) == {"safe": "too_large", "shop": "did_not_fit"}


def test_a_product_that_only_one_idle_vehicle_can_carry():
    day = changed(small_day(), bike__products=["parcels"], shop__product="ice")
    cooler = {"id": "cooler", "products": ["ice"], "count": 1, "cost": {"fixed": 90_000}}
    day["freighter_types"].append(day["freighter_types"][0] | cooler)
    assert reasons(plan_for(day)) == {}


def test_spare_vehicles_take_no_bays():
    one_bay = changed(small_day(), market__truck_bays=1, market__freighter_bays=1)
    plan = plan_for(one_bay, truck__count=50, bike__count=500)
    assert (reasons(plan), plan.cost) == ({}, pytest.approx(145))


def test_a_tight_day_with_a_second_to_spend_gives_its_best_plan_so_far():
    day = random_day(2, demands=150)
    plan = daybefore.solve(day, time_limit_s=1)
    assert daybefore.check(day, plan).valid
    assert plan.freighters


def test_twenty_parcels_for_one_door_are_one_parking_and_twenty_stops():
    day = small_day(demands=[demand(f"d{n}", 1000, 0, kg=1) for n in range(20)])
    (bike,) = plan_for(day, bike__parking_s=90, bike__cost__per_hour=10).freighters
    doors = [stop for stop in bike.stops if stop.kind == "customer"]
    assert sorted(stop.place for stop in doors) == sorted(one["id"] for one in day["demands"])
    assert doors[-1].depart - doors[0].arrive == pytest.approx(90, abs=1)


def test_no_truck_sets_out_for_a_customer_that_no_freighter_can_reach_in_time():
    day = small_day(demands=[demand("cafe", 1000, 0, windows=[window(0, 1200)])])
    plan = plan_for(day)
    assert (reasons(plan), plan.trucks, plan.freighters) == ({"cafe": "too_late"}, [], [])


@pytest.mark.parametrize("method", ["auto", "search", "decomposition", "exact"])
@pytest.mark.parametrize(
    "section", ["demands", "zones", "satellites", "depots", "truck_types", "freighter_types"]
)
def test_a_day_that_lacks_a_whole_kind_of_record_has_an_empty_plan(section, method):
    day = small_day(**{section: []})
    plan = daybefore.solve(day, method=method, iteration_limit=20)
    assert (plan.cost, len(plan.unserved)) == (0, len(day["demands"]))
    assert "did_not_fit" not in reasons(plan).values()

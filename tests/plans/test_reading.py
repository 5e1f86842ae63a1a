import math

import pytest

from daybefore import check, read_plan, read_problem
from daybefore._plans.day import PlannedDay
from daybefore._plans.hours import Span, earliest_slot, periods, spans
from daybefore._plans.pricing import plan_cost
from tests.checker.plans import bike, crew_day, crew_plan, day_with, errand, go, haul, priced
from tests.days import changed, small_day, window


def read(day, plan):
    assert check(day, plan).findings == []
    return PlannedDay(read_problem(day), read_plan(plan))


def way(journey):
    return [(visit.vehicle.id, visit.stop.place) for visit in journey.visits]


def test_a_delivery_and_a_pickup_pass_the_same_places_in_opposite_orders():
    day = read(crew_day(), crew_plan(crew_day()))
    cafe, shop = day.journeys.values()
    assert way(cafe) == [("T1", "yard"), ("T1", "market"), ("F1", "market"), ("F1", "cafe")]
    assert way(shop) == [("F1", "shop"), ("F1", "market"), ("T1", "market"), ("T1", "yard")]
    assert (shop.truck, shop.satellite, shop.freighter, shop.eta_s) == ("T1", "market", "F1", 2560)
    assert [(one.deliveries, one.pickups) for one in day.handovers] == [([cafe], []), ([], [shop])]
    (trip,) = day.routes["F1"].trips
    assert (trip.origin, trip.end) == (cafe.freighter_at_site, shop.freighter_at_site)


def test_a_trip_that_only_collects_is_priced_once_and_may_end_at_a_depot():
    problem = crew_day(shop__zone=None, cafe__kind="pickup", bike__cost={"per_trip": 7})
    calls = go("cafe", 60, load=["cafe"]), go("shop", 60, load=["shop"])
    rider = bike(problem, go("shed"), *calls, go("shed", unload=["cafe", "shop"]))
    day = read(problem, priced(problem, [], [rider]))
    assert plan_cost(day.problem, day.plan) == 7
    shop = day.journeys["shop"]
    assert (shop.truck, shop.satellite, shop.far_end.stop.place) == (None, None, "shed")


def test_parts_are_numbered_as_they_arrive():
    problem = day_with(split="any", cafe__pieces=4)
    parts = [
        {"id": name, "demand": "cafe", "pieces": count} for name, count in (("a", 1), ("b", 3))
    ]
    riders = [errand(problem, "F1", "cafe", "a", at=2100), errand(problem, "F2", "cafe", "b")]
    more = {"parts": parts, "unserved": [{"demand": "shop"}]}
    day = read(problem, priced(problem, [haul(problem, "T1", "a", "b")], riders, **more))
    assert [(one.id, one.part, one.size["kg"]) for one in day.journeys.values()] == [
        ("b", 1, 30),
        ("a", 2, 10),
    ]


def test_a_stay_is_told_apart_into_parking_breaks_waiting_and_work():
    problem = day_with(bike__parking_s=50, cafe__windows=[window(0, 10), window(2900, 3000)])
    call = go("cafe", 300, start=3000, unload=["cafe"])
    rider = bike(
        problem, go("shed", start=1900), go("market", 100, load=["cafe"]), call, go("shed")
    )
    rider["breaks"] = [{"start": 2400, "end": 2900}, {"start": 3060, "end": 3260}]
    plan = priced(problem, [haul(problem, "T1", "cafe")], [rider], unserved=[{"demand": "shop"}])
    day = read(problem, plan)
    visit = day.journeys["cafe"].at_customer
    # It arrives at 2300, starts at 3000, and departs at 3300.
    assert (visit.parking_s, visit.wait_before_s, visit.work_s, visit.wait_after_s) == (
        50,
        150,
        60,
        40,
    )
    assert [rest.start for rest in visit.breaks_before + visit.breaks_after] == [2400, 3060]
    assert day.window(visit) == (2900, 3000)


def test_a_shift_is_what_the_type_and_the_roster_both_allow():
    roster = [{"id": "F1", "type": "bike", "shift": window(100, 9000)}]
    day = read(crew_day(roster=roster, bike__shift=window(0, 8000)), crew_plan(crew_day()))
    assert [day.shift(route) for route in day.routes.values()] == [(0, 20_000), (100, 8000)]


def test_a_calendar_s_windows_are_joined_but_keep_their_own_bays():
    calendar = [window(50, 90), window(10, 20, truck_bays=0), window(20, 30)]
    problem = read_problem(changed(small_day(), market__open=calendar, market__truck_bays=2))
    market = problem.satellites[0]
    assert spans(market.open, problem.horizon) == [(10, 30), (50, 90)]
    assert [period.bays["truck"] for period in periods(market, problem.horizon)] == [0, 2, 2]
    assert periods(market, problem.horizon)[0].bays["freighter"] == math.inf


@pytest.mark.parametrize(("ready", "slot"), [(0, 10), (15, 15), (16, 50), (76, math.inf)])
def test_the_earliest_slot(ready, slot):
    assert earliest_slot([Span(50, 90), Span(10, 20), Span(20, 30)], ready, 15, 0) == slot

"""Pickups, breaks and the roster in the search, on days that can be worked out on paper.

Every plan that `solve` returns has passed the checker, so these tests say which plan it must be.
"""

import pytest

import daybefore
from tests.days import changed, demand, place, small_day, window
from tests.search.days import riders, town


def solve(day, **options):
    return daybefore.solve(day, **{"iteration_limit": 2000, "method": "search"} | options)


def route(vehicle):
    return [(stop.place, stop.load, stop.unload) for stop in vehicle.stops]


def pickup(name, x, kg=10, **fields):
    return demand(name, x, 0, kg=kg, kind="pickup", **fields)


def test_a_pickup_goes_back_through_both_tiers():
    plan = solve(small_day(demands=[pickup("crates", 1000, zone="yard")]))
    assert route(plan.freighters[0]) == [
        ("shed", [], []),
        ("crates", ["crates"], []),
        ("market", [], ["crates"]),
        ("shed", [], []),
    ]
    assert route(plan.trucks[0]) == [
        ("yard", [], []),
        ("market", ["crates"], []),
        ("yard", [], ["crates"]),
    ]
    assert plan.cost == pytest.approx(100 + 2 * 10 + 20 + 3)


def test_a_pickup_with_no_zone_is_left_at_the_depot():
    plan = solve(small_day(demands=[pickup("keys", 1000)]))
    assert plan.trucks == []
    assert route(plan.freighters[0])[-1] == ("shed", [], ["keys"])


def test_a_pickup_waits_for_the_room_that_a_delivery_leaves():
    # The crates lie on the way out, but fit only once the shop has its 90 kg.
    day = small_day(demands=[demand("shop", 2000, 0, kg=90), pickup("crates", 1000, kg=60)])
    [bike] = solve(changed(day, shop__windows=[window(0, 1600)])).freighters
    assert [stop.place for stop in bike.stops] == ["shed", "market", "shop", "crates", "shed"]


def test_one_stop_at_a_satellite_moves_freight_both_ways():
    demands = [
        pickup("crates", 1000, zone="yard", windows=[window(0, 1000)]),
        demand("shop", 1000, 0, windows=[window(1200, 3000)]),
    ]
    [bike] = solve(small_day(demands=demands)).freighters
    [meeting] = [stop for stop in bike.stops if stop.place == "market"]
    assert (meeting.load, meeting.unload) == (["shop"], ["crates"])
    assert meeting.depart - meeting.start == pytest.approx(100)


def test_a_break_goes_into_a_wait():
    # Between the two windows the rider has over an hour to spare.
    day = changed(
        small_day(),
        cafe__windows=[window(1300, 1400)],
        shop__windows=[window(6000, 6100)],
        bike__cost__per_hour=36,
    )
    rested = changed(day, bike__breaks=[window(1000, 5000, duration_s=1800)])
    plan = solve(changed(rested, bike__count=1))
    [rest] = plan.freighters[0].breaks
    assert rest.start >= 1360 and rest.end <= 6100
    assert plan.cost == pytest.approx(solve(changed(day, bike__count=1)).cost)


def test_a_day_that_ends_before_a_break_is_due_has_none():
    [bike] = solve(changed(small_day(), bike__breaks=[window(0, 9000, duration_s=900)])).freighters
    assert bike.breaks == []


def test_an_insertion_leaves_room_for_a_break():
    # One rider could serve both, but not rest between them too.
    day = changed(
        small_day(), cafe__windows=[window(1300, 1300)], shop__windows=[window(1600, 1700)]
    )
    rested = changed(day, bike__breaks=[window(1360, 1500, duration_s=600)])
    assert len(solve(day).freighters) == 1
    assert [entry.demand for entry in solve(changed(rested, bike__count=1)).unserved] == ["shop"]


def test_a_long_day_has_a_break_in_every_stretch():
    rule = [{"every_s": 3000, "duration_s": 300}]
    plan = solve(town(30, bike__breaks=rule, truck__breaks=rule, bike__cost__fixed=500))
    assert not plan.unserved
    assert max(len(bike.breaks) for bike in plan.freighters) >= 2


def test_the_rider_whose_hours_and_home_fit_gets_the_work():
    roster = [
        {"id": "early", "type": "bike", "shift": window(0, 5000)},
        {"id": "late and far", "type": "bike", "shift": window(5000, 20_000), "home": "barn"},
        {"id": "late", "type": "bike", "shift": window(5000, 20_000), "home": "shed"},
    ]
    day = small_day(roster=roster, depots=[place("shed", -500, 0), place("barn", -4000, 0)])
    plan = solve(changed(day, cafe__windows=[window(9000, 9900)]))
    assert [bike.id for bike in plan.freighters] == ["late"]


def test_a_truck_starts_from_its_home():
    zones = [place("yard", -5000, 0), place("garage", -6000, 0)]
    day = small_day(zones=zones, roster=[{"id": "lorry", "type": "truck", "home": "garage"}])
    [truck] = solve(changed(day, cafe__zone="yard")).trucks
    assert (truck.id, [stop.place for stop in truck.stops]) == (
        "lorry",
        ["garage", "yard", "market", "garage"],
    )


def test_planning_again_keeps_riders_on_their_rounds():
    day = town(60, roster=[{"id": f"Rider {n}", "type": "bike"} for n in range(8)])
    start = solve(day, iteration_limit=20_000)
    absent = start.freighters[0].id
    day["roster"] = [entry for entry in day["roster"] if entry["id"] != absent]
    before, after = riders(start), riders(solve(day, start=start, iteration_limit=20_000, seed=1))
    others = [name for name in before if before[name] != absent]
    assert len(after) == 60
    assert absent not in after.values()
    assert sum(after[name] == before[name] for name in others) >= 0.9 * len(others)


@pytest.mark.parametrize("method", ["decomposition", "exact"])
@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"cafe__kind": "pickup"}, "`kind`"),
        ({"bike__breaks": [{"every_s": 900, "duration_s": 60}]}, "`breaks`"),
        ({"roster": [{"id": "Rider 1", "type": "bike"}]}, "`roster`"),
    ],
)
def test_the_paper_s_methods_refuse_these_rules_by_name(method, change, field):
    with pytest.raises(daybefore.InputError, match=field):
        solve(changed(small_day(), **change), method=method)

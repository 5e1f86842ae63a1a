"""Each field against the small plan: at its limit it passes, and past it only its rule fails.

The truck loads at the yard from 1000 to 1500, is at the market from 2000 to 2200, and is back at
2700 after 10 km. The bike leaves the shed at 1900, loads 90 kg from 2000 to 2100, serves the cafe
from 2300 to 2360 and the shop from 2560 to 2620, and is back at 3120 after 5 km.
"""

import pytest

from tests.checker.plans import broken, day_with
from tests.days import changed, place, window

BOUNDARIES = [
    (2, "horizon", window(1000, 3120), window(1000.01, 3120)),
    (2, "horizon", window(1000.0009, 3119.9991), window(1000, 3119.99)),
    (2, "truck__shift", window(1000, 2700), window(1001, 2700)),
    (2, "bike__shift", window(1900, 3120), window(1900, 3119)),
    (2, "truck__load_s", 500, 500.01),
    (2, "truck__unload_s", 200, 200.01),
    (2, "bike__load_s", 100, 100.01),
    (2, "cafe__service_s", 60, 60.01),
    (2, "bike__parking_s", 0, 1),
    (3, "cafe__available_from", 1000, 1000.01),
    (3, "yard__open", [window(1000, 1500)], [window(1000, 1499)]),
    (3, "yard__open", [window(1000, 1500)], [window(1001, 9000)]),
    (3, "yard__open", [window(1200, 1500), window(0, 1200)], [window(0, 1200), window(1201, 1500)]),
    (3, "yard__open", None, []),
    (4, "cafe__windows", [window(2300, 2300)], [window(0, 2299.99)]),
    (4, "cafe__windows", [window(0, 10), window(2300, 2310)], [window(0, 10), window(2301, 9000)]),
    (4, "cafe__windows", None, []),
    (5, "market__sorting_s", 0, 0.01),
    (6, "market__open", [window(2000, 2200)], [window(2000, 2199)]),
    (6, "market__open", [window(2000, 2200)], [window(2001, 9000)]),
    (
        6,
        "market__open",
        [window(2050, 2200), window(0, 2050)],
        [window(0, 2050), window(2051, 2200)],
    ),
    (6, "market__open", None, []),
    (6, "market__max_stay_s", 200, 199.99),
    (6, "market__truck_bays", 1, 0),
    (6, "market__freighter_bays", 1, 0),
    (
        6,
        "market__open",
        [window(0, 2100), window(2100, 9000, freighter_bays=0)],
        [window(0, 2100), window(2100, 9000, truck_bays=0)],
    ),
    (7, "bike__capacity", {"kg": 89.9999995}, {"kg": 89.99999}),
    (7, "truck__capacity", {"m3": 0}, {"kg": 89}),
    (7, "truck__count", 1, 0),
    (7, "bike__count", 1, 0),
    (7, "truck__max_trips", 1, 0),
    (7, "bike__max_trips", 1, 0),
    (7, "truck__max_stops", 1, 0),
    (7, "truck__min_load", 0.18, 0.181),
    (7, "truck__max_duration_s", 1700, 1699.99),
    (7, "bike__max_duration_s", 1220, 1219.99),
    (7, "truck__range_m", 10_000, 9999.99),
    (7, "bike__range_m", 5000, 4999.99),
    (7, "truck__zones", ["yard"], []),
    (7, "truck__satellites", ["market"], []),
    (7, "bike__satellites", ["market"], []),
    (7, "bike__depots", ["shed"], []),
    (7, "cafe__satellites", ["market"], []),
    (7, "shed__capacity", 1, 0),
    (7, "shed__fleet", {"bike": 1}, {"bike": 0}),
    (7, "shed__fleet", None, {}),
]


@pytest.mark.parametrize(("rule", "field", "accepted", "rejected"), BOUNDARIES)
def test_a_limit_holds_up_to_its_boundary(rule, field, accepted, rejected):
    assert broken(day_with(**{field: accepted})) == set()
    assert broken(day_with(**{field: rejected})) == {rule}


def test_freight_is_loaded_at_its_own_zone():
    day = day_with(zones=[place("yard", -5000, 0), place("port", 9000, 0)])
    assert broken(changed(day, cafe__zone="yard")) == set()
    assert broken(changed(day, cafe__zone="port")) == {3}


@pytest.mark.parametrize("fleet", ["truck", "bike"])
def test_a_vehicle_carries_its_products_and_whatever_has_none(fleet):
    only_food = {f"{fleet}__products": ["food"]}
    assert broken(day_with(cafe__product="food", **only_food)) == set()
    assert broken(day_with(cafe__product="paint", **only_food)) == {7}


def test_one_full_unit_meets_the_least_load():
    day = day_with(truck__capacity={"kg": 500, "m3": 2}, truck__min_load=0.5)
    assert broken(changed(day, cafe__size={"kg": 40, "m3": 1})) == set()
    assert broken(changed(day, cafe__size={"kg": 40, "m3": 0.9})) == {7}


def test_a_window_of_the_calendar_overrides_the_satellite_s_bays():
    day = day_with(market__truck_bays=0)
    assert broken(changed(day, market__open=[window(0, 9000, truck_bays=1)])) == set()
    assert broken(changed(day, market__open=[window(0, 9000, freighter_bays=1)])) == {6}

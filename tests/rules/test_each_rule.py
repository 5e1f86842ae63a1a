"""Each rule changes the best plan of a day small enough to work out on paper.

On the small day the truck costs 100 + 2 x 10 km = 120, and 140 with two trips. The bikes cost
    25 for one trip:       20 + (0.5 + 1 + 1 + 2.5) km
    27 for two trips:      20 + (0.5 + 1 + 1 + 2 + 2.5) km
    23 for the cafe alone, 25 for the shop alone, and so 48 for a bike each.
At the earliest, a bike loads from 1000 to 1100, and serves the cafe at 1300 and the shop at 1560,
or the shop alone at 1500.
"""

import pytest

import daybefore
from tests.days import changed, demand, place, small_day, window

DAY = small_day()
SMALL_BIKE = changed(DAY, bike__capacity={"kg": 60})
JUST_IN_TIME = changed(DAY, cafe__windows=[window(0, 1560)], shop__windows=[window(0, 1560)])
A_BIKE_EACH = changed(DAY, cafe__windows=[window(0, 1300)], shop__windows=[window(0, 1500)])
# From the port, the truck costs 100 + 2 x 4 km.
WITH_PORT = small_day(zones=[*DAY["zones"], place("port", -2000, 0)])
# By the square, the truck costs 100 + 2 x 8 km, and the bike 20 + (0.5 + 3 + 2.5) km.
WITH_SQUARE = small_day(satellites=[*DAY["satellites"], place("square", -1000, 0)])
# From the barn, the bike costs 20 + (2 + 2) km.
WITH_BARN = small_day(depots=[*DAY["depots"], place("barn", 2000, 0)])
TOO_LATE = [window(19_900, 20_000)]


def best(day, **changes):
    return daybefore.solve(changed(day, **changes), iteration_limit=1000)


def outcome(day, **changes):
    """The cost of the best plan, followed by what it leaves unserved, if anything."""
    plan = best(day, **changes)
    cost = round(plan.cost, 2)
    return (cost, *(entry.demand for entry in plan.unserved)) if plan.unserved else cost


def without_and_with(day, **rule):
    return outcome(day), outcome(day, **rule)


def plus_type(day, fleet, name, kg, fixed):
    """A second vehicle type, like the first but for its capacity and its fixed cost."""
    first = day[fleet][0]
    other = {"id": name, "capacity": {"kg": kg}, "cost": first["cost"] | {"fixed": fixed}}
    return day | {fleet: [first, first | other]}


@pytest.mark.parametrize(
    ("day", "rule", "costs"),
    [
        # Two trips by the bike: 120 + 27.
        (DAY, {"bike__capacity": {"kg": 60}}, (145, 147)),
        (
            changed(DAY, cafe__size={"m3": 1}, shop__size={"m3": 1}, truck__capacity={"m3": 9}),
            {"bike__capacity": {"m3": 1.5}},
            (145, 147),
        ),
        # Two trips on both tiers: 140 + 27.
        (DAY, {"truck__capacity": {"kg": 60}}, (145, 167)),
        (
            changed(DAY, cafe__product="food", shop__product="paint"),
            {"incompatible": [["food", "paint"]]},
            (145, 167),
        ),
        # A van for 10 less, unless it may not carry the shop's paint.
        (
            plus_type(changed(DAY, shop__product="paint"), "freighter_types", "van", 100, 10),
            {"van__products": ["food"]},
            (135, 145),
        ),
        # 90 kg do not half fill the truck, so a smaller one goes, for 10 more.
        (plus_type(DAY, "truck_types", "pickup", 100, 110), {"truck__min_load": 0.5}, (145, 155)),
    ],
    ids=["capacity", "units", "truck capacity", "incompatible", "products", "min_load"],
)
def test_loads(day, rule, costs):
    assert without_and_with(day, **rule) == costs


@pytest.mark.parametrize(
    ("day", "field", "value"),
    [
        (DAY, "demands", A_BIKE_EACH["demands"]),
        (JUST_IN_TIME, "cafe__service_s", 61),
        (JUST_IN_TIME, "bike__load_s", 101),
        (JUST_IN_TIME, "truck__load_s", 501),
        (JUST_IN_TIME, "bike__parking_s", 20),
        (JUST_IN_TIME, "market__sorting_s", 30),
        (JUST_IN_TIME, "shop__available_from", 30),
        # From 1360 the way on from the cafe takes 250 s. Straight to the shop ends at 1535.
        (JUST_IN_TIME, "profiles__lane__congestion", [{"from": 1360, "factor": 1.25}]),
        # One trip lasts 1220 s and ends at 2120. The shop alone lasts 1160 s and ends at 2060.
        (DAY, "bike__max_duration_s", 1200),
        (DAY, "bike__shift", window(0, 2100)),
        (DAY, "horizon", window(0, 2100)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_times_that_call_for_a_bike_each(day, field, value):
    assert without_and_with(day, **{field: value}) == (145, 120 + 48)


def test_a_second_window_saves_a_bike():
    both = [window(0, 1500), window(3000, 4000)]
    assert without_and_with(A_BIKE_EACH, shop__windows=both) == (168, 145)


def test_a_freighter_parks_once_for_one_door():
    # Parked by 1320, it serves both by 1380, and drives 3 km. For two doors it must park again.
    soon = [window(0, 1380)]
    day = changed(DAY, bike__parking_s=20, cafe__windows=soon, shop__windows=soon)
    assert outcome(day, shop__location__x=1000) == 120 + 23
    assert outcome(day, shop__location__x=1005) == 120 + 23 + 23.01


@pytest.mark.parametrize(
    ("day", "field", "value", "costs"),
    [
        (SMALL_BIKE, "bike__max_trips", 1, (147, 168)),
        (SMALL_BIKE, "bike__range_m", 6999, (147, 168)),
        # Two trucks meet one bike: 2 x 120 + 25.
        (changed(DAY, truck__capacity={"kg": 60}), "truck__max_trips", 1, (167, 265)),
        # One bike serves one of them, and the cafe is nearer: 120 + 23.
        (A_BIKE_EACH, "bike__count", 1, (168, (143, "shop"))),
        (A_BIKE_EACH, "shed__capacity", 1, (168, (143, "shop"))),
        (A_BIKE_EACH, "shed__fleet", {"bike": 1}, (168, (143, "shop"))),
        (changed(A_BIKE_EACH, bike__count=1), "shop__priority", 1, ((143, "shop"), (145, "cafe"))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_fleets(day, field, value, costs):
    assert without_and_with(day, **{field: value}) == costs


@pytest.mark.parametrize(
    ("day", "field", "value", "costs"),
    [
        (WITH_PORT, "cafe__zone", "yard", (133, 145)),
        (WITH_PORT, "port__open", TOO_LATE, (133, 145)),
        (WITH_PORT, "truck__zones", ["yard"], (133, 145)),
        (WITH_SQUARE, "square__open", TOO_LATE, (142, 145)),
        (WITH_SQUARE, "cafe__satellites", ["market"], (142, 145)),
        (WITH_SQUARE, "truck__satellites", ["market"], (142, 145)),
        (WITH_SQUARE, "bike__satellites", ["market"], (142, 145)),
        (WITH_BARN, "bike__depots", ["shed"], (144, 145)),
        # From the yard to the port is 5 + 2 km. From the shed to the barn is 0.5 + 2 km.
        (changed(WITH_PORT, cafe__zone="yard"), "truck__ends_at", "any", (145, 139)),
        (WITH_BARN, "bike__ends_at", "any", (144, 142.5)),
        (changed(WITH_BARN, bike__ends_at="any"), "bike__ends_at", "balanced", (142.5, 144)),
        # No truck: the bike costs 20 + (4.5 + 7 + 2.5) km.
        (DAY, "yard__direct", True, (145, 34)),
        (changed(DAY, yard__direct=True), "bike__zones", [], (34, 145)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_places(day, field, value, costs):
    assert without_and_with(day, **{field: value}) == costs


def test_a_single_tier():
    assert outcome(DAY, yard__direct=True, satellites=[], truck_types=[]) == 34


def test_stops_on_a_trip():
    # The bike loads at both: 20 + (0.5 + 3 + 2 + 1 + 1.5) km. Two truck trips are 8 + 10 km.
    day = changed(WITH_SQUARE, cafe__satellites=["market"], shop__satellites=["square"])
    assert without_and_with(day, truck__max_stops=1) == (120 + 28, 136 + 28)


def test_freighter_bays_all_day_and_by_the_calendar():
    # Both bikes would have to load from 1000 to 1100.
    assert without_and_with(A_BIKE_EACH, market__freighter_bays=1) == (168, (143, "shop"))
    calendar = [window(0, 1100, freighter_bays=2), window(1100, 9000)]
    assert outcome(A_BIKE_EACH, market__freighter_bays=1, market__open=calendar) == 168


def test_truck_bays():
    # Two trucks meet one bike at 1000. With one bay, the second comes at 1200 for a second bike.
    day = changed(JUST_IN_TIME, truck__capacity={"kg": 60})
    assert without_and_with(day, market__truck_bays=1) == (240 + 25, 240 + 48)


def test_the_longest_stay_and_a_buffer():
    # The truck would stay 100 + 460 + 100 s for the bike's second trip. Else it comes twice.
    assert without_and_with(SMALL_BIKE, market__max_stay_s=659) == (147, 167)
    assert outcome(SMALL_BIKE, market__max_stay_s=659, market__storage_s=1) == 147


def test_a_freighter_that_may_wait_nowhere_else_goes_to_its_depot():
    # The shop's freight comes on a second trip at 6000. By way of the shed is 1 km more.
    day = changed(DAY, cafe__windows=[window(0, 1300)], shop__available_from=5000)
    assert outcome(day, bike__max_linger_s=0) == outcome(day, market__max_wait_s=0) == 140 + 27
    assert outcome(day, bike__max_linger_s=0, market__max_wait_s=0) == 140 + 28


def test_splitting():
    # Two trips to the cafe are 20 + (0.5 + 1 + 1 + 1 + 1.5) km.
    day = small_day(demands=[demand("cafe", 1000, 0, kg=150, pieces=3)])
    assert without_and_with(day, split="last_leg") == ((0, "cafe"), 120 + 25)
    small_truck = changed(day, truck__capacity={"kg": 100}, split="last_leg")
    assert without_and_with(small_truck, split="any") == ((0, "cafe"), 140 + 25)


def test_prices_choose_the_vehicle():
    # The van's one trip costs 30. The small bike's two cost 27, and 31 at 2 a trip.
    day = plus_type(SMALL_BIKE, "freighter_types", "van", 100, 25)
    assert without_and_with(day, bike__cost__per_trip=2) == (147, 150)
    # The bike's 1220 s add 12.2 to its 25, which makes a van for 35 the better choice.
    day = plus_type(DAY, "freighter_types", "van", 100, 30)
    assert without_and_with(day, bike__cost__per_hour=36) == (145, 155)


def test_paid_hours_are_not_spent_waiting():
    day = changed(DAY, shop__windows=[window(9000, 9000)])
    assert without_and_with(day, bike__cost__per_hour=36) == (145, 145 + 12.2)


def test_a_truck_avoids_a_nuisance_window_if_it_can():
    nuisance = {"truck__cost__nuisance": [window(0, 10_000, per_km=5)]}
    plan = best(DAY, **nuisance)
    assert plan.cost == pytest.approx(145)
    assert plan.trucks[0].stops[0].depart >= 10_000 - 0.001
    assert outcome(DAY, horizon=window(0, 9000), **nuisance) == 145 + 5 * 10


def test_a_matrix_with_no_way_between_two_customers():
    names, x = ["shed", "market", "cafe", "shop"], [-500, 0, 1000, 2000]
    metres = [[abs(origin - target) for target in x] for origin in x]
    lane = {"distances_m": metres, "durations_s": [[cell / 5 for cell in row] for row in metres]}
    indexes = {f"{name}__location__index": index for index, name in enumerate(names)}
    day = changed(DAY, profiles__lane=lane, **indexes)
    gaps = {"profiles__lane__durations_s__2__3": None, "profiles__lane__durations_s__3__2": None}
    assert without_and_with(day, **gaps) == (145, 147)

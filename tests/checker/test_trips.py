import pytest

from tests.checker.plans import bike, broken, day_with, errand, go, truck
from tests.days import changed, place, small_day, window

BOTH = ["cafe", "shop"]
LOAD = go("yard", 500, start=1000, load=BOTH)
UNLOAD = go("market", 200, unload=BOTH)
SET_OUT = go("shed", start=1900)
TAKE = go("market", 100, load=BOTH)
CAFE, SHOP = go("cafe", 60, unload=["cafe"]), go("shop", 60, unload=["shop"])
YARD, SHED = go("yard"), go("shed")


def two_of_each():
    return day_with(
        zones=[place("yard", -5000, 0), place("port", -6000, 0)],
        satellites=[place("market", 0, 0, storage_s=9000), place("square", 0, 0)],
        depots=[place("shed", -500, 0), place("barn", 500, 0)],
        truck__ends_at="any",
        bike__ends_at="any",
    )


@pytest.mark.parametrize(
    "stops",
    [
        pytest.param([LOAD, UNLOAD], id="ends at a satellite"),
        pytest.param([LOAD, UNLOAD, go("square", 200), YARD], id="stops for nothing"),
        pytest.param([LOAD, UNLOAD, SHED, YARD], id="visits a depot"),
        pytest.param([LOAD, go("yard"), UNLOAD, YARD], id="reaches a zone loaded"),
        pytest.param([go("yard", 500, start=1000, load=["cafe"]), UNLOAD, YARD], id="conjures"),
        pytest.param(
            [go("yard", 500, start=1000, load=[*BOTH, "cafe"]), UNLOAD, YARD], id="doubles"
        ),
        pytest.param([LOAD, UNLOAD, go("yard", 500, load=["cafe"])], id="ends loaded"),
        pytest.param(
            [go("yard", 500, load=["cafe"]), go("yard", 500, load=["shop"]), UNLOAD, YARD],
            id="loads twice for one trip",
        ),
        pytest.param(
            [
                go("yard", 500, load=BOTH),
                go("market", 200, unload=["cafe"]),
                go("market", 200, unload=["shop"]),
                YARD,
            ],
            id="stops twice in a row",
        ),
    ],
)
def test_a_truck_that(stops):
    day = two_of_each()
    assert broken(day, trucks=[truck(day, *stops)]) == {3}


def test_a_truck_may_set_out_empty_and_wait_at_a_closed_zone():
    day = changed(two_of_each(), port__open=[], yard__open=[window(1000, 1500)])
    stops = [go("port"), LOAD, UNLOAD, go("port", 5000), YARD]
    assert broken(day, trucks=[truck(day, *stops)]) == set()


@pytest.mark.parametrize(
    "stops",
    [
        pytest.param(
            [go("market", 100, start=2000, load=BOTH), CAFE, SHOP, SHED], id="has no start"
        ),
        pytest.param([SET_OUT, TAKE, CAFE, SHOP], id="ends at a customer"),
        pytest.param([SET_OUT, TAKE, CAFE, SHED, SHOP, SHED], id="reaches a depot loaded"),
        pytest.param([SET_OUT, TAKE, CAFE, SHOP, go("market"), SHED], id="rests at a satellite"),
        pytest.param([SET_OUT, TAKE, CAFE, SHOP, go("cafe", 60), SHED], id="calls for nothing"),
        pytest.param([SET_OUT, TAKE, go("cafe", 60, unload=BOTH), SHED], id="takes the wrong door"),
        pytest.param([SET_OUT, TAKE, CAFE, go("shed", unload=["shop"])], id="unloads at a depot"),
        pytest.param(
            [
                SET_OUT,
                go("market", 100, load=["cafe"]),
                go("market", 100, load=["shop"]),
                *(CAFE, SHOP, SHED),
            ],
            id="loads twice for one trip",
        ),
    ],
)
def test_a_freighter_that(stops):
    day = two_of_each()
    assert broken(day, freighters=[bike(day, *stops)]) == {4}


def test_a_freighter_may_wait_at_a_depot_between_trips_and_before_service():
    day = changed(two_of_each(), bike__max_linger_s=0)
    first = [go("market", 100, load=["cafe"]), go("cafe", 60, start=4000, unload=["cafe"])]
    second = [go("market", 100, load=["shop"]), SHOP]
    plan = [bike(day, SET_OUT, *first, go("barn", 3000), *second, SHED)]
    assert broken(day, freighters=plan) == set()
    assert broken(changed(day, bike__depots=["shed"]), freighters=plan) == {7}
    assert broken(changed(day, bike__max_trips=1), freighters=plan) == {7}


@pytest.mark.parametrize(("limit_s", "rules"), [(None, set()), (40, set()), (39, {4})])
def test_lingering_is_the_stay_after_service(limit_s, rules):
    assert broken(day_with(cafe__service_s=20, bike__max_linger_s=limit_s)) == rules


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({}, set()),
        ({"yard__direct": False}, {4}),
        ({"yard__open": [window(5000, 5100)], "cafe__available_from": 5000}, set()),
        ({"yard__open": [window(0, 5099)]}, {4}),
        ({"cafe__available_from": 5001}, {4}),
        ({"cafe__zone": "port"}, {4}),
        ({"cafe__satellites": []}, set()),
        ({"bike__zones": ["port"]}, {7}),
    ],
)
def test_a_freighter_loads_at_a_direct_zone_as_a_truck_does(changes, rules):
    day = changed(two_of_each(), **{"yard__direct": True, **changes})
    stops = [SHED, go("yard", 100, start=5000, load=BOTH), CAFE, SHOP, SHED]
    assert broken(day, trucks=[], freighters=[bike(day, *stops)]) == rules


@pytest.mark.parametrize(("ends_at", "rules"), [("any", set()), ("start", {7}), ("balanced", {7})])
def test_where_a_vehicle_may_end(ends_at, rules):
    day = two_of_each()
    trucks = [truck(day, LOAD, UNLOAD, go("port"))]
    assert broken(changed(day, truck__ends_at=ends_at), trucks=trucks) == rules
    freighters = [bike(day, SET_OUT, TAKE, CAFE, SHOP, go("barn"))]
    assert broken(changed(day, bike__ends_at=ends_at), freighters=freighters) == rules


def crossing(day, second_end):
    """One bike from the shed to the barn, and another from the barn."""
    second = [go("barn", start=1900), go("market", 100, load=["shop"]), SHOP, go(second_end)]
    first = [SET_OUT, go("market", 100, load=["cafe"]), CAFE, go("barn")]
    return [bike(day, *first), bike(day, *second, name="F2")]


def test_balanced_vehicles_may_swap_places():
    day = changed(two_of_each(), bike__ends_at="balanced")
    assert broken(day, freighters=crossing(day, "shed")) == set()


def test_a_depot_s_capacity_limits_those_that_end_there_too():
    day = changed(two_of_each(), barn__capacity=1)
    assert broken(day, freighters=crossing(day, "shed")) == set()
    assert broken(day, freighters=crossing(day, "barn")) == {7}


def test_incompatible_products_share_no_trip_on_either_tier():
    day = changed(small_day(), cafe__product="food", shop__product="paint")
    apart = [errand(day, "F1", "cafe"), errand(day, "F2", "shop")]
    assert broken(day | {"incompatible": [["paint", "fuel"]]}) == set()
    assert broken(day | {"incompatible": [["paint", "food"]]}, freighters=apart) == {7}

import pytest

from tests.checker.plans import bike, broken, day_with, errand, go, haul, truck
from tests.days import changed, place, small_day


def two_bikes(day, second_at):
    return [errand(day, "F1", "cafe"), errand(day, "F2", "shop", at=second_at)]


@pytest.mark.parametrize(("at", "rules"), [(1999, {5}), (2000, set()), (2100, set()), (2101, {5})])
def test_at_a_cross_dock_the_loading_lies_within_the_truck_s_stay(at, rules):
    day = small_day()
    assert broken(day, freighters=two_bikes(day, at)) == rules


@pytest.mark.parametrize(("at", "rules"), [(1999, {5}), (2500, set()), (2501, {5})])
def test_at_a_buffer_the_loading_starts_within_the_storage_time(at, rules):
    day = day_with(market__storage_s=300)
    assert broken(day, freighters=two_bikes(day, at)) == rules


def test_sorting_counts_from_the_truck_s_start_and_not_its_arrival():
    day = day_with(market__sorting_s=50, truck__unload_s=0)
    later = [errand(day, "F1", "cafe", at=2050), errand(day, "F2", "shop", at=2050)]
    assert broken(day, freighters=later) == set()
    assert broken(day, freighters=later, T1__stops__1__start=2001) == {5}


@pytest.mark.parametrize(("at", "rules"), [(1899, {5}), (1900, set()), (2000, set()), (2001, {5})])
def test_a_loading_meets_every_truck_that_it_draws_on(at, rules):
    day = small_day()
    assert broken(day, trucks=[haul(day, "T1", "cafe"), haul(day, "T2", "shop", at=at)]) == rules


def test_freight_is_taken_where_it_was_unloaded():
    day = day_with(satellites=[place("market", 0, 0), place("square", 0, 0)])
    assert broken(day, T1__stops__1__place="square") == {5}


def test_freight_needs_a_truck():
    day = small_day()
    assert broken(day, trucks=[haul(day, "T1", "cafe")]) == {5}


def test_only_one_truck_brings_an_item():
    day = small_day()
    assert broken(day, trucks=[haul(day, "T1", "cafe", "shop"), haul(day, "T2", "cafe")]) == {5}


def test_no_truck_brings_what_a_freighter_fetches_from_the_zone():
    day = day_with(yard__direct=True)
    fetch = [go("yard", 100, load=["shop"]), go("shop", 60, unload=["shop"])]
    freighters = [errand(day, "F1", "cafe"), bike(day, go("shed"), *fetch, go("shed"), name="F2")]
    assert broken(day, freighters=freighters, trucks=[haul(day, "T1", "cafe")]) == set()
    assert broken(day, freighters=freighters) == {5}


@pytest.mark.parametrize(("at", "rules"), [(2100, set()), (2099.9995, set()), (2099.99, {6})])
def test_a_freighter_s_bay_is_free_from_its_departure(at, rules):
    day = day_with(market__freighter_bays=1)
    assert broken(day, freighters=two_bikes(day, at)) == rules


@pytest.mark.parametrize(("at", "rules"), [(2200, set()), (2199, {6})])
def test_a_truck_s_bay_is_free_from_its_departure(at, rules):
    day = day_with(market__truck_bays=1)
    trucks = [haul(day, "T1", "cafe"), haul(day, "T2", "shop", at=at)]
    assert broken(day, trucks=trucks, freighters=two_bikes(day, at)) == rules


def waiting_bike(day):
    """It arrives at 2000, and waits for the first bike to finish at 2100."""
    stops = [go("market", 100, start=2100, load=["shop"]), go("shop", 60, unload=["shop"])]
    second = bike(day, go("shed", start=1900), *stops, go("shed"), name="F2")
    return [errand(day, "F1", "cafe"), second]


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"market__freighter_bays": 2, "market__max_wait_s": 100}, set()),
        ({"market__freighter_bays": 1}, {6}),
        ({"market__max_wait_s": 99}, {6}),
    ],
)
def test_a_freighter_that_waits_holds_a_bay_and_uses_up_its_time(changes, rules):
    day = day_with(**changes)
    assert broken(day, freighters=waiting_bike(day)) == rules


def test_a_stay_of_no_length_holds_no_bay():
    day = day_with(market__truck_bays=0, market__storage_s=1, truck__unload_s=0)
    assert broken(day, trucks=[haul(day, "T1", "cafe", "shop", stay_s=0)]) == set()


def test_stops_are_counted_by_trip_and_a_demand_is_held_to_where_it_is_handed_over():
    day = day_with(satellites=[place("market", 0, 0), place("square", -1000, 0, storage_s=900)])
    drops = [go("square", 200, unload=["shop"]), go("market", 200, unload=["cafe"])]
    trucks = [truck(day, go("yard", 500, start=800, load=["cafe", "shop"]), *drops, go("yard"))]
    fetch = [go("square", 100, load=["shop"]), go("shop", 60, unload=["shop"])]
    second = bike(day, go("shed", start=2000), *fetch, go("shed"), name="F2")
    plan = {"trucks": trucks, "freighters": [errand(day, "F1", "cafe"), second]}
    assert broken(changed(day, truck__max_stops=2, cafe__satellites=["market"]), **plan) == set()
    assert broken(changed(day, truck__max_stops=1), **plan) == {7}

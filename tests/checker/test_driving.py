import pytest

from daybefore._checker.travel import drive
from daybefore._format.profiles import Profile
from daybefore._format.values import Location
from tests.checker.plans import bike, broken, day_with, go
from tests.days import small_day, small_plan, stop, window

HERE, THERE = Location(x=0, y=0, index=0), Location(x=3000, y=4000, index=1)
MATRICES = {"durations_s": [[9, 500], [None, 9]], "distances_m": [[9, 6000], [7000, 9]]}


@pytest.mark.parametrize(
    ("arrive", "rules"), [(2699.99, {2}), (2699.9995, set()), (2701, set()), (2701.01, {2})]
)
def test_arrival_is_the_drive_or_up_to_a_second_later(arrive, rules):
    assert broken(small_day(), T1__stops__2=stop("zone", "yard", arrive)) == rules


def test_work_does_not_start_before_arrival():
    assert broken(small_day(), F1__stops__2__start=2299) == {2}


def test_a_day_runs_from_the_first_start_to_the_last_arrival():
    day = day_with(horizon=window(1000, 3120), truck__max_duration_s=1700)
    assert broken(day, T1__stops__0__arrive=0, F1__stops__4__depart=99_000) == set()


def test_parking_comes_before_service_and_once_for_a_door():
    day = day_with(bike__parking_s=30, shop__location={"x": 1000, "y": 0})

    def served_at(start):
        loading = go("market", 100, load=["cafe", "shop"])
        doors = [go("cafe", 60, start=start, unload=["cafe"]), go("shop", 60, unload=["shop"])]
        return [bike(day, go("shed", start=1900), loading, *doors, go("shed"))]

    assert broken(day, freighters=served_at(2330)) == set()
    assert broken(day, freighters=served_at(2329)) == {2}


def test_no_vehicle_drives_where_there_is_no_way():
    def day(back_s):
        road = {"durations_s": [[0, 500], [back_s, 0]], "distances_m": [[0, 1], [1, 0]]}
        return day_with(profiles__road=road, yard__location__index=0, market__location__index=1)

    assert broken(day(500), small_plan()) == set()
    assert broken(day(None), small_plan()) == {2}


def test_a_detour_lengthens_the_straight_line():
    way = drive(Profile(speed_kmh=36, detour=1.2), HERE, THERE, depart=100)
    assert (way.metres, way.arrival) == pytest.approx((6000, 700))


def test_a_degree_along_the_equator_is_a_360th_of_it():
    way = drive(Profile(speed_kmh=36), Location(lat=0, lon=179.5), Location(lat=0, lon=-179.5), 0)
    assert way.metres == pytest.approx(111_195.08, abs=0.01)


@pytest.mark.parametrize("origin", [THERE, Location(index=2), Location(x=1, y=1)])
def test_a_null_or_a_missing_row_is_no_way(origin):
    assert drive(Profile(**MATRICES), origin, HERE, 0) is None


@pytest.mark.parametrize(
    ("one", "other"),
    [(HERE, HERE), (Location(index=7), Location(x=5, y=5, index=7)), (HERE, Location(x=0, y=0))],
)
def test_travel_between_equal_locations_is_free(one, other):
    way = drive(Profile(**MATRICES), one, other, 50)
    assert (way.metres, way.arrival) == (0, 50)


def test_two_indexes_at_one_point_are_not_equal():
    assert drive(Profile(**MATRICES), HERE, Location(x=0, y=0, index=1), 0).arrival == 500


@pytest.mark.parametrize("form", [{"speed_kmh": 36}, MATRICES])
@pytest.mark.parametrize(
    ("depart", "arrival"),
    [
        (0, 500),  # All at the base pace.
        (750, 1400),  # Half by 1000, 3/10 at double time by 1300, then 1/5 of 500 s.
        (1000, 1650),  # 3/10 by 1300, then 7/10 of 500 s.
        (1900, 2080),  # 1/5 by 2000, then 4/5 of the last entry's 100 s.
        (5000, 5100),
    ],
)
def test_a_drive_covers_its_remaining_share_at_each_pace(form, depart, arrival):
    back = None if "durations_s" in form else 100
    entries = [
        {"from": 1000, "factor": 2},
        {"from": 1300, "factor": 1},
        {"from": 2000, "durations_s": [[0, 100], [back, 0]]},
    ]
    profile = Profile(**form, congestion=entries)
    assert drive(profile, HERE, THERE, depart).arrival == pytest.approx(arrival)

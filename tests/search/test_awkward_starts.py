"""Planning again after the day has changed under a pin, and days at the edge of the kernels."""

import pytest

import daybefore
from daybefore import Pins
from tests.days import changed, demand, place, small_day, stop, window

SATELLITES = [place("market", 0, 0), place("square", 0, 1000)]
DEMANDS = [demand(name, 1000, 0) for name in ("cafe", "shop", "kiosk")]


def solve(day, **options):
    return daybefore.solve(day, **{"iteration_limit": 500} | options)


def there_and_back_again():
    """A truck that calls at the market, the square and the market, with a bike for each call."""
    calls = [("market", "cafe", 2000), ("square", "shop", 2300), ("market", "kiosk", 2600)]
    day = small_day(satellites=SATELLITES, demands=DEMANDS)
    truck = [
        stop("zone", "yard", 1000, depart=1500, load=["cafe", "shop", "kiosk"]),
        *(stop("satellite", at, t, depart=t + 200, unload=[item]) for at, item, t in calls),
        stop("zone", "yard", 3300),
    ]
    bikes = [
        [
            stop("depot", "shed", t - 300),
            stop("satellite", at, t, depart=t + 100, load=[item]),
            stop("customer", item, t + 400, unload=[item]),
            stop("depot", "shed", t + 700),
        ]
        for at, item, t in calls
    ]
    draft = {
        "cost": 0,
        "trucks": [{"id": "T1", "type": "truck", "stops": truck}],
        "freighters": [{"id": f"F{n}", "type": "bike", "stops": s} for n, s in enumerate(bikes)],
    }
    plan = solve(day, start=draft, pins=Pins(promises=True))
    assert [stop.place for stop in plan.trucks[0].stops[1:-1]] == ["market", "square", "market"]
    return day, plan


@pytest.mark.parametrize("pins", [Pins(days=["T1"]), Pins(timetable=True)])
def test_a_satellite_is_deleted_under_a_pinned_truck(pins):
    day, start = there_and_back_again()
    plan = solve(day | {"satellites": SATELLITES[:1]}, start=start, pins=pins)
    assert not plan.unserved
    assert "T1" in plan.notes[0]


@pytest.mark.parametrize("days", [["T1"], ["T1", "F0", "F1", "F2"]])
def test_a_demand_is_withdrawn_under_pinned_days(days):
    day, start = there_and_back_again()
    day = changed(day, market__max_stay_s=300, demands=[DEMANDS[0], DEMANDS[2]])
    plan = solve(day, start=start, pins=Pins(days=days))
    assert not plan.unserved
    assert "T1" in plan.notes[0]


def test_a_rider_who_may_not_linger_has_no_way_to_a_depot_between_trips():
    # Rows: shed, market, cafe, shop. Only the shop leads back to the shed.
    seconds = [[0, 100, None, None], [None, 0, 200, 200], [None, 200, 0, 200], [100, 200, 200, 0]]
    day = changed(
        small_day(),
        profiles__lane={"durations_s": seconds, "distances_m": seconds},
        shed__location__index=0,
        market__location__index=1,
        cafe__location__index=2,
        shop__location__index=3,
        shop__size={"kg": 90},
        shop__windows=[window(9000, 9500)],
        market__max_wait_s=0,
        bike__max_linger_s=0,
    )
    assert not solve(day).unserved


@pytest.mark.parametrize("method", ["search", "decomposition"])
def test_of_two_congestion_entries_at_one_time_the_later_holds(method):
    def roads(*paces):
        usual = [[0, 500], [500, 0]]
        entries = [{"from": 0, "durations_s": [[0, pace], [pace, 0]]} for pace in paces]
        road = {"durations_s": usual, "distances_m": usual, "congestion": entries}
        changes = {"yard__location__index": 0, "market__location__index": 1}
        return changed(small_day(), profiles__road=road, truck__cost__per_hour=36, **changes)

    assert solve(roads(0, 900), method=method).cost == solve(roads(900), method=method).cost


def test_a_direct_zone_is_found_behind_many_satellites_that_no_truck_reaches():
    satellites = [place(f"s{number}", 1000, number) for number in range(120)]
    day = small_day(satellites=satellites, demands=DEMANDS[:1])
    plan = solve(changed(day, yard__direct=True, truck__count=0))
    assert plan.cost == pytest.approx(20 + 4.5 + 6 + 1.5)


def test_a_plan_with_no_iterations_says_so():
    assert "first plan" in solve(small_day(), iteration_limit=0).notes[0]
    assert not getattr(solve(small_day()), "notes", [])

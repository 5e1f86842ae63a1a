"""Planning again under pins and promises."""

import pytest

import daybefore
from daybefore import Pins
from tests.days import changed, demand, small_day, window
from tests.search.days import etas, riders, town

DAY = town(60)


@pytest.fixture(scope="module")
def start():
    return daybefore.solve(DAY, iteration_limit=0)


def again(start, day=DAY, **pins):
    return daybefore.solve(day, start=start, pins=Pins(**pins), iteration_limit=3000)


def timetable(vehicles):
    return {one.id: [(stop.place, round(stop.start)) for stop in one.stops] for one in vehicles}


def test_a_demand_moves_to_the_vehicle_that_it_is_pinned_to(start):
    other = next(one.id for one in start.freighters if one.id != riders(start)["d0"])
    plan = again(start, vehicle={"d0": other})
    assert riders(plan)["d0"] == other
    assert not plan.unserved


@pytest.mark.parametrize("satellite", ["market", "square", "park"])
def test_a_demand_passes_through_the_satellite_that_it_is_pinned_to(start, satellite):
    plan = again(start, satellite={"d0": satellite})
    stops = (stop for truck in plan.trucks for stop in truck.stops)
    assert [stop.place for stop in stops if "d0" in stop.unload] == [satellite]


def test_a_pinned_day_stays_while_the_rest_improves(start):
    name = start.freighters[0].id
    plan = again(start, days=[name])
    assert timetable(plan.freighters)[name] == timetable(start.freighters)[name]
    assert plan.cost < start.cost


def test_a_kept_timetable_moves_no_truck(start):
    assert timetable(again(start, timetable=True).trucks) == timetable(start.trucks)


def test_an_added_demand_moves_no_promise_by_a_quarter_of_an_hour(start):
    plan = again(start, DAY | {"demands": [*DAY["demands"], demand("new", 9, 9)]}, promises=True)
    assert "new" in etas(plan)
    assert max(abs(etas(plan)[name] - eta) for name, eta in etas(start).items()) <= 900


@pytest.mark.parametrize(("iterations", "bikes"), [(0, 3), (3000, 2)])
def test_room_is_made_for_a_late_order_that_fits_no_bike_as_it_is_loaded(iterations, bikes):
    west = [demand("a", -900, 0, kg=50), demand("b", -900, 9, kg=30)]
    east = [demand("c", 900, 0, kg=60), demand("d", 900, 9, kg=10)]
    bike = {"bike__capacity": {"kg": 100}, "bike__max_trips": 1, "bike__cost__fixed": 200}
    day = changed(small_day(demands=west + east), **bike)
    full = daybefore.solve(day, iteration_limit=2000)
    day["demands"].append(demand("late", 0, 500, kg=40))

    plan = daybefore.solve(day, start=full, pins=Pins(promises=True), iteration_limit=iterations)

    assert (len(full.freighters), len(plan.freighters), plan.unserved) == (2, bikes, [])


@pytest.mark.parametrize(("parcels", "bikes", "moved"), [(60, 2, []), (70, 1, ["sofa"])])
def test_one_promise_in_seventy_gives_way_to_save_a_bike(monkeypatch, parcels, bikes, moved):
    monkeypatch.setenv("DAYBEFORE_AUDIT", "1")
    early = {"kg": 1, "service_s": 10, "windows": [window(2000, 4000)]}
    sofa = demand("sofa", 0, 100, kg=1, service_s=3000, windows=[window(5000, 20_000)])
    day = small_day(demands=[sofa, *(demand(f"d{n}", n, 0, **early) for n in range(parcels))])
    day = changed(day, bike__cost__fixed=200)
    published = daybefore.solve(day, iteration_limit=3000)
    promised = etas(published)
    slot = window(round(promised["sofa"]), round(promised["sofa"]) + 60)
    day["demands"].append(demand("late", 0, 200, kg=1, service_s=3000, windows=[slot]))

    plan = daybefore.solve(day, start=published, pins=Pins(promises=True), iteration_limit=20_000)

    assert (len(published.freighters), len(plan.freighters), plan.unserved) == (1, bikes, [])
    assert [name for name, eta in promised.items() if abs(etas(plan)[name] - eta) > 900] == moved


def test_a_pin_that_cannot_hold_gives_way_and_is_named(start):
    plan = again(start, changed(DAY, d0__satellites=["market"]), satellite={"d0": "park"})
    assert not plan.unserved
    assert len(plan.notes) == 1
    assert "d0" in str(plan.notes[0])

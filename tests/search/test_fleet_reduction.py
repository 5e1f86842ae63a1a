"""The phases that take vehicles and truck trips away, and the soft search beneath them."""

import numpy as np

from daybefore._search.kernels.records.day import FREIGHTER, TRUCK
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.first_tier import FirstTier
from daybefore._search.phases.fleet_reduction import FleetReduction
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.phases.squeezing import Squeeze
from daybefore._solving.job import Job
from tests.days import changed
from tests.search.days import search_for, town

DEAR = town(60, bike__cost__fixed=1000, truck__cost__fixed=10_000, truck__capacity={"kg": 300})


def soft_search_for(engine):
    annealer = Annealer(engine, Job(iteration_limit=20_000), lambda: None)
    annealer.begin_cycle(1.0, {0: 0.5, 1: 0.1}, 1.0)
    return SoftSearch(annealer, scale=2.0)


def parts_for(engine):
    """The soft search, the fleets, and the number of demands that may stay missing."""
    return soft_search_for(engine), Fleets(engine, np.random.default_rng(0)), 0


def test_it_sheds_vehicles_and_loses_no_demand():
    engine = search_for(DEAR).engine
    before = engine.current.totals["vehicles"].sum()
    FleetReduction(*parts_for(engine)).shed_vehicles(1.0)
    assert engine.current.totals["vehicles"].sum() < before
    assert engine.current.totals["missing"] == 0


def test_it_sheds_truck_trips_and_loses_no_demand():
    light_loads = search_for(changed(DEAR, truck__capacity={"kg": 100})).plan()
    engine = search_for(DEAR, start=light_loads).engine
    before = int(engine.current.totals["trips"][TRUCK])
    FirstTier(*parts_for(engine), until=1.0).reshape()
    assert engine.current.totals["trips"][TRUCK] < before
    assert engine.current.totals["missing"] == 0


def test_trucks_that_make_one_trip_each_give_way_to_fewer():
    one_each = search_for(changed(DEAR, truck__max_trips=1)).plan()
    engine = search_for(DEAR, start=one_each).engine
    FirstTier(*parts_for(engine), until=1.0).reshape()
    assert engine.current.totals["vehicles"][TRUCK] <= len(one_each.trucks) / 2
    assert engine.current.totals["missing"] == 0


def test_a_squeeze_halves_a_large_fleet_and_loses_no_demand():
    day = town(200, bike__cost__fixed=1000)
    one_each = search_for(changed(day, bike__max_trips=1)).plan()
    engine = search_for(day, start=one_each).engine
    Squeeze(*parts_for(engine)).carry_out(until=0.7, end=1.0)
    assert engine.current.totals["vehicles"][FREIGHTER] <= len(one_each.freighters) / 2
    assert engine.current.totals["missing"] == 0


def test_light_truck_trips_are_shed_where_the_others_have_room():
    day = town(60, truck__cost__per_trip=100, bike__cost__fixed=1000)
    for demand in day["demands"]:
        demand["windows"] = [day["horizon"]]
    small_loads = search_for(changed(day, truck__capacity={"kg": 100})).plan()
    engine = search_for(day, start=small_loads).engine
    totals, cost = engine.current.totals, engine.current.money()
    before = int(totals["trips"][TRUCK])
    Squeeze(*parts_for(engine)).shed_light_trips(end=1.0)
    assert totals["trips"][TRUCK] < before
    assert totals["missing"] == 0
    assert engine.current.money() < cost
    assert not engine.current.settings["no_new_truck_trips"]


def engine_with_a_truckload_and_a_bit():
    """The yard's freight needs a second trip, which costs far more than leaving a demand out."""
    day = town(21, truck__capacity={"kg": 200}, truck__cost__per_trip=1000)
    for demand in day["demands"]:
        demand |= {"zone": "yard", "size": {"kg": 10}, "windows": [day["horizon"]]}
    engine = search_for(day).engine
    engine.configure(absence_price=100.0, temperature=1.0)
    engine.workspace["tuning"]["absence_growth"] = 0
    return engine


def test_the_soft_search_keeps_the_truck_trips_that_a_zone_needs_only_while_asked_to():
    engine = engine_with_a_truckload_and_a_bit()
    fleets, totals = parts_for(engine)[1], engine.current.totals
    with fleets.keeping_needed_trips():
        engine.anneal(3000)
        assert (totals["trips"][TRUCK], totals["missing"]) == (2, 0)
    engine.anneal(3000)
    assert (totals["trips"][TRUCK], totals["missing"]) == (1, 1)


def test_a_needed_trip_that_is_taken_out_counts_as_lacking():
    engine = engine_with_a_truckload_and_a_bit()
    fleets = parts_for(engine)[1]
    with fleets.keeping_needed_trips():
        assert fleets.lacking_trips(engine.current) == 0
        fleets.empty_truck_trips(len(fleets.free_truck_trips()))
        assert fleets.lacking_trips(engine.current) == 2


def test_under_a_cap_a_dear_vehicle_is_bought_back_for_cheap_demands():
    engine = search_for(DEAR).engine
    engine.cap_fleets(engine.current.totals["vehicles"].tolist())
    for vehicle in np.flatnonzero(engine.current.vehicles()["used"]).tolist():
        if engine.current.vehicles()["used"][vehicle]:
            engine.current.perform(Task.EVICT_VEHICLE, vehicle)
    engine.current.perform(Task.MAKE_VALID)
    assert engine.current.totals["missing"] == 60
    assert soft_search_for(engine).reinsert_missing(goal=0, until=1.0) == 0
    assert engine.current.totals["vehicles"][FREIGHTER] > 0

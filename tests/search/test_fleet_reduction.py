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

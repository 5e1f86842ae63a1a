"""The phases that take vehicles and truck trips away, and the soft search beneath them."""

import numpy as np

from daybefore._search.kernels.records.day import FREIGHTER, TRUCK
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.fleet_reduction import FleetReduction
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._solving.job import Job
from tests.days import changed
from tests.search.days import search_for, town

DEAR = town(60, bike__cost__fixed=1000, truck__cost__fixed=10_000, truck__capacity={"kg": 300})


def soft_search_for(engine):
    annealer = Annealer(engine, Job(iteration_limit=20_000), lambda: None)
    annealer.begin_cycle(1.0, 0.5, 0.1)
    return SoftSearch(annealer, scale=2.0)


def reduction_for(engine):
    return FleetReduction(soft_search_for(engine), np.random.default_rng(0))


def test_it_sheds_vehicles_and_loses_no_demand():
    engine = search_for(DEAR).engine
    before = engine.current.totals["vehicles"].sum()
    reduction_for(engine).shed_vehicles(1.0)
    assert engine.current.totals["vehicles"].sum() < before
    assert engine.current.totals["missing"] == 0


def test_it_sheds_truck_trips_and_loses_no_demand():
    light_loads = search_for(changed(DEAR, truck__capacity={"kg": 100})).plan()
    engine = search_for(DEAR, start=light_loads).engine
    before = int(engine.current.totals["trips"][TRUCK])
    reduction_for(engine).shed_truck_trips(1.0)
    assert engine.current.totals["trips"][TRUCK] < before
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

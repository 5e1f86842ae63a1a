"""The phases that take vehicles and truck trips away, and the soft search beneath them."""

import numpy as np

from daybefore._search.annealing import Annealer
from daybefore._search.kernels import tasks
from daybefore._search.kernels.day import FREIGHTER, TRUCK
from daybefore._search.shrinking import Shrinker
from daybefore._search.squeezing import Squeezer
from daybefore._solving.job import Job
from tests.days import changed
from tests.search.days import search_for, town

DEAR = town(60, bike__cost__fixed=1000, truck__cost__fixed=10_000, truck__capacity={"kg": 300})


def squeezer_for(team):
    annealer = Annealer(team, Job(iteration_limit=20_000), lambda: None)
    annealer.begin_cycle(1.0, 0.5, 0.1)
    return Squeezer(annealer, scale=2.0)


def shrinker_for(team):
    return Shrinker(squeezer_for(team), np.random.default_rng(0))


def test_it_sheds_vehicles_and_loses_no_demand():
    team = search_for(DEAR).team
    before = team.current.totals["vehicles"].sum()
    shrinker_for(team).shed_vehicles(1.0)
    assert team.current.totals["vehicles"].sum() < before
    assert team.current.totals["missing"] == 0


def test_it_sheds_truck_trips_and_loses_no_demand():
    light_loads = search_for(changed(DEAR, truck__capacity={"kg": 100})).plan()
    team = search_for(DEAR, start=light_loads).team
    before = int(team.current.totals["trips"][TRUCK])
    shrinker_for(team).shed_truck_trips(1.0)
    assert team.current.totals["trips"][TRUCK] < before
    assert team.current.totals["missing"] == 0


def test_under_a_cap_a_dear_vehicle_is_bought_back_for_cheap_demands():
    team = search_for(DEAR).team
    team.cap_fleets(team.current.totals["vehicles"].tolist())
    for vehicle in np.flatnonzero(team.current.vehicles()["used"]).tolist():
        if team.current.vehicles()["used"][vehicle]:
            team.current.perform(tasks.EVICT_VEHICLE, vehicle)
    team.current.perform(tasks.LEGALISE)
    assert team.current.totals["missing"] == 60
    assert squeezer_for(team).squeeze(goal=0, until=1.0) == 0
    assert team.current.totals["vehicles"][FREIGHTER] > 0

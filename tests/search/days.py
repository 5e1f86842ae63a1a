"""Days and handles for testing the search's parts."""

import random

from daybefore import read_problem
from daybefore._search.search import Search
from daybefore._solving.job import Job
from tests.days import changed, demand, place, small_day, window


def town(demands=40, seed=0, **changes):
    """Two zones, three satellites and two depots, with deliveries spread over the morning."""
    dice = random.Random(seed)
    day = small_day(
        zones=[place("yard", -5000, 0), place("port", 6000, 1000)],
        satellites=[place("market", 0, 0), place("square", 2500, 0), place("park", 1000, 2500)],
        depots=[place("shed", -500, 0), place("barn", 2500, 2000)],
        demands=[
            demand(
                f"d{number}",
                dice.uniform(-500, 3000),
                dice.uniform(-500, 3000),
                kg=dice.randint(10, 35),
                service_s=120,
                windows=[window(opens := dice.randrange(2000, 12_000), opens + 3000)],
            )
            for number in range(demands)
        ],
    )
    return changed(day, **changes)


def direct_town(demands=40, **changes):
    """The same deliveries with no trucks: each bike loads once at the hub, and has 40 minutes."""
    day = town(demands) | {"satellites": [], "truck_types": []}
    day["zones"] = [place("hub", 0, 0) | {"direct": True}]
    for one in day["demands"]:
        one["windows"] = [day["horizon"]]
    bike = {"capacity": {"kg": 1000}, "max_trips": 1, "max_duration_s": 2400, "cost": {"per_km": 1}}
    return changed(day, **{f"bike__{name}": value for name, value in bike.items()} | changes)


def search_for(day, **job):
    return Search(read_problem(day), Job(**job))


def riders(plan):
    """Each demand's freighter."""
    return {item: one.id for one in plan.freighters for stop in one.stops for item in stop.unload}


def etas(plan):
    stops = (stop for freighter in plan.freighters for stop in freighter.stops)
    return {stop.place: stop.start for stop in stops if stop.kind == "customer"}

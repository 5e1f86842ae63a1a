"""Plans written as lists of stops, with their times filled in."""

import math

import daybefore
from tests.days import changed, small_day, small_plan, stop

KINDS = {"zones": "zone", "satellites": "satellite", "depots": "depot", "demands": "customer"}


def go(name, stay_s=0, *, start=0, **freight):
    """A stop that starts on arrival, or at `start` if that is later, and lasts `stay_s`."""
    return name, start, stay_s, freight


def vehicle(day, name, type_id, *stops):
    """A vehicle that drives straight from stop to stop at its profile's speed."""
    places = {one["id"]: (kind, one["location"]) for key, kind in KINDS.items() for one in day[key]}
    fleet = next(one for one in day["truck_types"] + day["freighter_types"] if one["id"] == type_id)
    speed = day["profiles"][fleet["profile"]]["speed_kmh"] / 3.6
    timed, here = [], None
    for place, start, stay_s, freight in stops:
        kind, location = places[place]
        there = (location["x"], location["y"])
        arrive = timed[-1]["depart"] + math.dist(here, there) / speed if timed else start
        start, here = max(start, arrive), there
        timed.append(stop(kind, place, arrive, start, start + stay_s, **freight))
    return {"id": name, "type": type_id, "stops": timed}


def truck(day, *stops, name="T1"):
    return vehicle(day, name, "truck", *stops)


def bike(day, *stops, name="F1"):
    return vehicle(day, name, "bike", *stops)


def errand(day, name, customer, *items, at=2000):
    """A bike that loads at the market at a given time, for one customer."""
    items = list(items or [customer])
    stops = [go("market", 100, load=items), go(customer, 60, unload=items)]
    return bike(day, go("shed", start=at - 100), *stops, go("shed"), name=name)


def haul(day, name, *items, at=2000, stay_s=200):
    """A truck that brings freight to the market at a given time."""
    loading = go("yard", 500, start=at - 1000, load=list(items))
    return truck(day, loading, go("market", stay_s, unload=list(items)), go("yard"), name=name)


def findings(day, plan=None, **changes):
    """What the checker finds, once the plan states its true cost."""
    plan = changed(plan or small_plan(), **changes)
    return daybefore.check(day, plan | {"cost": daybefore.check(day, plan).cost}).findings


def broken(day, plan=None, **changes):
    """The numbers of the rules that a plan breaks, by default the small plan with changes."""
    return {finding.rule for finding in findings(day, plan, **changes)}


def day_with(**changes):
    return changed(small_day(), **changes)


def crew_day(**changes):
    """The small day, where the shop hands back 50 kg for the yard."""
    return changed(day_with(shop__kind="pickup", shop__zone="yard"), **changes)


def crew_plan(day, *, back=3020, truck_until=3120):
    """The bike delivers to the cafe, and brings the shop's pickup to the same truck."""
    lorry = truck(
        day,
        go("yard", 500, start=1000, load=["cafe"]),
        go("market", truck_until - 2000, unload=["cafe"], load=["shop"]),
        go("yard", unload=["shop"]),
    )
    rider = bike(
        day,
        go("shed", start=1900),
        go("market", 100, load=["cafe"]),
        go("cafe", 60, unload=["cafe"]),
        go("shop", 60, load=["shop"]),
        go("market", 100, start=back, unload=["shop"]),
        go("shed"),
    )
    return priced(day, [lorry], [rider])


def priced(day, trucks, freighters, **more):
    """A plan of these vehicles, with its true cost."""
    plan = {"cost": 0, "trucks": trucks, "freighters": freighters, **more}
    return plan | {"cost": daybefore.check(day, plan).cost}

"""A day that can be worked out on paper, with named riders, a break, parking and pickups."""

from tests.days import changed, demand, place, small_day, stop, window
from tests.network.town import frozen
from tests.service.runs import finished_run

DAY = "2027-03-01"


def crew_day():
    """The small day, where the shop hands back crates and the inn a key that goes to the depot.

    Rider 3 lives at the barn, 1 km east of the market, and Rider 4 starts too late for any round.
    """
    day = small_day(date=DAY, timezone="Europe/Rome")
    day["depots"].append(place("barn", 1000, 0))
    day["demands"] += [
        demand("crates", 2000, 0, kg=30, kind="pickup", zone="yard", service_s=60),
        demand("key", -1000, 0, kg=1, kind="pickup", service_s=60),
    ]
    for one in day["demands"]:
        one |= {"carrier": "acme", "customer": f"The {one['id']} place"}
    day["roster"] = [
        {"id": "Rider 1", "type": "bike", "home": "shed"},
        {"id": "Rider 2", "type": "bike", "home": "shed"},
        {"id": "Rider 3", "type": "bike", "home": "barn"},
        {"id": "Rider 4", "type": "bike", "shift": window(10_000, 20_000)},
    ]
    return changed(day, bike__parking_s=180, bike__breaks=[window(2400, 3000, duration_s=600)])


def crew_plan():
    """The truck costs 100 + 10 km at 2. The riders cost 20 each, + 5 km and 1 km at 1."""
    truck = [
        stop("zone", "yard", 1000, depart=1500, load=["cafe", "shop"]),
        stop("satellite", "market", 2000, depart=4140, unload=["cafe", "shop"], load=["crates"]),
        stop("zone", "yard", 4640, unload=["crates"]),
    ]
    first = [
        stop("depot", "shed", 1900),
        stop("satellite", "market", 2000, depart=2100, load=["cafe", "shop"]),
        stop("customer", "cafe", 2300, 2480, 3140, unload=["cafe"]),
        stop("customer", "shop", 3340, 3520, 3580, unload=["shop"]),
        stop("customer", "crates", 3580, depart=3640, load=["crates"]),
        stop("satellite", "market", 4040, depart=4140, unload=["crates"]),
        stop("depot", "shed", 4240),
    ]
    second = [
        stop("depot", "shed", 600),
        stop("customer", "key", 700, 880, 940, load=["key"]),
        stop("depot", "shed", 1040, unload=["key"]),
    ]
    rest = {"start": 2540, "end": 3140}
    return {
        "version": 1,
        "cost": 166,
        "trucks": [{"id": "T1", "type": "truck", "stops": truck}],
        "freighters": [
            {"id": "Rider 1", "type": "bike", "stops": first, "breaks": [rest]},
            {"id": "Rider 2", "type": "bike", "stops": second},
        ],
    }


def crew_run(database, dispatcher):
    """Store the day's network and demands, and a run with that plan. Returns the run's id."""
    network = crew_day()
    demands = network.pop("demands")
    dispatcher.put("/v1/network", json=network).raise_for_status()
    dispatcher.post(f"/v1/days/{DAY}/demands", json=demands).raise_for_status()
    plan = crew_plan()
    for visit in (visit for one in plan["trucks"] + plan["freighters"] for visit in one["stops"]):
        if visit["kind"] == "customer":
            visit["place"] = f"acme:{visit['place']}"
        for freight in {"load", "unload"} & visit.keys():
            visit[freight] = [f"acme:{name}" for name in visit[freight]]
    return finished_run(database, frozen(database, DAY).problem, plan)

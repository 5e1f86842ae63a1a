"""Days to test with: one that can be worked out on paper, and random ones that mix every rule."""

import copy

from tests.random_days import random_day

__all__ = ["changed", "demand", "place", "random_day", "small_day", "small_plan", "stop", "window"]


def window(start, end, **fields):
    return {"from": start, "to": end, **fields}


def place(name, x, y, **fields):
    return {"id": name, "location": {"x": x, "y": y}, **fields}


def demand(name, x, y, kg=10, **fields):
    return place(name, x, y, **{"size": {"kg": kg}, **fields})


def stop(kind, name, arrive, start=None, depart=None, **freight):
    start = arrive if start is None else start
    depart = start if depart is None else depart
    times = {"arrive": arrive, "start": start, "depart": depart}
    return {"kind": kind, "place": name, **times, **freight}


def small_day(**overrides):
    """Everything lies on one line. Trucks do 10 m/s, and bikes 5 m/s.

    yard -------- shed --- market ---- cafe ---- shop
    -5 km       -0.5 km      0         1 km      2 km
    """
    return {
        "version": 1,
        "name": "small",
        "horizon": window(0, 20_000),
        "profiles": {"road": {"speed_kmh": 36}, "lane": {"speed_kmh": 18}},
        "zones": [place("yard", -5000, 0)],
        "satellites": [place("market", 0, 0)],
        "depots": [place("shed", -500, 0)],
        "truck_types": [
            {
                "id": "truck",
                "profile": "road",
                "capacity": {"kg": 500},
                "load_s": 500,
                "unload_s": 200,
                "cost": {"fixed": 100, "per_km": 2},
            }
        ],
        "freighter_types": [
            {
                "id": "bike",
                "profile": "lane",
                "capacity": {"kg": 100},
                "load_s": 100,
                "cost": {"fixed": 20, "per_km": 1},
            }
        ],
        "demands": [
            demand("cafe", 1000, 0, kg=40, service_s=60),
            demand("shop", 2000, 0, kg=50, service_s=60),
        ],
        **overrides,
    }


def small_plan():
    """The best plan for `small_day()`: 100 + 10 km at 2, and 20 + 5 km at 1."""
    truck = [
        stop("zone", "yard", 1000, depart=1500, load=["cafe", "shop"]),
        stop("satellite", "market", 2000, depart=2200, unload=["cafe", "shop"]),
        stop("zone", "yard", 2700),
    ]
    bike = [
        stop("depot", "shed", 1900),
        stop("satellite", "market", 2000, depart=2100, load=["cafe", "shop"]),
        stop("customer", "cafe", 2300, depart=2360, unload=["cafe"]),
        stop("customer", "shop", 2560, depart=2620, unload=["shop"]),
        stop("depot", "shed", 3120),
    ]
    return {
        "version": 1,
        "cost": 145,
        "trucks": [{"id": "T1", "type": "truck", "stops": truck}],
        "freighters": [{"id": "F1", "type": "bike", "stops": bike}],
        "parts": [],
        "unserved": [],
    }


def changed(data, **changes):
    """A copy of a day or a plan with some values replaced.

    A key is a record's id, then the field: `changed(day, market__truck_bays=0)`. Further steps go
    deeper, and a number is a position: `bike__cost__fixed`, `F1__stops__2__start`.
    """
    data = copy.deepcopy(data)
    lists = (value for value in data.values() if isinstance(value, list))
    records = {one["id"]: one for records in lists for one in records if "id" in one}
    for key, value in changes.items():
        *steps, field = (int(step) if step.isdigit() else step for step in key.split("__"))
        target = records[steps.pop(0)] if steps and steps[0] in records else data
        for step in steps:
            target = target[step]
        target[field] = value
    return data

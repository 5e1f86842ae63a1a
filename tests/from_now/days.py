"""A morning that can be worked out on paper: one truck, and one bike that makes two trips.

The places are those of `small_day`. The truck brings all three orders at once, and waits at the
market until the bike is back for the third.
"""

from tests.days import demand, small_day, stop, window


def two_trips_day(**overrides):
    demands = [
        demand("cafe", 1000, 0, kg=40, service_s=60, windows=[window(2000, 2600)]),
        demand("shop", 2000, 0, kg=50, service_s=60, windows=[window(2000, 3000)]),
        demand("bar", 500, 0, kg=80, service_s=60, windows=[window(3000, 3600)]),
    ]
    return small_day(**{"demands": demands} | overrides)


def two_trips_plan():
    """100 + 10 km at 2, and 20 + 6 km at 1."""
    freight = ["cafe", "shop", "bar"]
    truck = [
        stop("zone", "yard", 1000, depart=1500, load=freight),
        stop("satellite", "market", 2000, depart=3120, unload=freight),
        stop("zone", "yard", 3620),
    ]
    bike = [
        stop("depot", "shed", 1900),
        stop("satellite", "market", 2000, depart=2100, load=["cafe", "shop"]),
        stop("customer", "cafe", 2300, depart=2360, unload=["cafe"]),
        stop("customer", "shop", 2560, depart=2620, unload=["shop"]),
        stop("satellite", "market", 3020, depart=3120, load=["bar"]),
        stop("customer", "bar", 3220, depart=3280, unload=["bar"]),
        stop("depot", "shed", 3480),
    ]
    return {
        "version": 1,
        "cost": 146,
        "trucks": [{"id": "T1", "type": "truck", "stops": truck}],
        "freighters": [{"id": "F1", "type": "bike", "stops": bike}],
    }

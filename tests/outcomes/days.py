"""A published day with orders of two carriers, and short ways to report on it."""

from tests.days import demand, small_day, small_plan, window
from tests.service.runs import finished_run
from tests.service.submitting import DAY, expect

NEXT_DAY = "2027-03-02"
OUTCOMES = f"/v1/days/{DAY}/outcomes"
CAFE = {"carrier": "acme", "demand": "cafe"}
SHOP = {"carrier": "bolt", "demand": "shop"}


def orders():
    cafe = demand("cafe", 1000, 0, kg=40, service_s=60, carrier="acme", customer="1001")
    shop = demand("shop", 2000, 0, kg=50, service_s=60, carrier="bolt", pieces=5)
    return [cafe, shop | {"windows": [window(2400, 3300)]}]


def frozen_day(day=DAY):
    demands = [
        each | {"id": f"{each['carrier']}:{each['id']}", "reference": each["id"]}
        for each in orders()
    ]
    return small_day(date=day, timezone="Europe/Rome", demands=demands)


def frozen_plan(rider="F1"):
    """The cafe is served at 00:38:20, and the shop at 00:42:40."""
    plan, ids = small_plan(), {"cafe": "acme:cafe", "shop": "bolt:shop"}
    plan["freighters"][0]["id"] = rider
    for stop in plan["trucks"][0]["stops"] + plan["freighters"][0]["stops"]:
        stop["place"] = ids.get(stop["place"], stop["place"])
        stop.update({way: [ids[n] for n in stop[way]] for way in ("load", "unload") if way in stop})
    return plan


def submit(dispatcher):
    network = {name: value for name, value in frozen_day().items() if name != "demands"}
    expect(dispatcher.put("/v1/network", json=network))
    expect(dispatcher.post(f"/v1/days/{DAY}/demands", json=orders()))


def publish(database, dispatcher, problem=None, plan=None):
    run_id = finished_run(database, problem or frozen_day(), plan or frozen_plan())
    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    return run_id


def record(dispatcher, *outcomes):
    return expect(dispatcher.post(OUTCOMES, json=outcomes))


def items(client, day=DAY):
    return {
        item["demand"]: item for item in expect(client.get(f"/v1/days/{day}/schedule"))["items"]
    }

"""The small day as two carriers' day. Both have a demand `007` for a customer `1001`."""

from tests.days import demand, small_day, small_plan, window
from tests.service.runs import finished_run
from tests.service.submitting import DAY, expect

SCHEDULE = f"/v1/days/{DAY}/schedule"


def shared_day(**cafe_fields):
    """Acme has the cafe and a piano that no bike takes. Bolt has the shop."""
    day = small_day(date=DAY, timezone="Europe/Helsinki")
    cafe, shop = day["demands"]
    cafe |= {"carrier": "acme", "reference": "007", "customer": "1001", **cafe_fields}
    shop |= {"carrier": "bolt", "reference": "007", "customer": "1001"}
    shop["windows"] = [window(2400, 9000)]
    piano = demand("piano", 500, 0, kg=300, carrier="acme", reference="008", customer="1001")
    day["demands"].append(piano)
    return day


def shared_plan(later_s=0):
    """The cafe's service starts at 00:38:20 and the shop's at 00:42:40, or so much later."""
    plan = small_plan()
    for vehicle in plan["trucks"] + plan["freighters"]:
        for stop in vehicle["stops"]:
            stop.update({time: stop[time] + later_s for time in ("arrive", "start", "depart")})
    plan["unserved"] = [{"demand": "piano", "reason": "too_large", "detail": "It weighs 300 kg."}]
    return plan


def published(database, dispatcher, day=None, plan=None):
    """Store a finished run, publish it, and return its id."""
    run_id = finished_run(database, day or shared_day(), plan or shared_plan())
    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    return run_id

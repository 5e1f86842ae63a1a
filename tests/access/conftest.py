from types import SimpleNamespace

import pytest

from tests.days import demand
from tests.schedules.days import SCHEDULE, published, shared_day, shared_plan
from tests.service.submitting import DAY, expect

BOLTS_KG = 53.8125


@pytest.fixture
def city(database, dispatcher, carrier, other_carrier, clock):
    """A published day, with a record of every kind under the same id for Acme and for Bolt.

    `secrets` are texts that are Bolt's alone.
    """
    clock.set("2027-02-28T09:00Z")
    day, plan = shared_day(), shared_plan()
    day["demands"][1]["size"]["kg"] = BOLTS_KG
    day["demands"].append(demand("hush", 0, 9, kg=900, carrier="bolt", customer="Hush Ltd"))
    plan["unserved"].append({"demand": "hush"})
    network = {name: value for name, value in day.items() if name not in ("demands", "date")}
    expect(dispatcher.put("/v1/network", json=network))

    for client, kg, header in ((carrier, 40, "Gross"), (other_carrier, BOLTS_KG, "Hush")):
        order = demand("007", 1000, 0, kg=kg, customer="1001")
        standing = order | {"id": "008", "weekdays": ["tue"]}
        entry = {"location": order["location"], "service_s": kg}
        expect(client.post(f"/v1/days/{DAY}/demands", json=[order]))
        expect(client.put("/v1/standing-orders/008", json=standing))
        expect(client.put("/v1/customers/1001", json=entry))
        expect(client.put("/v1/upload-mapping", json={"columns": {header: "kg"}}))
    crate = demand("crate", 0, 9, customer="Hush Ltd")
    expect(other_carrier.post(f"/v1/days/{DAY}/demands", json=[crate]))
    published(database, dispatcher, day, plan)
    expect(dispatcher.post("/v1/studies", json={"date": DAY, "references": [], "seeds": 1}))

    own, bolts = (
        expect(client.get(SCHEDULE))["items"][0]["tracking_url"].rpartition("/")[2]
        for client in (carrier, other_carrier)
    )
    return SimpleNamespace(token=own, secrets=["hush", "53.8", bolts])

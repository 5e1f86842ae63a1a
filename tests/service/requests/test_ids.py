"""A new id with a control character is refused, and one that is stored can still be reached."""

from urllib.parse import quote

import pytest
from sqlalchemy import update

from app.demands.tables import DemandRow
from app.network.examples import DEPOT, NETWORK
from app.network.tables import DepotRow, NetworkRow
from tests.service.submitting import DAY, expect

DEMANDS = f"/v1/days/{DAY}/demands"
HERE = {"location": {"lat": 45.4642, "lon": 9.19}}

pytestmark = pytest.mark.databases("sqlite")


@pytest.fixture(autouse=True)
def network(dispatcher):
    expect(dispatcher.put("/v1/network", json=NETWORK))


@pytest.mark.parametrize("bad", ["a\nb", "a\rb", "a\tb", "a\x1bb", "a\x85b", "a\u2028b"])
def test_no_route_stores_such_an_id(dispatcher, customer, bad):
    requests = [
        ("POST", DEMANDS, [HERE | {"id": bad}]),
        ("POST", DEMANDS, [HERE | {"id": "a", "customer": bad}]),
        ("POST", DEMANDS, [HERE | {"id": "a", "carrier": bad}]),
        ("POST", f"{DEMANDS}?carrier={quote(bad)}", [HERE | {"id": "a"}]),
        ("PUT", f"{DEMANDS}/{quote(bad)}", HERE),
        ("PUT", f"{DEMANDS}/a%0A", HERE),
        ("PUT", f"/v1/customers/{quote(bad)}", HERE),
        ("PUT", f"/v1/standing-orders/{quote(bad)}", HERE | {"weekdays": ["mon"]}),
        ("PUT", "/v1/network", NETWORK | {"depots": [DEPOT | {"id": bad}]}),
        ("POST", "/v1/network/profiles", {"id": bad, "speed_kmh": 5}),
        ("PUT", f"/v1/network/depots/{quote(bad)}", HERE),
        ("POST", "/v1/carriers", {"id": bad}),
        ("POST", "/v1/keys", {"role": "carrier", "name": bad}),
        ("POST", f"/v1/keys/{customer.key_id}/links", {"carrier": "acme", "customer": bad}),
    ]

    for method, path, body in requests:
        response = dispatcher.request(method, path, json=body)

        assert response.status_code == 422 and "control character" in response.text, (path, body)


def test_ids_that_an_earlier_version_stored_can_be_read_and_removed(dispatcher, database):
    expect(dispatcher.post(DEMANDS, json=[HERE | {"id": "a"}]))
    expect(dispatcher.post("/v1/network/depots", json=DEPOT | {"id": "a"}))
    with database.write() as session:
        for table in (DemandRow, DepotRow):
            session.execute(update(table).where(table.id == "a").values(id="a\nb"))
        session.execute(update(NetworkRow).values(revision="written by hand"))

    expect(dispatcher.patch("/v1/network/depots/garage", json={"capacity": 9}))
    for path in (f"{DEMANDS}/a%0Ab", "/v1/network/depots/a%0Ab"):
        assert expect(dispatcher.get(path))["id"] == "a\nb"
        expect(dispatcher.delete(path))

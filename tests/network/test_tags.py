"""A write that rests on an old read of the network is refused."""

import pytest

from app.network.examples import NETWORK, SATELLITE
from tests.service.submitting import expect

MARKET = "/v1/network/satellites/market"


@pytest.fixture(autouse=True)
def network(dispatcher):
    expect(dispatcher.put("/v1/network", json=NETWORK))


def as_read(client, path):
    return {"If-Match": client.get(path).headers["ETag"]}


@pytest.mark.parametrize(
    ("read", "method", "path", "body"),
    [
        (MARKET, "PUT", MARKET, SATELLITE),
        (MARKET, "PATCH", MARKET, {"truck_bays": 7}),
        (MARKET, "DELETE", MARKET, None),
        ("/v1/network", "PUT", "/v1/network", NETWORK),
        ("/v1/network", "PATCH", MARKET, {"truck_bays": 7}),
        ("/v1/network/satellites", "POST", "/v1/network/satellites", SATELLITE | {"id": "new"}),
    ],
)
def test_the_second_of_two_changes_gets_412(dispatcher, read, method, path, body):
    old = as_read(dispatcher, read)
    expect(dispatcher.patch(MARKET, json={"truck_bays": 2}, headers=old))
    before = dispatcher.get("/v1/network").json()

    refused = dispatcher.request(method, path, json=body, headers=old)

    assert refused.status_code == 412 and "changed since you read it" in refused.json()["detail"]
    assert dispatcher.get("/v1/network").json() == before
    expect(dispatcher.request(method, path, json=body, headers=as_read(dispatcher, read)))


def test_a_records_tag_outlasts_changes_to_others_and_a_write_gives_the_next(dispatcher):
    old = as_read(dispatcher, MARKET)
    expect(dispatcher.patch("/v1/network/depots/garage", json={"capacity": 9}))

    written = dispatcher.patch(MARKET, json={"sorting_s": 60}, headers=old)

    assert written.headers["ETag"] == dispatcher.get(MARKET).headers["ETag"] != old["If-Match"]
    through_a_proxy = {"If-Match": f'"other", W/{written.headers["ETag"]}'}
    expect(dispatcher.patch(MARKET, json={"sorting_s": 90}, headers=through_a_proxy))


def test_a_deleted_record_is_not_brought_back(dispatcher):
    old = as_read(dispatcher, MARKET)
    expect(dispatcher.put(MARKET, json=SATELLITE, headers={"If-Match": "*"}))
    expect(dispatcher.delete(MARKET))

    for tag in (old, {"If-Match": "*"}):
        assert dispatcher.put(MARKET, json=SATELLITE, headers=tag).status_code == 412

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.network.town import DAY, answer, demand, ids, listed, send, set_network, window

on_sqlite = pytest.mark.databases("sqlite")
DEMANDS = f"/v1/days/{DAY}/demands"


def counts(receipt):
    return [receipt[name] for name in ("created", "changed", "unchanged", "withdrawn")]


def test_sending_again_makes_no_duplicates(carrier):
    assert counts(send(carrier, demand("b"), demand("a"))) == [2, 0, 0, 0]
    again = send(carrier, demand("a", size={"kg": 3}), demand("b", priority=0), demand("c"))
    assert counts(again) == [1, 1, 1, 0]
    sizes = [(each["id"], each["size"]["kg"]) for each in listed(carrier)]
    assert sizes == [("b", 10), ("a", 3), ("c", 10)]


def test_the_same_batch_from_many_at_once_is_stored_once(carrier):
    batch = [demand(str(number)) for number in range(30)]
    with ThreadPoolExecutor(4) as pool:
        receipts = list(pool.map(lambda _: send(carrier, *batch), range(4)))
    assert sorted(each["created"] for each in receipts) == [0, 0, 0, 30]
    assert len(ids(carrier)) == 30


@on_sqlite
def test_what_is_read_can_be_sent_back(carrier):
    send(carrier, demand("a", windows=[window("08:00", "26:00")], available_from="06:00:30"))
    assert counts(send(carrier, *listed(carrier))) == [0, 0, 1, 0]


@on_sqlite
def test_a_bad_batch_stores_nothing_and_names_every_fault(carrier):
    refusal = send(
        carrier,
        demand("good"),
        demand("typo", window=[]),
        demand("three", zone="nort", size={"lb": 1}, pieces=0),
        demand("good"),
        {"size": {"kg": -1}},
        "words",
        demand("flat", location={"x": 1, "y": 2}),
        status=422,
    )
    assert [(each["item"], each.get("field")) for each in refusal["errors"]] == [
        (1, "window"),
        (2, "pieces"),
        (2, "zone"),
        (2, "size.lb"),
        (3, "id"),
        (4, "id"),
        (4, "size.kg"),
        (4, "location"),
        (5, None),
        (6, "location"),
    ]
    assert refusal["errors"][0]["detail"] == (
        'Item 1 ("typo"), field `window`: is not a known field; did you mean `windows`?'
    )
    assert "did you mean `north`" in refusal["errors"][2]["detail"]
    assert ids(carrier) == []


@on_sqlite
def test_a_dry_run_shows_what_would_happen_and_stores_nothing(carrier):
    receipt = send(carrier, demand("a"), demand("b", zone="moon"), dry_run=True)
    assert [each["id"] for each in receipt["demands"]] == ["a"]
    assert [each["id"] for each in receipt["errors"]] == ["b"]
    assert ids(carrier) == []


def test_replacing_withdraws_only_the_carriers_own(carrier, other_carrier, dispatcher):
    send(carrier, demand("a"), demand("b"))
    send(other_carrier, demand("c"))
    assert counts(send(carrier, demand("b"), replace=True)) == [0, 0, 1, 1]
    assert ids(dispatcher) == ["b", "c"]


@on_sqlite
@pytest.mark.parametrize(
    ("lat", "lon", "hint"), [(9.19, 45.465, True), (0, 0, False), (46.5, 9.19, False)]
)
def test_a_place_far_from_the_network_is_refused(carrier, lat, lon, hint):
    send(carrier, demand("near", location={"lat": 46.3, "lon": 9.19}))
    detail = send(carrier, demand("a", location={"lat": lat, "lon": lon}), status=422)["detail"]
    assert "outside the service area" in detail
    assert ("swapped" in detail) == hint


@on_sqlite
def test_a_drawn_area_replaces_the_default(dispatcher, carrier):
    outline = [[120, 30], [122, 30], [122, 32], [120, 32], [120, 30]]
    hole = [[121.5, 31.5], [121.7, 31.5], [121.7, 31.7], [121.5, 31.5]]
    set_network(dispatcher, service_area={"type": "Polygon", "coordinates": [outline, hole]})
    send(carrier, demand("in", location={"lat": 31, "lon": 121}))
    send(carrier, demand("hole", location={"lat": 31.55, "lon": 121.65}), status=422)
    send(carrier, demand("by the satellite"), status=422)
    swapped = send(carrier, demand("a", location={"lat": 121, "lon": 31}), status=422)
    assert "swapped" in swapped["detail"]


def test_carriers_that_share_an_id_are_strangers(carrier, other_carrier, dispatcher):
    send(carrier, demand("a/1", carrier="bolt"))
    assert ids(other_carrier, carrier="acme") == []
    answer(other_carrier.delete(f"{DEMANDS}/a/1", params={"carrier": "acme"}), 404)
    send(other_carrier, demand("a/1", size={"kg": 2}))

    assert [(each["carrier"], each["size"]["kg"]) for each in listed(carrier)] == [("acme", 10)]
    answer(dispatcher.get(f"{DEMANDS}/a/1"), 409)
    assert answer(dispatcher.get(f"{DEMANDS}/a/1?carrier=bolt"))["size"] == {"kg": 2}


def test_one_demand_is_added_changed_and_withdrawn(carrier, dispatcher):
    own = f"{DEMANDS}/a"
    answer(carrier.put(own, json=demand("a", windows=[window("08:00", "09:00")])))
    answer(carrier.put(own, json=demand("b")), 422)
    changed = answer(carrier.patch(own, json={"service_s": 60, "zone": None}))
    assert (changed["service_s"], "zone" in changed) == (60, False)
    assert changed["windows"][0]["from"] == f"{DAY}T08:00:00+01:00"
    assert answer(dispatcher.put(own, json=demand("a")))["carrier"] == "acme"
    answer(carrier.delete(own), 204)
    answer(carrier.get(own), 404)


def test_pages_hold_each_demand_once(carrier):
    send(carrier, *(demand(str(number)) for number in range(25)))
    pages = [answer(carrier.get(DEMANDS, params={"limit": 10, "offset": n})) for n in (0, 10, 20)]
    assert [each["id"] for page in pages for each in page["items"]] == list(map(str, range(25)))
    assert [(page["total"], page["next_offset"]) for page in pages[1:]] == [(25, 20), (25, None)]


@on_sqlite
def test_limits_on_a_batch_and_on_a_day(carrier, configure):
    configure(max_batch_rows=2, max_demands_per_day=3)
    assert "at most 2 rows" in send(carrier, *map(demand, "abc"), status=413)["detail"]
    send(carrier, *map(demand, "ab"))
    assert "at most 3 demands" in send(carrier, *map(demand, "cd"), status=413)["detail"]
    assert ids(carrier) == ["a", "b"]


@pytest.mark.parametrize("media_type", ["application/json", "text/plain"])
def test_values_that_no_database_can_hold_are_refused(carrier, media_type):
    numbers = ["NaN", "Infinity", "1e999", "9" * 400, "1e30", "true"]
    fields = [f'"size": {{"kg": {each}}}' for each in numbers]
    fields += [f'"{name}": {each}' for name in ("available_from", "pieces") for each in numbers]
    texts = [r'"a\u0000"', r'"\ud800"', json.dumps("x" * 5000)]
    fields += [f'"{name}": {each}' for name in ("customer", "zone", "product") for each in texts]
    for field in fields:
        body = f'[{{"id": "a", "location": {{"index": 1}}, {field}}}]'
        response = carrier.post(DEMANDS, content=body, headers={"Content-Type": media_type})
        assert 400 <= response.status_code < 500, field[:80]

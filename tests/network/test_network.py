import json

import pytest

from app.network import store
from app.network.examples import DEPOT, NEW_RECORDS, SATELLITE
from tests.days import random_day
from tests.network.town import answer, frozen, hours, network, send, set_network, window

on_sqlite = pytest.mark.databases("sqlite")


def test_a_network_comes_back_as_it_was_typed(dispatcher):
    answer(dispatcher.get("/v1/network"), 404)
    set_network(dispatcher, name="old", depots=[DEPOT, DEPOT | {"id": "shed"}])
    set_network(dispatcher, split="any", incompatible=[["fish", "soap"]])
    store._last_read.clear()
    assert answer(dispatcher.get("/v1/network")) == network(
        split="any", incompatible=[["fish", "soap"]]
    )


@on_sqlite
def test_any_day_is_frozen_as_it_was_sent(database, dispatcher):
    for seed in range(25):
        problem, day = random_day(seed), f"2027-01-{seed + 1:02}"
        document = problem.model_dump(mode="json", exclude_none=True) | {"timezone": "UTC"}
        demands = document.pop("demands")
        answer(dispatcher.put("/v1/network", json=document))
        send(dispatcher, *demands, day=day)

        result = frozen(database, day).problem
        for demand in result.demands:
            demand.id, demand.reference = demand.reference, None
        differing = {"date", "timezone"}
        assert result.model_dump(exclude=differing) == problem.model_dump(exclude=differing)


@pytest.mark.parametrize("kind", NEW_RECORDS)
def test_each_kind_of_record_is_created_read_changed_and_deleted(dispatcher, kind):
    set_network(dispatcher)
    record, path = NEW_RECORDS[kind], f"/v1/network/{kind.replace('_', '-')}"
    own = f"{path}/{record['id']}"
    moved = {"location": {"lat": 45.5, "lon": 9.2}}
    own_changes = {"profiles": {"detour": 2}, "roster": {"shift": "off"}}
    change = own_changes.get(kind, {"load_s": 7} if "types" in kind else moved)

    assert answer(dispatcher.post(path, json=record), 201) == record
    answer(dispatcher.post(path, json=record), 409)
    assert answer(dispatcher.patch(own, json=change)) == record | change
    assert answer(dispatcher.get(path))["items"][-1] == record | change
    answer(dispatcher.put(own, json=record))
    assert answer(dispatcher.get(own)) == record
    answer(dispatcher.delete(own), 204)
    answer(dispatcher.get(own), 404)
    assert answer(dispatcher.get("/v1/network")) == network()


@on_sqlite
def test_changes_are_recorded_with_who_made_them(dispatcher):
    set_network(dispatcher)
    answer(dispatcher.patch("/v1/network/satellites/market", json={"truck_bays": 2}))
    entries = answer(dispatcher.get("/v1/audit", params={"action": "network"}))["items"]
    assert [(each["action"], each["actor"].split()[0]) for each in entries] == [
        ("network.change", "desk"),
        ("network.replace", "desk"),
    ]
    assert entries[0]["subject"] == "market"


@on_sqlite
def test_a_record_that_another_names_cannot_be_deleted(dispatcher):
    set_network(dispatcher)
    assert '"bike"' in answer(dispatcher.delete("/v1/network/profiles/lane"), 409)["detail"]
    assert answer(dispatcher.get("/v1/network")) == network()


def _satellite(**fields):
    return {"satellites": [SATELLITE | fields]}


def _lane(**fields):
    return {"profiles": network()["profiles"] | {"lane": fields}}


OVERLAPPING = [window("6:00", "10:00"), window("9:00", "11:00")]
BOW_TIE = [[[9, 45], [10, 46], [10, 45], [9, 46], [9, 45]]]


@on_sqlite
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"timezone": "Mars/Olympus"}, "not a time zone"),
        ({"timezone": None}, "`timezone`"),
        ({"demands": []}, "no `demands`"),
        ({"satelites": []}, "did you mean `satellites`"),
        ({"depots": [DEPOT | {"id": "north"}]}, "duplicate"),
        (_satellite(truck_bays=2**40), "or less"),
        (_satellite(open=OVERLAPPING), "overlaps"),
        (_satellite(open_by_weekday={"sat": OVERLAPPING}), "market on sat"),
        (_satellite(open_by_date={"2027-05-01": [window("9:00", "8:00")]}), "before it starts"),
        (_satellite(open=[window("2027-03-01T06:00", "8:00")]), "no date"),
        (_lane(), "needs `speed_kmh`"),
        (_lane(osrm={"url": "ftp://127.0.0.1"}), "osrm.url"),
        (_lane(osrm={"url": "http://127.0.0.1", "allow_estimates": True}), "needs `speed_kmh`"),
        ({"service_area": {"type": "Polygon", "coordinates": BOW_TIE}}, "Self-intersection"),
        ({"service_area": {"type": "Polygon", "coordinates": [[1, 2]]}}, "service_area"),
    ],
)
def test_a_bad_network_is_refused_with_its_cause(dispatcher, changes, cause):
    set_network(dispatcher)
    assert cause in answer(dispatcher.put("/v1/network", json=network(**changes)), 422)["detail"]
    assert answer(dispatcher.get("/v1/network")) == network()


@on_sqlite
def test_a_file_from_windows_is_read(dispatcher):
    answer(dispatcher.put("/v1/network", content=json.dumps(network()).encode("utf-16")))


@on_sqlite
def test_a_matrix_past_the_limit_is_refused(dispatcher, configure):
    configure(max_matrix_rows=2)
    matrix = [[0] * 3] * 3
    document = network(**_lane(durations_s=matrix, distances_m=matrix))
    assert "limit is 2" in answer(dispatcher.put("/v1/network", json=document), 413)["detail"]


@on_sqlite
def test_a_profile_of_streets_is_frozen_for_the_run_to_fetch(database, dispatcher):
    set_network(dispatcher, **_lane(osrm={"url": "http://127.0.0.1:5000/"}))
    day = frozen(database)
    assert {name: each["url"] for name, each in day.streets.items()} == {
        "lane": "http://127.0.0.1:5000"
    }


def test_a_date_goes_before_its_weekday_and_that_before_the_usual(database, dispatcher):
    set_network(dispatcher)
    change = {"count_by_date": {"2027-03-13": 1}}
    answer(dispatcher.patch("/v1/network/freighter-types/bike", json=change))
    answer(dispatcher.patch("/v1/network/zones/north", json={"open_by_weekday": {"sun": []}}))

    def on(day):
        problem = frozen(database, day).problem
        fleet, zone = problem.freighter_types[0], problem.zones[0]
        return hours(problem.satellites[0].open), fleet.count, zone.open

    assert on("2027-03-05") == ([(6, 13)], 6, None)
    assert on("2027-03-06") == ([(6, 8)], 2, None)
    assert on("2027-03-07") == ([], 6, [])
    assert on("2027-03-13") == ([(6, 8)], 1, None)
    assert on("2027-12-25") == ([], 2, None)

import pytest

from app.demands.rows import frozen_id
from app.freezing.day import name_faults
from app.network.examples import ZONE
from daybefore import check, solve
from tests.network.town import DAY, answer, demand, frozen, network, send, set_network

on_sqlite = pytest.mark.databases("sqlite")


def test_ids_are_unique_and_stay_the_same_between_runs(database, carrier, other_carrier):
    send(carrier, demand("1", customer="=1+1"), demand("2"))
    send(other_carrier, demand("1", customer="<b>Bar</b>"))
    first = frozen(database).problem.demands
    assert [(each.id, each.carrier, each.reference, each.customer) for each in first] == [
        ("acme:1", "acme", "1", "=1+1"),
        ("acme:2", "acme", "2", None),
        ("bolt:1", "bolt", "1", "<b>Bar</b>"),
    ]
    answer(carrier.delete(f"/v1/days/{DAY}/demands/1"), 204)
    assert [each.id for each in frozen(database).problem.demands] == ["acme:2", "bolt:1"]


@on_sqlite
def test_no_two_demands_can_be_given_one_id():
    keys = [("a", "b:c"), ("a:b", "c"), ("", "a:b:c"), ("a%3Ab", "c"), ("", "a%3Ab%3Ac")]
    assert len({frozen_id(*key) for key in keys}) == len(keys)


@on_sqlite
def test_an_outdated_demand_is_unserved_and_the_rest_are_planned(database, dispatcher, carrier):
    set_network(dispatcher, zones=[ZONE, ZONE | {"id": "port"}])
    send(carrier, demand("fine"), demand("stranded", zone="port"))
    answer(dispatcher.delete("/v1/network/zones/port"), 204)

    day = frozen(database)
    plan = solve(day.problem, method="search", iteration_limit=20)
    name_faults(plan, day.faults)

    assert check(day.problem, plan).valid
    assert [(each.demand, each.reason) for each in plan.unserved] == [("acme:stranded", "outdated")]
    assert 'no zone "port"' in plan.unserved[0].detail


@on_sqlite
def test_a_network_that_changes_its_map_and_units_still_freezes(database, dispatcher, carrier):
    send(carrier, demand("a", size={"m3": 1}, satellites=["market"]))
    flat = network()
    for kind in ("zones", "satellites", "depots"):
        flat[kind][0] |= {"id": kind, "location": {"x": 0, "y": len(kind)}}
    for kind in ("truck_types", "freighter_types"):
        flat[kind][0]["capacity"] = {"kg": 100}
    set_network(dispatcher, **flat)

    fault = frozen(database).faults["acme:a"]
    assert all(word in fault for word in ("north", "market", "m3", "`x` and `y`"))


@on_sqlite
def test_a_customer_with_no_way_in_the_matrix_stops_nobody(database, dispatcher, carrier):
    places, cut_off, far = 52, 30, 31

    def cell(origin, end):
        return None if cut_off in (origin, end) else 2147483647 if (origin, end) == (0, far) else 20

    matrix = [[cell(origin, end) for end in range(places)] for origin in range(places)]
    town = network()
    town["profiles"]["lane"] = {"durations_s": matrix, "distances_m": matrix}
    town["satellites"][0]["location"]["index"], town["depots"][0]["location"]["index"] = 0, 1
    set_network(dispatcher, **town)
    send(carrier, *(demand(str(n), location={"index": n}) for n in range(2, places)))

    plan = solve(frozen(database).problem, method="search", iteration_limit=200)
    assert [(each.demand, each.reason) for each in plan.unserved] == [("acme:30", "unreachable")]

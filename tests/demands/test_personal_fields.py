import pytest

from app.freezing.day import name_faults
from daybefore import Plan, check
from tests.network.town import DAY, answer, demand, frozen, listed, send

on_sqlite = pytest.mark.databases("sqlite")

DEMANDS = f"/v1/days/{DAY}/demands"
HERE, THERE = {"lat": 45.466, "lon": 9.191}, {"lat": 45.467, "lon": 9.192}
PERSON = {"name": "Shop 1", "address": "Via Uno 1", "phone": "+39 0201", "notes": "Code 4711"}


def addressed(name, address="Via Uno 1", **fields):
    return demand(name, location=None, address=address, **fields)


def places(client, **params):
    return [(each["placing"], each["location"]) for each in listed(client, **params)]


def test_personal_fields_are_kept_and_stay_out_of_the_problem(database, carrier):
    send(carrier, demand("a", parcels=3, kind="pickup") | PERSON)

    shown = listed(carrier)[0]
    assert shown | PERSON | {"parcels": 3, "kind": "pickup", "placing": "given"} == shown
    problem = frozen(database).problem
    assert problem.demands[0].kind == "pickup"
    assert not any(text in problem.model_dump_json() for text in PERSON.values())


def test_an_unplaced_demand_is_unserved_for_that_reason(database, carrier):
    send(carrier, addressed("a", " Via Uno 1\r\nMilano\n"))
    assert listed(carrier)[0]["address"] == "Via Uno 1, Milano"

    day = frozen(database)
    plan = Plan(cost=0, unserved=[{"demand": "acme:a", "reason": "no_window", "detail": "None."}])
    name_faults(plan, day.faults)

    assert day.problem.demands[0].windows == []
    assert plan.unserved[0].reason == "unplaced"
    assert check(day.problem, plan).valid


@on_sqlite
def test_a_new_address_waits_only_where_there_is_a_server(carrier, configure):
    send(carrier, addressed("a"))
    assert places(carrier) == [("unsure", None)]
    configure(geocoder_url="http://127.0.0.1:1")
    assert places(carrier) == [("waiting", None)]


@on_sqlite
@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"location": None, "address": " \n"}, "location", "no location or address"),
        ({"location": None, "address": "x" * 501}, "address", "500"),
        ({"kind": "pickup", "available_from": "06:00"}, "available_from", "a pickup"),
        ({"kind": "return"}, "kind", "pickup"),
        ({"parcels": -1}, "parcels", "0 or more"),
    ],
)
def test_a_bad_field_is_named(carrier, fields, field, words):
    [fault] = send(carrier, demand("a", **fields), status=422)["errors"]
    assert fault["field"] == field
    assert words in fault["cause"]


def test_a_location_given_later_is_remembered_for_that_carrier(carrier, other_carrier):
    send(carrier, addressed("a"), addressed("b", "via uno,  1"))
    send(other_carrier, addressed("a"))

    answer(carrier.patch(f"{DEMANDS}/a", json={"location": HERE}))

    assert places(carrier) == [("given", HERE), ("placed", HERE)]
    assert places(other_carrier) == [("unsure", None)]
    assert send(carrier, addressed("b", "via uno,  1"))["unchanged"] == 1


@on_sqlite
def test_a_placed_demand_can_be_read_changed_and_sent_back(carrier):
    send(carrier, addressed("a"), addressed("b"))
    answer(carrier.patch(f"{DEMANDS}/a", json={"location": HERE}))
    read = answer(carrier.get(f"{DEMANDS}/b"))

    assert send(carrier, read)["unchanged"] == 1
    send(carrier, read | {"address": "Via Due 2"})
    assert places(carrier)[1] == ("unsure", None)
    send(carrier, read | {"location": THERE})
    assert places(carrier)[1] == ("given", THERE)


def test_the_directory_gives_no_location_to_an_order_that_goes_elsewhere(carrier):
    answer(carrier.put("/v1/customers/1", json=PERSON | {"location": HERE}))
    send(carrier, addressed("a", None, customer="1"), addressed("b", "Via Due 2", customer="1"))

    assert places(carrier) == [("given", HERE), ("unsure", None)]
    assert [each["phone"] for each in listed(carrier)] == [PERSON["phone"]] * 2


def test_standing_orders_and_customers_need_only_an_address(carrier, clock):
    clock.set("2027-02-20T10:00Z")
    order = addressed("bread", weekdays=["mon"], phone="1", parcels=2)
    assert answer(carrier.put("/v1/standing-orders/bread", json=order))["placing"] == "unsure"
    assert answer(carrier.put("/v1/customers/1", json=PERSON))["placing"] == "unsure"

    answer(carrier.patch(f"{DEMANDS}/bread", json={"location": HERE}))

    assert places(carrier, day="2027-03-08") == [("placed", HERE)]
    assert answer(carrier.get("/v1/customers"))["items"][0]["location"] == HERE

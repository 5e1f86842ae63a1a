import pytest

from tests.network.town import DAY, answer, demand, frozen, hours, ids, listed, send, window
from tests.nightly.nights import CUT_OFF, finish, night, set_cut_off, tick

on_sqlite = pytest.mark.databases("sqlite")
DEMANDS = f"/v1/days/{DAY}/demands"
AT_THE_CUT_OFF = {"kept": 10, "grown": 10, "dropped": 10}
AS_ASKED = {"kept": 10, "grown": 30, "new": 10}


def weights(database):
    return {each.reference: each.size["kg"] for each in frozen(database).problem.demands}


def decide(dispatcher, verb, status=200, **body):
    return answer(dispatcher.post(f"/v1/days/{DAY}/late-demands/{verb}", json=body), status)


@pytest.fixture
def asked(town, dispatcher, carrier, clock):
    """After the cut-off, a carrier has sent one demand, changed one and withdrawn one."""
    set_cut_off(dispatcher)
    send(carrier, *map(demand, AT_THE_CUT_OFF))
    clock.set(CUT_OFF)
    receipt = send(carrier, demand("kept"), demand("grown", size={"kg": 30}), demand("new"))
    assert (receipt["late"], receipt["unchanged"]) == (2, 1)
    answer(carrier.delete(f"{DEMANDS}/dropped"), 202)


def test_late_changes_are_marked_and_count_once_accepted(asked, database, dispatcher, carrier):
    assert {each["id"]: each["late"]["change"] for each in listed(carrier, late=True)} == {
        "grown": "changed",
        "dropped": "withdrawn",
        "new": "sent",
    }
    assert (weights(database), night(dispatcher)["late_pending"]) == (AT_THE_CUT_OFF, 3)
    assert decide(dispatcher, "accept") == {"decided": 3}
    assert (weights(database), night(dispatcher)["late_pending"]) == (AS_ASKED, 0)


@on_sqlite
def test_what_is_declined_stays_so_until_it_is_named(asked, database, dispatcher, carrier):
    decide(dispatcher, "decline")
    assert send(carrier, demand("grown", size={"kg": 30}), demand("new"))["unchanged"] == 2
    assert decide(dispatcher, "accept") == {"decided": 0}
    assert weights(database) == AT_THE_CUT_OFF
    assert {each["late"]["decision"] for each in listed(carrier, late=True)} == {"declined"}

    decide(dispatcher, "accept", 409, demands=["acme:new", "acme:kept"])
    decide(dispatcher, "accept", demands=["acme:new"])
    assert weights(database) == AT_THE_CUT_OFF | {"new": 10}


@on_sqlite
def test_a_carrier_can_take_its_requests_back(asked, database, dispatcher, carrier):
    send(carrier, *map(demand, AT_THE_CUT_OFF), replace=True)
    assert (ids(carrier, late=True), weights(database)) == ([], AT_THE_CUT_OFF)


@on_sqlite
def test_a_dispatchers_own_late_change_needs_no_decision(asked, database, dispatcher):
    changed = answer(dispatcher.patch(f"{DEMANDS}/kept", json={"size": {"kg": 1}}))
    assert changed["late"] == {"change": "changed", "decision": "accepted"}
    assert weights(database)["kept"] == 1


def test_unserved_demands_are_carried_once_and_go_first(town, database, dispatcher, carrier, clock):
    spring, carry = "2027-03-28", f"/v1/days/{DAY}/carry-over"
    set_cut_off(dispatcher, publish={"max_unserved": None})
    send(carrier, demand("a"), demand("piano", size={"kg": 400}, windows=[window("8:00", "9:00")]))
    send(carrier, demand("piano"), day=spring)
    answer(dispatcher.post(carry), 409)
    tick(database, clock, CUT_OFF)
    finish(database, night(dispatcher)["run_id"])

    answer(dispatcher.post(carry, json={"demands": ["acme:a"]}), 409)
    answer(dispatcher.post(carry, json={"to": DAY}), 422)
    assert answer(dispatcher.post(carry, json={"to": spring}))["carried"] == 1
    assert answer(dispatcher.post(carry)) == {"carried": 0, "to": "2027-03-02"}

    own, carried = frozen(database, spring).problem.demands
    assert (own.priority, carried.priority, carried.reference) == (0, 1, f"piano@{DAY}")
    # 08:00 is seven hours after midnight on the day that the clocks go forward.
    assert hours(carried.windows) == [(7, 8)]
    assert weights(database) == {"a": 10}
    assert listed(carrier)[1]["carried_to"] == spring

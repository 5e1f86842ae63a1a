"""The background work: its rate, its cache, its failures, and what waits for it."""

import logging
import threading
from datetime import date
from itertools import pairwise

import pytest
from sqlalchemy import select

from app.addresses import geocoder as pacing
from app.dispatch.cycle import start_due_runs
from app.placing.background import MOST_TRIES
from app.retention import forget_before
from app.tables import all_tables
from tests.addresses.orders import ADDRESSES, addresses, place, send_addresses
from tests.addresses.town import house, spot
from tests.network.town import DAY, answer, demand, frozen, listed, send
from tests.service.deployment import wait_until

pytestmark = pytest.mark.usefixtures("town")
on_sqlite = pytest.mark.databases("sqlite")

MILL_12 = house("Mill Road", "12")


def states(client, **params):
    return [each["placing"] for each in listed(client, **params)]


def gaps(geocoder):
    return [later - earlier for (earlier, _), (later, _) in pairwise(geocoder.requests)]


def test_a_placed_address_enters_the_problem_and_is_not_asked_twice(
    database, carrier, other_carrier, geocoder
):
    send_addresses(carrier, "12 Mill Road", "77 Mill Road")
    assert answer(carrier.get(ADDRESSES))["progress"]["waiting"] == 2

    place(database)

    assert states(carrier) == ["placed", "unsure"]
    day = frozen(database)
    assert day.problem.demands[0].location.model_dump(exclude_none=True) == MILL_12
    assert list(day.faults) == ["acme:1"]
    geocoder.requests.clear()
    send_addresses(carrier, "12 MILL ROAD", day="2027-03-02")
    assert states(carrier, day="2027-03-02") == ["placed"]
    send_addresses(other_carrier, "Flat 2, 12 Mill Road")
    place(database)
    assert (states(other_carrier), geocoder.requests) == (["placed"], [])


def test_workers_keep_to_one_rate_together(database, carrier, geocoder, configure):
    configure(geocoder_per_second=5)
    send_addresses(carrier, "12 Mill Road", "Satamakatu 3", "Esplanade 20")
    workers = [threading.Thread(target=place, args=(database,)) for _ in range(3)]

    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()

    assert states(carrier) == ["placed"] * 3
    assert sum(gaps(geocoder)) >= 0.2 * (len(geocoder.requests) - 2)


def test_a_server_that_is_down_loses_no_order(database, carrier, geocoder, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG, logger="app")
    monkeypatch.setattr(pacing, "FIRST_PAUSE_S", 0.05)
    geocoder.fails = lambda path: 503
    send_addresses(carrier, "12 Mill Road")

    for _ in range(4):
        place(database)

    assert all(gap >= least for gap, least in zip(gaps(geocoder), (0.05, 0.1, 0.2), strict=True))
    progress = answer(carrier.get(ADDRESSES))["progress"]
    assert (progress["waiting"], progress["trouble"]) == (1, "it answered with status 503")
    assert "status 503" in caplog.text and "Mill" not in caplog.text
    geocoder.fails = lambda path: None
    place(database)
    assert states(carrier) == ["placed"]


@on_sqlite
def test_a_server_that_asks_for_a_pause_gets_it(database, carrier, geocoder, monkeypatch):
    monkeypatch.setattr(pacing, "FIRST_PAUSE_S", 0)
    geocoder.fails, geocoder.headers = lambda path: 429, {"Retry-After": "1"}
    send_addresses(carrier, "12 Mill Road")
    place(database)
    place(database)
    assert gaps(geocoder)[0] >= 1


@on_sqlite
@pytest.mark.parametrize(
    ("failing", "outcome"), [("Esplanade", ["unsure", "placed"]), ("search", ["waiting"] * 2)]
)
def test_only_a_working_server_has_an_address_given_up(
    database, carrier, geocoder, monkeypatch, failing, outcome
):
    monkeypatch.setattr(pacing, "FIRST_PAUSE_S", 0)
    geocoder.fails = lambda path: 500 if failing in path else None
    send_addresses(carrier, "Esplanade 20", "12 Mill Road")
    for _ in range(3 * MOST_TRIES):
        place(database)
    assert states(carrier) == outcome


@on_sqlite
def test_a_person_who_answers_first_is_not_overruled(database, carrier, geocoder):
    door = {"address": "12 Mill Road", "location": spot(1, 1)}
    send_addresses(carrier, "12 Mill Road")
    geocoder.fails = lambda path: answer(carrier.put("/v1/addresses", json=door), 204)

    place(database)

    assert listed(carrier)[0]["location"] == spot(1, 1)


def test_an_answer_is_checked_and_is_that_carriers_alone(carrier, other_carrier, dispatcher):
    send_addresses(carrier, "Back lane")
    send_addresses(other_carrier, "Back lane", "Secret lane")
    swapped = {"address": "back lane", "location": {"lat": 9.19, "lon": 45.46}}
    assert "swapped" in answer(carrier.put("/v1/addresses", json=swapped), 422)["detail"]

    door = {"address": "back lane", "location": MILL_12}
    answer(carrier.put("/v1/addresses", json=door, params={"carrier": "bolt"}), 204)

    assert states(dispatcher) == ["placed", "unsure", "unsure"]
    assert list(addresses(carrier)) == ["Back lane"]
    audit = dispatcher.get("/v1/audit").text
    assert "address.place" in audit and "lane" not in audit


def test_looking_again_asks_the_server_anew(database, carrier, dispatcher, geocoder):
    send_addresses(carrier, "77 Mill Road")
    place(database)
    asked = len(geocoder.requests)

    assert answer(dispatcher.post(f"{ADDRESSES}/look-again")) == {"addresses": 1}
    place(database)

    assert len(geocoder.requests) == 2 * asked


@on_sqlite
@pytest.mark.parametrize("is_placed_in_time", [True, False])
def test_the_night_waits_for_placing_up_to_a_stated_time(
    database, carrier, dispatcher, geocoder, clock, is_placed_in_time
):
    clock.set("2027-02-26T17:00+01:00")
    answer(dispatcher.put("/v1/cut-off", json={"time": "18:00"}))
    send_addresses(carrier, "12 Mill Road")
    clock.set("2027-02-26T18:14+01:00")

    start_due_runs(database)

    night = answer(dispatcher.get(f"/v1/days/{DAY}/night"))
    assert night["run_id"] is None
    assert "18:15 at the latest" in night["detail"]
    place(database) if is_placed_in_time else clock.advance(minutes=1)
    start_due_runs(database)
    run = answer(dispatcher.get(f"/v1/days/{DAY}/night"))["run_id"]
    [planned] = answer(dispatcher.get(f"/v1/runs/{run}/problem"))["demands"]
    assert (planned["location"] == MILL_12) == is_placed_in_time


def test_retention_leaves_no_trace_but_what_a_carrier_keeps_on_file(
    database, carrier, geocoder, clock
):
    clock.set("2027-02-20T10:00Z")
    order = demand("a", location=None, address="12 Mill Road", phone="5550101", notes="Code 4711")
    send(carrier, order)
    ended = order | {"weekdays": ["mon"], "last_day": DAY}
    answer(carrier.put("/v1/standing-orders/a", json=ended))
    answer(carrier.put("/v1/customers/1", json={"address": "Satamakatu 3"}))
    place(database)

    forget_before(database, date(2027, 3, 2))

    with database.read() as session:
        stored = str([session.execute(select(each)).all() for each in all_tables().sorted_tables])
    assert not any(text in stored for text in ("Mill", "5550101", "Code 4711"))
    assert answer(carrier.get("/v1/customers/1"))["placing"] == "placed"


@pytest.mark.databases("postgresql")
@pytest.mark.parametrize("runner", ["embedded", "celery"])
def test_placing_goes_on_after_a_worker_is_killed(deployment, carrier, geocoder, runner):
    send_addresses(carrier, "12 Mill Road", "Satamakatu 3")
    asked, killed = threading.Event(), threading.Event()

    def hold_the_second_address(path):
        if "Satamakatu" in path and not killed.is_set():
            asked.set()
            killed.wait()

    geocoder.fails = hold_the_second_address
    try:
        first = deployment(runner)
        wait_until(asked.is_set, "the second address")
        log = first.log()
        first.close()
    finally:
        killed.set()
    assert sorted(states(carrier)) != ["placed", "placed"]

    deployment(runner)

    wait_until(lambda: states(carrier) == ["placed", "placed"], "both addresses")
    assert "Mill" not in log

"""Two days in the life of a deployment, with no script but the clock."""

import json

import pytest

from daybefore import check, read_plan, read_problem
from tests.network.town import answer, demand, send, set_network
from tests.nightly.nights import CUT_OFF, night, run_days, set_cut_off
from tests.service.deployment import wait_until
from tests.uploads.files import post_file, workbook
from tests.webhooks.receivers import receiving

MONDAY, TUESDAY = "2027-03-01", "2027-03-02"
ACME_FILE = (
    "Giro di lunedì;;;;;;\r\n;;;;;;\r\n"
    "ID;Customer;Latitude;Longitude;Weight (kg);Window from;Window to\r\n"
    "001;Caffè Verdi;45,4651;9,1862;12,5;8.00;10.30\r\n"
    "002;Forno Blu;45,4702;9,1790;140;9.00;12.00\r\n"
    "Totale;;;;152,5;;\r\n"
).encode("cp1252")
BOLT_ROWS = [
    ["id", "customer", "lat", "lon", "kg"],
    ["001", "Libreria", 45.4669, 9.1901, 30],
    ["piano", "Scuola", 45.4633, 9.1844, 320],
]
VAN = {"id": "van", "profile": "road", "capacity": {"kg": 500}, "cost": {"fixed": 90}}


def schedule(client, day):
    items = answer(client.get(f"/v1/days/{day}/schedule"))["items"]
    return {(each["carrier"], each["demand"]): each["eta"] for each in items}


def announced(receiver):
    """The day of each message. One that is on its way when the clock jumps is sent again."""
    messages = {each.headers["webhook-id"]: json.loads(each.body) for each in receiver.received}
    return sorted(message["data"]["date"] for message in messages.values())


def live_through_cut_off(desk, clock, moment, day):
    clock.set(moment)
    wait_until(lambda: night(desk, day)["state"] in ("published", "failed"), day)
    state = night(desk, day)
    assert state["state"] == "published", state
    problem, plan = (
        answer(desk.get(f"/v1/runs/{state['run_id']}/{n}")) for n in ("problem", "plan")
    )
    assert check(read_problem(problem), read_plan(plan)).valid
    return problem


@pytest.fixture
def receiver(configure):
    with receiving() as receiver:
        configure(webhook_hosts=receiver.host)
        yield receiver


@pytest.mark.databases("postgresql")
def test_two_days(receiver, clock, deployment):
    clock.set("2027-02-26T09:00+01:00")
    service = deployment("celery")
    service.start_worker()
    desk = service.dispatcher
    acme, bolt = service.client("carrier", "acme"), service.client("carrier", "bolt")
    cafe = service.client("customer", "Caffè Verdi", "acme")

    # The operator sets up once. The van, which alone can take the piano, is in repair on Monday.
    set_network(desk)
    van = VAN | {"count": 1, "count_by_date": {MONDAY: 0}}
    answer(desk.post("/v1/network/freighter-types", json=van), 201)
    set_cut_off(desk, publish={"max_unserved": 1}, carry_over=True)
    answer(desk.post("/v1/webhooks", json={"url": receiver.url, "events": ["run.published"]}), 201)

    # Friday: two spreadsheets, and the cut-off publishes Monday's plan.
    post_file(acme, ACME_FILE, day=MONDAY)
    post_file(bolt, workbook(Notes=[["Ring twice"]], Monday=BOLT_ROWS), day=MONDAY)
    live_through_cut_off(desk, clock, CUT_OFF, MONDAY)
    promised = schedule(desk, MONDAY)
    assert promised.keys() == {("acme", "001"), ("acme", "002"), ("bolt", "001")}
    [(key, eta)] = schedule(cafe, MONDAY).items()
    assert key == ("acme", "001")
    assert f"{MONDAY}T08:00" <= eta[:16] <= f"{MONDAY}T10:30"

    # A late demand is accepted, and a new plan starts from the published one.
    clock.advance(hours=1)
    assert send(acme, demand("forgotten"), day=MONDAY)["late"] == 1
    answer(desk.post(f"/v1/days/{MONDAY}/late-demands/accept"))
    again = {"start_from": "published", "method": "search", "iteration_limit": 50}
    run_id = answer(desk.post(f"/v1/days/{MONDAY}/runs", json=again), 202)["id"]
    assert service.wait_for_run(run_id)["status"] == "succeeded"
    desk.post(f"/v1/runs/{run_id}/publish").raise_for_status()
    assert schedule(desk, MONDAY).keys() == {*promised, ("acme", "forgotten")}

    # Monday: the cut-off carries the piano over, and the van is back.
    clock.set(f"{MONDAY}T11:00+01:00")
    post_file(acme, ACME_FILE, day=TUESDAY)
    problem = live_through_cut_off(desk, clock, f"{MONDAY}T18:00+01:00", TUESDAY)
    assert [each["priority"] for each in problem["demands"] if each["carrier"] == "bolt"] == [1]
    assert schedule(bolt, TUESDAY).keys() == {("bolt", f"piano@{MONDAY}")}
    assert run_days(desk) == [MONDAY, MONDAY, TUESDAY]

    wait_until(lambda: len(announced(receiver)) >= 3, "a webhook for each publication")
    assert announced(receiver) == [MONDAY, MONDAY, TUESDAY]

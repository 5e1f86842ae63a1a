"""Pages when somebody else has changed the network or the day, and the record of their actions."""

import html
import re

import pytest

from tests.network.town import DAY, answer, demand, send, set_network
from tests.nightly.nights import CUT_OFF, set_cut_off
from tests.service.runs import work
from tests.service.submitting import start

MARKET = "/v1/network/satellites/market"
FORM = "/network/satellites?id=market"

pytestmark = pytest.mark.databases("sqlite")


@pytest.fixture(autouse=True)
def town(dispatcher, carrier, clock):
    clock.set("2027-02-26T09:00+01:00")
    set_network(dispatcher)
    send(carrier, demand("a"), demand("b"), demand("piano", size={"kg": 900}))


@pytest.fixture
def planned(dispatcher, database):
    run_id = start(dispatcher, method="search", iteration_limit=20)
    work(database)
    return run_id


def fields_of(response):
    """What a browser would send of a page's text fields, as they stand."""
    inputs = re.findall(r'<input +(?:type="hidden" )?name="(.*?)" value="(.*?)"', response.text)
    areas = re.findall(r'<textarea name="(.*?)".*?>(.*?)</textarea>', response.text, re.DOTALL)
    return {name: html.unescape(text) for name, text in inputs + areas}


def test_the_second_dispatcher_sees_both_versions_and_undoes_nothing(desk, dispatcher):
    opened = fields_of(desk.get(FORM))
    assert desk.submit(FORM, opened | {"truck_bays": "4", "sorting_s": "5"}).status_code == 200

    refused = desk.submit(FORM, opened | {"freighter_bays": "8", "sorting_s": "7"})

    assert refused.status_code == 412
    rows = re.findall(r"<td>(\w+)</td>\s*<td>(\w+)</td>", refused.text)
    assert rows == [("4", "1"), ("3", "8"), ("5", "7")]
    assert answer(dispatcher.get(MARKET))["freighter_bays"] == 3
    assert desk.submit(FORM, opened | {"delete": "yes"}).status_code == 412
    assert desk.submit(FORM, fields_of(refused)).status_code == 200
    saved = answer(dispatcher.get(MARKET))
    assert (saved["truck_bays"], saved["freighter_bays"], saved["sorting_s"]) == (4, 8, 420)


def test_the_citys_own_form_is_guarded_but_not_against_other_records(desk, dispatcher):
    opened = fields_of(desk.get("/network"))
    answer(dispatcher.patch(MARKET, json={"truck_bays": 2}))

    assert desk.submit("/network", opened | {"name": "First"}).status_code == 200
    assert desk.submit("/network", opened | {"name": "Second"}).status_code == 412
    assert answer(dispatcher.get("/v1/network"))["name"] == "First"


def test_publishing_a_stale_run_asks_first_and_the_day_says_why(desk, dispatcher, carrier, planned):
    publish = f"/runs/{planned}/publish"
    answer(carrier.delete(f"/v1/days/{DAY}/demands/a"), 204)

    question = desk.submit(publish)
    answer(dispatcher.patch(MARKET, json={"open_by_date": {DAY: []}}))
    again = desk.submit(publish, {"seen": fields_of(question)["seen"]})

    assert "has been withdrawn" in question.text and "13:00 to closed" in again.text
    assert answer(dispatcher.get(f"/v1/days/{DAY}/publications"))["total"] == 0
    day = desk.submit(publish, {"seen": fields_of(again)["seen"]})
    assert answer(dispatcher.get(f"/v1/days/{DAY}/publications"))["total"] == 1
    assert "The published plan is out of date" in day.text and "13:00 to closed" in day.text


def test_actions_on_pages_enter_the_audit_record(desk, dispatcher, carrier, clock, planned):
    desk.submit(f"/runs/{planned}/publish")
    desk.submit(f"/runs/{planned}/sheets")
    desk.submit(f"/runs/{planned}/sheets", {"withdraw": "yes"})
    day = desk.submit(f"/days/{DAY}/carry-over")
    assert "The day is published" in day.text and "out of date" not in day.text
    (carried,) = answer(dispatcher.get(f"/v1/runs/{planned}"))["stale"]
    assert carried == 'Demand "acme:piano" has been carried over to a later day.'
    queued = start(dispatcher)
    desk.submit(f"/runs/{queued}/stop")
    desk.submit(f"/runs/{queued}/cancel")
    set_cut_off(dispatcher)
    clock.set(CUT_OFF)
    for decision in ("accept", "decline"):
        send(carrier, demand(decision))
        desk.submit(f"/days/{DAY}/late", {"decision": decision})

    entries = answer(dispatcher.get("/v1/audit"))["items"]

    actor = f"desk (key {dispatcher.key_id})"
    found = {e["action"]: (e["subject"], e["details"]) for e in entries if e["actor"] == actor}
    expected = {
        "sheets.link": (DAY, {"run": planned}),
        "sheets.unlink": (DAY, {"run": planned}),
        "demands.carry_over": (DAY, {"count": 1, "to": "2027-03-02"}),
        "run.stop": (str(queued), {}),
        "run.cancel": (str(queued), {}),
        "late.accept": (DAY, {"count": 1}),
        "late.decline": (DAY, {"count": 1}),
    }
    assert {action: found.get(action) for action in expected} == expected

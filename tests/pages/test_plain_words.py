"""The pages' words, their money, the day that they open on, and what new records start with."""

import re
from html import unescape

import pytest

from app.pages.money import money, shown_in
from app.pages.plain_words import plain
from tests.crew import crew_run
from tests.days import demand
from tests.pages.conftest import DAY

pytestmark = pytest.mark.databases("sqlite")


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("A demand waits. Demands are due.", "An order waits. Orders are due."),
        ("Add a larger freighter.", "Add a larger cargo bike."),
        ("No freighter can reach a zone.", "No rider can reach a distribution centre."),
        (
            'Zone "North zone" (zones[0]), field `zone`',
            'Distribution centre "North zone", field `zone`',
        ),
        ("The carrier's demand 'zone' isn't here", "The carrier's order 'zone' isn't here"),
        ("The time zone of zone-a, at /v1/demands", "The time zone of zone-a, at /v1/demands"),
    ],
)
def test_messages_are_put_in_plain_words_and_names_are_left(message, shown):
    assert plain(message) == shown


@pytest.mark.parametrize(
    ("currency", "shown"),
    [("EUR", "€1,234.60"), ("JPY", "¥1,235"), ("SEK", "SEK\xa01,234.60"), (None, "1,234.60")],
)
def test_money_has_its_currencys_sign_and_decimals(currency, shown):
    with shown_in(currency):
        assert money(1234.6) == shown


def test_costs_are_in_the_networks_currency_or_else_the_local_one(desk, dispatcher, network, run):
    assert "€145.00" in desk.get(f"/runs/{run}").text
    dispatcher.put("/v1/network", json=network | {"currency": "gbp"}).raise_for_status()
    assert dispatcher.get("/v1/network").json()["currency"] == "GBP"
    for path in (f"/runs/{run}", f"/runs/{run}/plan", f"/runs/{run}/report", f"/days/{DAY}"):
        assert "£145.00" in desk.get(path).text
    refused = dispatcher.put("/v1/network", json=network | {"currency": "euro"})
    assert "'euro' is not a currency's code" in refused.json()["detail"]


def test_the_pages_open_on_the_day_that_needs_attention(signed_in, dispatcher, database, clock):
    run = crew_run(database, dispatcher)

    def opened(moment):
        clock.set(moment)
        return signed_in(dispatcher).get("/").url.path.split("/")[2]

    assert opened("2027-02-20T12:00Z") == DAY  # No day before it has orders.
    assert opened("2027-03-01T00:10Z") == DAY  # It has begun, and nothing is published.
    dispatcher.post(f"/v1/runs/{run}/publish").raise_for_status()
    assert opened("2027-03-01T00:20Z") == DAY
    dispatcher.post("/v1/days/2027-03-02/demands", json=[demand("inn", 5, 5)]).raise_for_status()
    assert opened("2027-03-01T00:30Z") == "2027-03-02"
    assert opened("2027-03-02T12:00Z") == "2027-03-03"  # The working hours are over.


@pytest.mark.parametrize(("kind", "profile"), [("truck", "road"), ("freighter", "lane")])
def test_a_new_vehicle_type_needs_only_a_name(desk, dispatcher, network, kind, profile):
    form = desk.get(f"/network/{kind}_types").text
    typed = dict(re.findall(r'<input +name="([^"]+)" value="([^"]*)"', unescape(form)))
    typed["profile"] = re.search(r'<option value="(\w+)" selected', form)[1]
    assert desk.submit(f"/network/{kind}_types", typed | {"id": "new"}).status_code == 200
    saved = dispatcher.get(f"/v1/network/{kind}-types/new").json()
    assert saved["profile"] == profile
    assert all([saved["load_s"], saved["capacity"]["kg"], saved["cost"]["per_hour"]])


def test_a_refused_form_names_the_field_as_it_is_labelled(desk, network):
    typed = {"id": "trike", "profile": "lane", "cost.per_km": "-1"}
    page = unescape(desk.submit("/network/freighter_types", typed).text)
    assert 'Cargo bike type "trike", "Per km": must be 0 or more' in page


def test_the_network_names_the_next_thing_to_add(desk, dispatcher, network):
    assert "has all that a plan needs" in desk.get("/network").text
    dispatcher.delete("/v1/network/depots/shed").raise_for_status()
    assert "Next: add a depot" in desk.get("/network").text


def test_no_page_of_a_planned_day_uses_the_fields_own_words(desk, dispatcher, published):
    dispatcher.patch("/v1/network/zones/yard", json={"direct": True}).raise_for_status()
    waiting, seen = [f"/days/{DAY}"], set()
    while waiting:
        page = desk.get(address := waiting.pop())
        if "text/html" not in page.headers["content-type"]:
            continue
        shown = re.sub(r"<(script|style|code).*?</\1>|<[^>]+>", " ", page.text, flags=re.S)
        assert not re.findall(r"(?i)\b(?:demand|freighter|(?<!time )zone)s?\b", shown), address
        links = set(re.findall(r'<a [^>]*href="(/[^"#]*)', unescape(page.text))) - seen
        seen |= links
        waiting += [link for link in links if DAY in link or not re.search(r"\d{4}-", link)]
    assert len(seen) > 25

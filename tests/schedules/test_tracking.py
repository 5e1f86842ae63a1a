import pytest

from tests.schedules.days import SCHEDULE, published, shared_day, shared_plan
from tests.service.submitting import expect


def link(carrier):
    (item,) = expect(carrier.get(SCHEDULE))["items"]
    return "/v1/tracking/" + item["tracking_url"].rpartition("/")[2]


def nothing_served(day):
    return {"version": 1, "cost": 0, "unserved": [{"demand": d["id"]} for d in day["demands"]]}


def test_a_link_follows_its_demand_through_every_version(database, dispatcher, carrier, anonymous):
    first = published(database, dispatcher)
    tracking = link(carrier)

    def shown():
        body = expect(anonymous.get(tracking))
        assert (body["carrier"], body["demand"]) == ("acme", "007")
        times = [(one["eta"][11:16], one["promised_from"][11:16]) for one in body["arrivals"]]
        return body["status"], times

    assert shown() == ("planned", [("00:38", "00:25")])
    published(database, dispatcher, plan=shared_plan(later_s=600))
    assert shown() == ("planned", [("00:48", "00:25")])
    published(database, dispatcher, plan=shared_plan(later_s=3600))
    assert shown() == ("planned", [("01:38", "01:25")])

    day = shared_day()
    published(database, dispatcher, day, nothing_served(day))
    assert shown() == ("unserved", [])
    del day["demands"][0]
    published(database, dispatcher, day, nothing_served(day))
    assert shown() == ("withdrawn", [])
    expect(dispatcher.post(f"/v1/runs/{first}/publish"))
    assert shown() == ("planned", [("00:38", "00:25")])
    assert link(carrier) == tracking


def test_an_id_given_to_another_customer_gets_another_link(
    database, dispatcher, carrier, anonymous
):
    published(database, dispatcher)
    old = link(carrier)
    published(database, dispatcher, shared_day(customer="stranger"))
    assert link(carrier) != old
    response = anonymous.get(old)
    assert response.json()["status"] == "withdrawn"
    assert "stranger" not in response.text


@pytest.mark.databases("sqlite")
def test_the_operator_sets_the_links_address_and_the_promises_width(
    database, dispatcher, configure
):
    configure(public_url="https://city.example/", promise_minutes=10)
    published(database, dispatcher)
    item = expect(dispatcher.get(SCHEDULE))["items"][0]
    assert item["tracking_url"].startswith("https://city.example/track/")
    assert (item["promised_from"][11:16], item["promised_to"][11:16]) == ("00:35", "00:45")

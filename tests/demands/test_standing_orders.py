import pytest

from tests.network.town import DAY, answer, demand, frozen, hours, ids, listed, send, window

ORDER = "/v1/standing-orders/bread"
NEXT_MONDAY = "2027-03-08"


def bread(**fields):
    return demand("bread", weekdays=["mon", "sun"], windows=[window("07:00", "08:00")]) | fields


@pytest.fixture(autouse=True)
def order(town, clock, carrier):
    clock.set("2027-02-25T10:00+01:00")
    answer(carrier.put(ORDER, json=bread()))


def test_an_order_repeats_on_its_weekdays_from_now_on(database, carrier, other_carrier):
    assert ids(carrier) == ids(carrier, NEXT_MONDAY) == ["bread"]
    assert ids(carrier, "2027-03-02") == ids(carrier, "2027-02-22") == ids(other_carrier) == []
    assert answer(other_carrier.get("/v1/standing-orders"))["items"] == []
    assert hours(frozen(database).problem.demands[0].windows) == [(7, 8)]
    assert hours(frozen(database, "2027-03-28").problem.demands[0].windows) == [(6, 7)]


def test_one_day_can_differ_or_be_skipped(database, carrier):
    answer(carrier.patch(f"/v1/days/{DAY}/demands/bread", json={"size": {"kg": 99}}))
    answer(carrier.put(ORDER, json=bread(size={"kg": 20})))
    answer(carrier.delete(f"/v1/days/{NEXT_MONDAY}/demands/bread"), 204)

    assert listed(carrier)[0]["size"] == {"kg": 99}
    assert frozen(database, NEXT_MONDAY).problem.demands == []
    assert listed(carrier, "2027-03-15")[0]["size"] == {"kg": 20}


def test_a_change_reaches_the_days_whose_cut_off_has_not_passed(dispatcher, carrier, clock):
    answer(dispatcher.put("/v1/cut-off", json={"time": "18:00"}))
    for day in (DAY, NEXT_MONDAY):
        send(carrier, demand("cake"), day=day, replace=True)
    clock.set("2027-02-26T18:30+01:00")

    answer(carrier.put(ORDER, json=bread(size={"kg": 20})))
    sizes = [
        answer(carrier.get(f"/v1/days/{day}/demands/bread"))["size"] for day in (DAY, NEXT_MONDAY)
    ]
    assert sizes == [{"kg": 10}, {"kg": 20}]

    answer(carrier.delete(ORDER), 204)
    assert (ids(carrier), ids(carrier, NEXT_MONDAY)) == (["bread", "cake"], ["cake"])


@pytest.mark.databases("sqlite")
def test_an_order_can_end_and_needs_its_weekdays(carrier):
    answer(carrier.put(ORDER, json=bread(last_day=DAY)))
    assert (ids(carrier), ids(carrier, NEXT_MONDAY)) == (["bread"], [])
    assert "weekdays" in answer(carrier.put(ORDER, json=demand("bread")), 422)["detail"]

"""A run says how its day has changed since it was frozen."""

import pytest

from app.freezing import stale as stale_module
from app.network.examples import NETWORK, ROSTER_ENTRY
from app.runs.reading import load_problem
from app.runs.tables import RunProblem
from app.streets.places import with_indexes
from daybefore._format.profiles import Profile
from tests.network.town import DAY, answer, demand, send, set_network
from tests.nightly.nights import CUT_OFF, finish, night, set_cut_off, tick
from tests.service.submitting import start

DEMANDS = f"/v1/days/{DAY}/demands"
MARKET = "/v1/network/satellites/market"
on_sqlite = pytest.mark.databases("sqlite")


@pytest.fixture(autouse=True)
def day(dispatcher, carrier, clock):
    clock.set("2027-02-26T09:00+01:00")
    set_network(dispatcher)
    send(carrier, demand("a"), demand("b"))


def stale(dispatcher, run_id):
    return answer(dispatcher.get(f"/v1/runs/{run_id}"))["stale"]


def test_closing_a_satellite_makes_the_published_run_stale_until_it_opens(dispatcher, database):
    run_id = start(dispatcher)
    finish(database, run_id)
    assert answer(dispatcher.post(f"/v1/runs/{run_id}/publish"))["stale"] == []

    answer(dispatcher.patch(MARKET, json={"open_by_date": {DAY: []}}))

    why = 'Satellite "market" has changed: opening hours from 06:00-13:00 to closed.'
    assert stale(dispatcher, run_id) == [f"{why} The plan uses it."]
    assert answer(dispatcher.get("/v1/runs"))["items"][0]["stale"] == stale(dispatcher, run_id)
    answer(dispatcher.patch(MARKET, json={"open_by_date": {"2027-03-02": []}}))
    assert stale(dispatcher, run_id) == []


def test_publishing_tells_of_a_withdrawn_demand(dispatcher, carrier, database):
    run_id = start(dispatcher)
    finish(database, run_id)
    assert stale(dispatcher, run_id) == []
    answer(carrier.delete(f"{DEMANDS}/a"), 204)

    published = answer(dispatcher.post(f"/v1/runs/{run_id}/publish"))

    assert published["stale"] == ['Demand "acme:a" has been withdrawn.']


@on_sqlite
@pytest.mark.parametrize(
    ("method", "path", "body", "sentence"),
    [
        ("PUT", f"{DEMANDS}/c", demand("c"), 'Demand "c" has been added.'),
        ("PATCH", f"{DEMANDS}/a", {"size": {"kg": 12}}, "size from kg 10 to kg 12."),
        ("PATCH", "/v1/network/profiles/lane", {"speed_kmh": 9}, "from 13 to 9."),
        ("PATCH", "/v1/network/roster/Rider 2", {"shift_by_date": {DAY: "off"}}, '2" is absent'),
        ("PATCH", MARKET, {"max_stay_s": 90}, "max stay from 30 min to 90 s."),
        ("DELETE", MARKET, None, 'Satellite "market" has been removed.'),
    ],
)
def test_each_change_has_its_sentence(dispatcher, method, path, body, sentence):
    set_network(dispatcher, roster=[ROSTER_ENTRY, ROSTER_ENTRY | {"id": "Rider 2"}])
    run_id = start(dispatcher)

    assert dispatcher.request(method, path, json=body).is_success

    (said,) = stale(dispatcher, run_id)
    assert sentence in said


@on_sqlite
def test_a_change_to_the_whole_day_is_told_and_many_changes_are_counted(dispatcher, carrier):
    run_id = start(dispatcher)
    whole = answer(dispatcher.get("/v1/network"))
    answer(dispatcher.put("/v1/network", json=whole | {"split": "any"}))
    send(carrier, *(demand(f"new {number}") for number in range(25)))

    assert stale(dispatcher, run_id)[-3:] == [
        'Demand "acme:new 19" has been added.',
        "The same goes for 5 more.",
        'The network has changed: split from "none" to "any".',
    ]


@on_sqlite
def test_personal_fields_order_and_waiting_changes_do_not_count(dispatcher, carrier, clock):
    set_cut_off(dispatcher)
    run_id = start(dispatcher)
    answer(carrier.delete(f"{DEMANDS}/a"), 204)
    send(carrier, demand("a", phone="1", notes="Ring", address="Via Roma 1") | {"name": "Shop 1"})
    clock.set(CUT_OFF)
    send(carrier, demand("b", priority=3), demand("late"))

    assert stale(dispatcher, run_id) == []
    answer(dispatcher.post(f"/v1/days/{DAY}/late-demands/accept"))
    assert len(stale(dispatcher, run_id)) == 2


@on_sqlite
def test_fetched_street_times_are_no_change_but_another_server_is(dispatcher, database):
    def streets(url):
        set_network(dispatcher, profiles=NETWORK["profiles"] | {"lane": {"osrm": {"url": url}}})

    streets("http://one.example")
    run_id = start(dispatcher)
    with database.write() as session:
        problem, matrix = with_indexes(load_problem(session, run_id)), [[1] * 4] * 4
        problem.profiles["lane"] = Profile(durations_s=matrix, distances_m=matrix)
        stored = session.get(RunProblem, run_id)
        stored.document, stored.has_matrices = problem.model_dump_json().encode(), True

    assert stale(dispatcher, run_id) == []
    streets("http://two.example")
    (said,) = stale(dispatcher, run_id)
    assert said.startswith('Profile "lane" has changed: street server')


@on_sqlite
def test_a_large_day_lags_only_until_its_run_ends(dispatcher, carrier, database, monkeypatch):
    monkeypatch.setattr(stale_module, "LARGE_DAY", 2)
    run_id = start(dispatcher)
    assert stale(dispatcher, run_id) == []
    send(carrier, demand("c"))

    assert stale(dispatcher, run_id) == []
    finish(database, run_id)
    assert stale(dispatcher, run_id) == ['Demand "acme:c" has been added.']


def test_the_night_waits_for_a_dispatcher(dispatcher, database, clock):
    set_cut_off(dispatcher, publish={})
    tick(database, clock, CUT_OFF)
    answer(dispatcher.delete(f"{DEMANDS}/a"), 204)

    finish(database, night(dispatcher)["run_id"])

    assert night(dispatcher)["state"] == "waiting"
    assert '"acme:a" has been withdrawn' in night(dispatcher)["detail"]
    assert answer(dispatcher.get(f"/v1/days/{DAY}/publications"))["items"] == []


@on_sqlite
def test_one_change_among_demands_that_stay_is_told_alone(dispatcher, carrier):
    send(carrier, demand("c", priority=2), demand("d", priority=2))
    run_id = start(dispatcher)

    send(carrier, demand("c"), demand("a", priority=0))

    assert stale(dispatcher, run_id) == ['Demand "acme:c" has changed: priority from 2 to 0.']


@on_sqlite
def test_a_change_seen_during_a_run_later_says_that_the_plan_uses_it(dispatcher, database):
    run_id = start(dispatcher)
    answer(dispatcher.patch(MARKET, json={"max_stay_s": 90}))
    (during,) = stale(dispatcher, run_id)

    finish(database, run_id)

    assert stale(dispatcher, run_id) == [f"{during} The plan uses it."]

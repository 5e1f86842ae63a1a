"""The day's page says what to do next, whatever has happened."""

import json

import pytest

from app.runs.tables import Run
from tests.network.town import frozen
from tests.pages.conftest import DAY, labelled_day, labelled_plan
from tests.service.runs import finished_run

pytestmark = pytest.mark.databases("sqlite")

INN = {"id": "inn", "location": {"x": 300, "y": 300}, "size": {"kg": 5}}


@pytest.fixture(autouse=True)
def friday_afternoon(clock):
    clock.set("2027-02-26T16:30+01:00")


def run_of_the_day(database):
    """A finished run of the day as it stands, whose ids name the carriers."""
    problem, plan = frozen(database).problem, json.dumps(labelled_plan())
    for demand in problem.demands:
        plan = plan.replace(f'"{demand.reference}"', f'"{demand.id}"')
    return finished_run(database, problem, json.loads(plan))


@pytest.fixture
def run(day, database):
    return run_of_the_day(database)


def page(client, path=f"/days/{DAY}"):
    return " ".join(client.get(path).raise_for_status().text.split())


def test_each_step_leads_to_the_next(clock, desk, carrier, network, database):
    assert "Next: bring in the orders" in page(desk)
    carrier.post(f"/v1/days/{DAY}/demands", json=labelled_day()["demands"])
    assert "Next: plan 3 orders" in page(desk)
    run = run_of_the_day(database)
    assert f"Next: look at run {run}" in page(desk)
    desk.submit(f"/runs/{run}/publish")
    assert "The day is published" in page(desk)

    fields = {"time": "18:00", "time_limit_s": "10", "working_days": "mon, tue, wed, thu, fri"}
    desk.submit("/cut-off", fields).raise_for_status()
    assert "Cut-off in 1 h 30 min" in page(desk, "/")
    clock.advance(hours=2)
    carrier.post(f"/v1/days/{DAY}/demands", json=[INN])
    assert "Next: decide on 1 late change" in page(desk)
    desk.submit(f"/days/{DAY}/late", {"decision": "decline"})
    assert "The day is published" in page(desk)
    desk.submit(f"/days/{DAY}/late", {"decision": "accept", "demand": "acme:inn"})
    assert "Next: take in what has changed" in page(desk)


def test_a_withdrawal_outdates_the_published_plan(desk, published):
    desk.submit(f"/days/{DAY}/demands/withdraw", {"carrier": "acme", "demand": "cafe"})
    assert "Next: take in what has changed" in page(desk)


def test_planning_again_keeps_the_published_times_not_a_drafts(clock, desk, published, database):
    clock.advance(minutes=5)
    draft = run_of_the_day(database)
    desk.submit(f"/days/{DAY}/demands/withdraw", {"carrier": "acme", "demand": "cafe"})
    assert f'name="start_from" value="{published}"' in page(desk)
    assert f"Go on from run {draft}" in page(desk)


def test_a_carrier_that_has_sent_nothing_is_named(desk, dispatcher, day):
    assert "Nothing yet" not in page(desk)
    desk.submit("/keys", {"role": "carrier", "name": "swift"}).raise_for_status()
    assert "Nothing yet from swift." in page(desk)


def test_a_network_file_leads_on_to_its_demands(desk, network):
    files = {"file": ("network.json", desk.get("/network.json").text)}
    assert desk.submit("/network-file", {"day": DAY}, files=files).url.path.endswith("/demands")


def test_a_truck_is_loaded_freighter_by_freighter(desk, run):
    assert "Load for F1 at market" in page(desk, f"/runs/{run}/sheets?vehicle=T1")


def test_a_driver_is_told_where_to_linger(desk, day, database):
    plan = labelled_plan()
    shop, shed = plan["freighters"][0]["stops"][-2:]
    shop["depart"] += 600
    shed.update(arrive=3720, start=3720, depart=3720)
    run = finished_run(database, labelled_day(), plan)
    sheet = page(desk, f"/runs/{run}/sheets?vehicle=F1")
    assert (sheet.count("wait here"), "wait here until 00:53" in sheet) == (1, True)


def test_a_failed_run_says_why_and_what_to_do(desk, day, database):
    desk.submit(f"/days/{day}/runs")
    with database.write() as session:
        run = session.get(Run, 1)
        run.status, run.error = "failed", "The street server <osrm> is down."
    assert "The street server &lt;osrm&gt; is down." in page(desk)
    assert "start a new run" in page(desk, "/runs/1")
    assert desk.get("/runs/1/plan").status_code == 409
    assert "Go on from" not in page(desk, "/runs/1")


def test_a_failed_run_s_best_plan_can_be_taken_up(desk, dispatcher, database, run):
    with database.write() as session:
        failed = session.get(Run, run)
        failed.status, failed.error = "failed", "The solver crashed."
    assert "Go on from its best plan" in page(desk, f"/runs/{run}")
    desk.submit(f"/days/{DAY}/runs", {"start_from": run})
    assert dispatcher.get(f"/v1/runs/{run + 1}").json()["status"] == "queued"


def test_the_unserved_are_carried_over(desk, dispatcher, published):
    assert "Carried 1 order over" in desk.submit(f"/days/{DAY}/carry-over").text
    assert "The day is published" in page(desk)
    assert dispatcher.get("/v1/days/2027-03-02/demands").json()["total"] == 1


def test_a_carrier_sees_and_withdraws_only_its_own(signed_in, carrier, dispatcher, day):
    acme = signed_in(carrier)
    assert "shop" not in page(acme, f"/days/{day}/demands?carrier=bolt")
    withdraw = f"/days/{day}/demands/withdraw"
    assert acme.submit(withdraw, {"carrier": "bolt", "demand": "shop"}).status_code == 404
    assert "cafe is withdrawn" in acme.submit(withdraw, {"demand": "cafe"}).text
    assert dispatcher.get(f"/v1/days/{day}/demands").json()["total"] == 2


def test_links_to_sheets_need_a_published_plan_and_can_be_withdrawn(desk, anonymous, run):
    sheets = f"/runs/{run}/sheets"
    assert "draft, not published" in page(desk, f"{sheets}?every=true")
    assert desk.submit(sheets).status_code == 409
    desk.submit(f"/runs/{run}/publish")
    link = desk.submit(sheets).text.partition('readonly value="')[2].partition('"')[0]
    assert "version 1" in page(anonymous, link)
    desk.submit(sheets, {"withdraw": "yes"})
    assert anonymous.get(link).status_code == 404

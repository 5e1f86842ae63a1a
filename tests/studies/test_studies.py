import csv
import io
from datetime import date

import pytest
from sqlalchemy import func, select, update

from app.retention import forget_before
from app.runs.tables import Run
from daybefore import read_plan, read_problem
from daybefore._evaluation.figures import figures
from tests.days import small_day, small_plan
from tests.service.runs import work
from tests.service.submitting import DAY, expect, submit_day

on_sqlite = pytest.mark.databases("sqlite")
DEARER = {"name": "=dear bikes", "change": {"freighter_types": {"bike": {"cost": {"fixed": 50}}}}}


def study(**fields):
    return {"problem": small_day(), "scenarios": [DEARER], "references": [], "seeds": 2, **fields}


def runs_stored(database):
    with database.read() as session:
        return session.scalar(select(func.count(Run.id)))


def end(database, run, **values):
    with database.write() as session:
        session.execute(update(Run).where(Run.id == run["id"]).values(**values))


@on_sqlite
def test_workers_plan_each_scenario_of_a_day(database, dispatcher):
    submit_day(dispatcher, small_day())
    request = study(problem=None, date=DAY, seeds=1, method="search", iteration_limit=50)
    response = dispatcher.post("/v1/studies", json=request)
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    work(database)

    done = expect(dispatcher.get("/v1/studies/1"))
    assert (done["status"], done["runs_done"], done["runs_total"]) == ("succeeded", 2, 2)
    costs = {result["name"]: result["mean_cost"] for result in done["results"]}
    assert costs == pytest.approx({"base": 145, "=dear bikes": 175})
    table = dispatcher.get("/v1/studies/1/results.csv").content.decode("utf-8-sig")
    rows = [(row["name"], float(row["mean_cost"])) for row in csv.DictReader(io.StringIO(table))]
    assert rows == [("base", 145), ("'=dear bikes", 175)]
    assert expect(dispatcher.get(f"/v1/days/{DAY}/runs"))["items"] == []
    assert dispatcher.post(f"/v1/runs/{done['runs'][0]['id']}/publish").status_code == 409


def test_results_stand_when_other_runs_fail_or_are_cancelled(database, dispatcher):
    runs = expect(dispatcher.post("/v1/studies", json=study()))["runs"]
    assert [(run["scenario"], run["seed"]) for run in runs] == [
        (name, seed) for seed in (0, 1) for name in ("base", "=dear bikes")
    ]
    numbers = figures(read_problem(small_day()), read_plan(small_plan())).model_dump(mode="json")
    end(database, runs[0], status="succeeded", figures=numbers)
    end(database, runs[1], status="failed", error="Out of memory.")
    (summary,) = expect(dispatcher.get("/v1/studies"))["items"]
    assert (summary["status"], summary["runs_done"]) == ("running", 2)

    cancelled = expect(dispatcher.post("/v1/studies/1/cancel"))
    assert [run["status"] for run in cancelled["runs"]][1:] == ["failed", "cancelled", "cancelled"]
    assert (cancelled["status"], cancelled["runs"][1]["error"]) == ("cancelled", "Out of memory.")
    assert [result["name"] for result in cancelled["results"]] == ["base"]

    expect(dispatcher.delete("/v1/studies/1"))
    assert (dispatcher.get("/v1/studies/1").status_code, runs_stored(database)) == (404, 0)


@on_sqlite
@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"date": DAY}, "either"),
        ({"problem": None}, "either"),
        ({"problem": "day.json"}, "problem"),
        ({"problem": small_day(horizon=None)}, "horizon"),
        ({"senarios": []}, "scenarios"),
        ({"time_limit_s": 0}, "time_limit_s"),
        ({"scenarios": [{"name": "x", "remove": {"satellites": ["markt"]}}]}, "market"),
        ({"seeds": 100, "references": ["single_tier"]}, "300 runs"),
    ],
)
def test_a_bad_study_is_refused_with_its_cause(database, dispatcher, fields, cause):
    response = dispatcher.post("/v1/studies", json=study(**fields))
    assert response.status_code == 422
    assert cause in response.json()["detail"]
    assert runs_stored(database) == 0


def test_a_study_that_does_not_fit_the_queue_leaves_nothing(database, dispatcher, configure):
    configure(max_queued_study_runs=3)
    assert dispatcher.post("/v1/studies", json=study()).status_code == 429
    assert runs_stored(database) == 0


@on_sqlite
def test_the_speed_of_a_street_profile_cannot_be_changed(dispatcher):
    day = small_day(demands=[])
    for number, place in enumerate(day["zones"] + day["satellites"] + day["depots"]):
        place["location"] = {"lat": 10, "lon": 20 + number / 100}
    day["profiles"]["lane"]["osrm"] = {"url": "http://streets.example"}
    submit_day(dispatcher, day)
    faster = {"name": "faster", "change": {"profiles": {"*": {"speed_kmh": 40}}}}
    response = dispatcher.post("/v1/studies", json={"date": DAY, "scenarios": [faster]})
    assert "street server" in response.json()["detail"]


def test_retention_removes_a_study_with_its_runs(database, dispatcher, clock):
    clock.set("2027-03-01T12:00Z")
    expect(dispatcher.post("/v1/studies", json=study()))
    forget_before(database, date(2027, 3, 1))
    assert runs_stored(database) == 4
    forget_before(database, date(2027, 3, 2))
    assert (expect(dispatcher.get("/v1/studies"))["items"], runs_stored(database)) == ([], 0)

from datetime import date
from itertools import combinations

import pytest
from sqlalchemy import select

from app.retention import forget_before
from app.runs.reading import load_problem
from app.runs.tables import Run
from app.studies.sites.rounds import queue_due_rounds
from daybefore import InputError, read_problem, solve
from daybefore._evaluation.figures import figures
from daybefore._sites.choosing import next_trials
from daybefore._sites.days import with_candidates, with_sites
from daybefore._sites.question import SiteQuestion
from daybefore._sites.results import Measured, site_results
from tests.days import changed, demand, place, small_day
from tests.service.submitting import DAY, expect, submit_day

NEXT_DAY = "2027-03-02"
SEARCHES = "/v1/site-searches"
# On the small day's line, a site at x costs the truck 2 (x + 5) km at 2, and the bike 5 km at 1.
CANDIDATES = [
    {"id": "market", "daily_cost": 30},
    place("near", 500, 0, daily_cost=10),
    place("far", 1000, 0, daily_cost=15),
]
QUESTION = {"candidates": CANDIDATES, "counts": [1, 2], "best": 1, "seeds": 2}
QUESTION |= {"iteration_limit": 30, "method": "search"}


def searched(question, cost_of):
    """Search with made-up costs, and return the findings."""
    days, findings = [with_candidates(read_problem(small_day()), question)], {}
    while trials := next_trials(question, days, findings):
        assert not set(trials) & set(findings)
        findings |= {each: Measured(cost_of(each.sites), 2, 0, 1, 1, 1) for each in trials}
    return findings


@pytest.mark.parametrize(("candidates", "size"), [(8, 3), (30, 4)])
def test_the_search_learns_what_distances_do_not_tell(candidates, size):
    sites = [place(f"s{number}", 100 * number, 0) for number in range(candidates)]
    question = SiteQuestion(candidates=sites, counts=[size], sets=18 if size == 3 else 48)
    # The sites that look worst on the map are the best.
    worth = {site["id"]: number * 8 / candidates for number, site in enumerate(sites)}

    def cost_of(chosen):
        return 150 - sum(map(worth.get, chosen))

    findings = searched(question, cost_of)

    best = site_results(question, findings, 1).best
    assert best.cost <= 1.01 * min(map(cost_of, combinations(worth, size)))
    assert (len(findings), best.seeds) == (question.trials, 3)
    assert size == 4 or len(findings) <= 56 / 2


def test_a_new_site_is_open_to_all_and_can_be_like_an_old_one():
    day = changed(small_day(), market__truck_bays=1, cafe__satellites=["market"])
    question = SiteQuestion(candidates=[place("new", 9, 9, like="market")])

    problem = with_sites(with_candidates(read_problem(day), question), question, ("new",))

    assert [(each.id, each.truck_bays) for each in problem.satellites] == [("new", 1)]
    assert problem.demands[0].satellites == ["new"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"candidates": [{"id": "new"}]}, "needs a `location`"),
        ({"candidates": [place("market", 0, 0)]}, "a satellite already"),
        ({"candidates": [place("yard", 0, 0)]}, "yard"),
        ({"candidates": CANDIDATES[1:], "keep": ["markt"]}, "no satellite"),
    ],
)
def test_faulty_candidates_are_named(fields, cause):
    with pytest.raises(InputError, match=cause):
        with_candidates(read_problem(small_day()), SiteQuestion(**fields))


def finish_queued(database):
    """Solve in this process, which saves starting a solver for each run."""
    with database.write() as session:
        runs = session.scalars(select(Run).filter_by(status="queued")).all()
        for run in runs:
            problem = load_problem(session, run.id)
            plan = solve(problem, method="search", iteration_limit=30, seed=run.options["seed"])
            run.status, run.figures = (
                "succeeded",
                figures(problem, plan, 20).model_dump(mode="json"),
            )
    return len(runs)


@pytest.fixture
def started(dispatcher):
    submit_day(dispatcher, small_day())
    expect(dispatcher.post(f"/v1/days/{NEXT_DAY}/demands", json=[demand("cafe", 2000, 0)]))
    return expect(dispatcher.post(SEARCHES, json=QUESTION | {"dates": [DAY, NEXT_DAY]}))


def test_a_search_goes_through_the_queue_in_rounds(started, database, dispatcher):
    queue_due_rounds(database)  # The first round has not ended.
    rounds = []
    while count := finish_queued(database):
        rounds.append(count)
        queue_due_rounds(database)

    search = expect(dispatcher.get(f"{SEARCHES}/1"))
    assert (rounds, search["status"], search["runs_total"]) == ([12, 8], "succeeded", 20)
    one, two = search["results"]["sets"]
    assert search["results"]["best"] == one
    assert (one["sites"], one["cost"], one["cost_deviation"]) == (["near"], 122 + 25 + 10, 0)
    assert (two["sites"], two["site_cost"], two["on_time"]) == (["near", "far"], 25, 1)


def test_a_cancelled_search_queues_no_more_and_goes_with_its_day(started, database, dispatcher):
    finish_queued(database)

    cancelled = expect(dispatcher.post(f"{SEARCHES}/1/cancel"))
    queue_due_rounds(database)

    assert finish_queued(database) == 0 and cancelled["results"]["best"]["sites"] == ["near"]
    forget_before(database, date.fromisoformat(NEXT_DAY))
    assert expect(dispatcher.get(SEARCHES))["total"] == 0
    assert dispatcher.get("/v1/runs/1").status_code == 404


@pytest.mark.databases("sqlite")
def test_a_day_with_no_demands_is_refused(started, dispatcher):
    response = dispatcher.post(SEARCHES, json=QUESTION | {"dates": [DAY, "2027-03-09"]})

    assert response.status_code == 422 and "2027-03-09 has no demands" in response.text
    assert expect(dispatcher.get(SEARCHES))["total"] == 1

"""Cutting a day into districts, and planning it by threads and by helpers."""

import threading
from collections import Counter

import pytest

import daybefore
from daybefore import _search, check, read_problem
from daybefore._districts import planning, sizing
from daybefore._districts.cutting import cut
from daybefore._districts.district import seeds_from
from daybefore._districts.joining import joined
from daybefore._districts.searches import first_plan
from daybefore._districts.team import Team
from daybefore._solving.helpers import Found
from daybefore._solving.job import Job
from daybefore._solving.solve import run_job
from tests.days import changed, demand, place, small_day
from tests.random_days import random_day
from tests.search.days import town

TOWN = read_problem(town(120))


@pytest.fixture
def _small_districts(monkeypatch):
    monkeypatch.setattr(sizing, "SMALLEST", 60)


@pytest.mark.parametrize("seed", range(40))
def test_districts_are_sound_problems_whose_plans_join_into_a_valid_one(seed):
    day = random_day(seed, demands=36)
    districts = [read_problem(one.model_dump(exclude_none=True)) for one in cut(day, 3)]

    ids = Counter(demand.id for district in districts for demand in district.demands)
    assert ids == Counter(demand.id for demand in day.demands)
    plans = [daybefore.solve(one, method="search", iteration_limit=30) for one in districts]
    assert check(day, joined(day, plans)).findings == []


def two_towns(**changes):
    return read_problem(
        small_day(
            satellites=[place("west", 0, 0, truck_bays=1), place("east", 9000, 0, truck_bays=1)],
            demands=[demand(f"w{n}", n, 100) for n in range(30)]
            + [demand(f"e{n}", 9000 + n, 100) for n in range(20)],
            **changes,
        )
    )


def test_a_demand_goes_with_a_satellite_that_it_may_use():
    day = two_towns()
    day.demands[0] = day.demands[0].model_copy(update={"satellites": ["east"]})

    west, east = cut(day, 2)

    assert [[one.id for one in part.satellites] for part in (west, east)] == [["west"], ["east"]]
    assert [one.id for one in east.demands[:2]] == ["w0", "e0"]


def test_counts_are_shared_by_the_number_of_demands():
    day = two_towns()
    day.freighter_types[0] = day.freighter_types[0].model_copy(update={"count": 10})

    assert [part.freighter_types[0].count for part in cut(day, 2)] == [6, 4]


def test_a_part_never_takes_the_id_of_another_district_s_demand():
    demands = [demand("a", 0, 100, kg=150, pieces=2), demand("a/1", 9000, 100)]
    day = read_problem(changed(small_day(demands=demands), split="any"))
    plans = [first_plan(district, 0) for district in cut(day, 2)]

    assert "a/1" in [part.id for part in plans[0].parts]
    assert check(day, joined(day, plans)).findings == []


@pytest.mark.usefixtures("_small_districts")
def test_threads_give_one_plan_for_one_seed_and_report_in_the_caller_s_thread():
    heard = set()
    options = {"iteration_limit": 2000, "threads": 2}
    plan = daybefore.solve(TOWN, on_progress=lambda _: heard.add(threading.get_ident()), **options)

    assert (plan.solver["districts"], plan.unserved) == (2, [])
    assert 1900 <= plan.solver["iterations"] <= 2000
    assert plan == daybefore.solve(TOWN, **options)
    assert heard == {threading.get_ident()}


def test_threads_race_on_a_day_that_is_too_small_to_cut():
    heard, options = set(), {"method": "search", "iteration_limit": 1500}
    alone = [daybefore.solve(TOWN, seed=seed, **options) for seed in seeds_from(0, 3)]

    plan = daybefore.solve(
        TOWN, threads=3, on_progress=lambda _: heard.add(threading.get_ident()), **options
    )

    assert len({one.cost for one in alone}) == 3
    assert plan == min(alone, key=lambda one: one.cost)
    assert heard == {threading.get_ident()}


def test_a_race_with_no_time_still_has_a_first_plan():
    assert daybefore.solve(TOWN, time_limit_s=0, threads=2).unserved == []


@pytest.mark.usefixtures("_small_districts")
def test_threads_beyond_one_for_each_district_are_rivals():
    team = Team([TOWN], Job(threads=4))
    assert [len(tries) for tries in team.shares[0].rivals] == [2, 2]

    team.improve(Job(iteration_limit=1000, threads=4), _search.run, lambda: None)

    for best, tries in zip(team.best(), team.shares[0].rivals, strict=True):
        assert tries[0].plan.cost != tries[1].plan.cost
        assert best.plan.cost == min(one.plan.cost for one in tries)


@pytest.mark.usefixtures("_small_districts")
def test_the_share_on_time_is_that_of_the_whole_plan():
    day = TOWN.model_copy(update={"on_time": 0.95})
    plan = daybefore.solve(day, method="search", iteration_limit=6000, threads=2)

    assert plan.solver["districts"] == 2
    assert 0.95 <= plan.street.on_time == daybefore.simulate(day, plan).on_time


@pytest.mark.usefixtures("_small_districts")
def test_a_stop_keeps_the_first_plans():
    plan = daybefore.solve(TOWN, time_limit_s=600, threads=2, should_stop=lambda: True)

    assert (plan.unserved, plan.solver["iterations"]) == ([], 0)


@pytest.mark.usefixtures("_small_districts")
def test_districts_that_the_time_limit_leaves_no_room_for_are_unserved(monkeypatch):
    monkeypatch.setattr(planning, "_FIRST_PLAN_GRACE_S", 0)

    plan = daybefore.solve(TOWN, time_limit_s=0, threads=2)

    assert {entry.remedy for entry in plan.unserved} == {"Raise the time limit."}
    assert len(plan.unserved) == 120 and "too short" in plan.notes[0]


class OneHelper:
    """It plans its region at once, never takes it, or takes it and falls silent."""

    count = 1

    def __init__(self, habit):
        self.habit, self.found, self.is_dismissed = habit, [], False

    def offer(self, regions):
        ((problem, job),) = regions
        if self.habit == "works":
            limit = job.iteration_limit
            plan = daybefore.solve(problem, method="search", iteration_limit=limit, seed=job.seed)
            self.found = [Found(0, plan, job.iteration_limit, is_last=True)]

    def is_any_untaken(self):
        return False

    def take_back(self):
        return [0] if self.habit == "busy" else []

    def news(self):
        return self.found

    def dismiss(self):
        self.is_dismissed = True


@pytest.mark.usefixtures("_small_districts")
@pytest.mark.parametrize(("habit", "workers"), [("works", 2), ("busy", 1), ("silent", 1)])
def test_the_plan_is_whole_whatever_a_helper_does(habit, workers):
    helper = OneHelper(habit)

    plan = run_job(TOWN, Job(2 if habit == "silent" else None, 2000, helpers=helper), "search")

    assert (plan.unserved, plan.solver["workers"], helper.is_dismissed) == ([], workers, True)
    assert ("sent no plan" in str(getattr(plan, "notes", ""))) == (habit == "silent")


@pytest.mark.parametrize(
    ("habit", "workers", "tried"), [("works", 2, 2), ("busy", 1, 2), ("silent", 1, 1)]
)
def test_workers_race_on_a_day_that_is_too_small_to_cut(habit, workers, tried):
    helper, options = OneHelper(habit), {"method": "search", "iteration_limit": 1500}
    costs = [daybefore.solve(TOWN, seed=seed, **options).cost for seed in seeds_from(1, 2)]
    job = Job(2 if habit == "silent" else None, 1500, seed=1, helpers=helper)

    plan = run_job(TOWN, job, "search")

    assert costs[0] != costs[1] and plan.cost == min(costs[:tried])
    assert (plan.solver["workers"], helper.is_dismissed) == (workers, True)

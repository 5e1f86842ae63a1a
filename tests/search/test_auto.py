"""The OR-Tools steps of the default method."""

import pytest

import daybefore
from daybefore import read_problem
from daybefore._auto.recombining import suits_recombination
from daybefore._ortools import decomposition, recombination
from daybefore._ortools.recombination import recombine
from daybefore._search import repair
from daybefore._search.encoding.trip_pool import collected_trips
from daybefore._solving.job import Job
from tests.search.days import direct_town, search_for, town

BUFFERS = town(
    50,
    **{f"{name}__storage_s": 20_000 for name in ("market", "square", "park")},
    bike__max_trips=1,
    truck__max_trips=1,
)


def test_recombining_finds_a_plan_that_the_search_did_not():
    search, job = search_for(BUFFERS), Job(iteration_limit=100_000)
    search.engine.configure(collecting=True, temperature=3.0)
    search.engine.anneal(3000)
    problem, best = search.day.problem, search.plan()
    draft = recombine(problem, best, collected_trips(search.engine, 5000), [], job, [1500])
    plan = repair(problem, draft, job)
    assert plan.cost == pytest.approx(draft.cost)
    assert plan.cost < best.cost
    assert not plan.unserved


def test_short_rounds_keep_the_best_plans_trips_and_gain_by_them(monkeypatch):
    rounds = []

    def noted(problem, best, trips, *others):
        known = {frozenset(problem.demands[n].id for n in trip.demands) for trip in trips}
        loads = {frozenset(one.stops[1].load) for one in best.freighters}
        draft = recombine(problem, best, trips, *others)
        rounds.append((loads <= known, best.cost, draft and draft.cost))
        return draft

    monkeypatch.setattr(recombination, "recombine", noted)
    monkeypatch.setattr("daybefore._auto.short_rounds._PAIR_S", 0.0003)
    monkeypatch.setattr(recombination.selection, "_ITERATIONS_PER_UNIT_OF_WORK", 1000)
    with_windows = direct_town() | {"demands": town(120)["demands"]}
    plan = daybefore.solve(with_windows, iteration_limit=8000)
    has_best, searched, recombined = zip(*rounds, strict=True)
    assert len(rounds) > 4
    assert all(has_best[1:])
    assert plan.cost <= min(filter(None, recombined)) + 1e-6 < searched[0]


def test_only_days_of_independent_trips_are_recombined():
    assert suits_recombination(read_problem(BUFFERS))
    assert not suits_recombination(read_problem(town()))


@pytest.mark.parametrize("day", [BUFFERS, direct_town()], ids=["two tiers", "one tier"])
def test_recombining_is_repeatable(day):
    first, second = (daybefore.solve(day, iteration_limit=3000) for _ in range(2))
    assert first == second


@pytest.mark.parametrize(("iterations", "designs"), [(6000, 0), (40_000, 2), (60_000, 3)])
def test_a_larger_budget_tries_more_first_tiers(iterations, designs, monkeypatch):
    drafts, first_draft = [], decomposition.first_draft

    def noted(*arguments):
        drafts.append(first_draft(*arguments))
        return drafts[-1]

    monkeypatch.setattr(decomposition, "first_draft", noted)
    plan = daybefore.solve(town(10), iteration_limit=iterations)
    assert len(drafts) == designs
    assert not plan.unserved


def test_progress_goes_on_while_a_first_tier_is_designed(monkeypatch):
    monkeypatch.setattr("daybefore._search.search.Search.report_if_due", lambda s: s._report())
    seen = []
    daybefore.solve(town(10), iteration_limit=40_000, on_progress=seen.append)
    before_any_iteration = [progress for progress in seen if progress.iterations == 0]
    assert len(before_any_iteration) > 1
    assert all(progress.cost is not None for progress in before_any_iteration)

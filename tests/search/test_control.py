"""Limits, seeds, threads, progress, stopping and starting from a plan."""

import pytest

import daybefore
from tests.search.days import town

DAY = town(bike__cost__per_hour=10)
both_methods = pytest.mark.parametrize("method", ["search", "auto"])


def solve(**options):
    return daybefore.solve(DAY, **{"iteration_limit": 3000, "method": "search"} | options)


@both_methods
@pytest.mark.parametrize("threads", [1, 2])
def test_one_seed_and_one_iteration_limit_give_one_plan(method, threads):
    first, again, other = (solve(method=method, threads=threads, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first != other


def test_watching_does_not_change_the_plan(monkeypatch):
    unwatched, seen = solve(), []
    monkeypatch.setattr("daybefore._search.search.Search.report_if_due", lambda s: s._report())
    assert solve(on_progress=lambda progress: seen.append(progress.best_plan())) == unwatched
    assert len(seen) > 10
    assert seen[-1].cost == pytest.approx(unwatched.cost)


@both_methods
def test_a_stop_returns_the_best_plan_so_far(method):
    seen = []
    plan = solve(
        method=method,
        iteration_limit=10**9,
        on_progress=lambda progress: seen.append(progress.cost),
        should_stop=lambda: len(seen) > 0,
    )
    assert plan.unserved == []
    assert plan.cost <= seen[0] + 1e-6


@both_methods
def test_it_goes_on_from_a_plan(method):
    good, hasty = solve(), solve(iteration_limit=0)
    assert good.cost < hasty.cost
    assert solve(method=method, start=good, iteration_limit=0).cost <= good.cost + 1e-6

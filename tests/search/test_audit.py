"""The debug mode, which recomputes times, loads and cost after each move."""

import pytest

import daybefore
from daybefore._search.kernels.records.plan import EARLIEST
from tests.days import random_day
from tests.search.days import search_for, town


@pytest.fixture(autouse=True)
def _audited(monkeypatch):
    monkeypatch.setenv("DAYBEFORE_AUDIT", "1")


@pytest.mark.parametrize("seed", range(100, 130))
def test_nothing_goes_stale_on_a_day_of_mixed_rules(seed):
    day = random_day(seed, demands=20)
    plan = daybefore.solve(day, method="search", seed=seed, iteration_limit=1000)
    assert daybefore.check(day, plan).valid


def spoil_cost(solution):
    solution.totals["cost"] -= 1e6


def spoil_loads(solution):
    solution.tables["loads"]["amount"] += 1


def spoil_times(solution):
    solution.stops()["at"][:, EARLIEST] -= 5000


@pytest.mark.parametrize(
    ("spoil", "complaint"), [(spoil_cost, "cost"), (spoil_loads, "load"), (spoil_times, "time")]
)
def test_it_notices_what_is_wrong(spoil, complaint):
    engine = search_for(town()).engine
    engine.anneal(5)
    spoil(engine.current)
    with pytest.raises(AssertionError, match=complaint):
        engine.anneal(1)

"""Days that may run over their longest length while the plan cools."""

import pytest

import daybefore
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.phases.stretching import Stretch, suits_stretching
from daybefore._solving.job import Job
from tests.search.days import direct_town, search_for, town

BREAK = [{"every_s": 1500, "duration_s": 120}]


def longest_day(plan):
    return max(one.stops[-1].arrive - one.stops[0].depart for one in plan.freighters)


@pytest.mark.parametrize(
    "rules",
    [{}, {"bike__breaks": BREAK}, {"bike__cost__per_hour": 2}, {"bike__max_trips": 3}],
    ids=["plain", "breaks", "paid hours", "several trips"],
)
def test_days_run_over_for_a_while_but_never_in_the_best_plan(rules, monkeypatch):
    monkeypatch.setenv("DAYBEFORE_AUDIT", "1")
    search = search_for(direct_town(**rules))
    engine, first, longest = search.engine, search.plan(), []

    def look():
        vehicles = engine.current.vehicles()
        longest.append(vehicles["busy"][vehicles["used"]].max())
        assert daybefore.check(search.day.problem, search.plan()).valid

    annealer = Annealer(engine, Job(iteration_limit=5000), look)
    annealer.begin_cycle(1.0, {0: 1.0, 1: 0.1}, engine.cost_scale())
    Stretch(SoftSearch(annealer, engine.cost_scale()), goal=0).cool(0.9)

    assert max(longest) > 2401
    assert longest_day(search.plan()) <= 2400.001
    assert search.plan().cost < first.cost
    assert (engine.current.totals["overrun_price"], engine.current.totals["missing"]) == (0, 0)


@pytest.mark.parametrize(
    ("day", "suits"),
    [
        (direct_town(), True),
        (direct_town(bike__max_duration_s=19_000), False),
        (direct_town(bike__count=2), False),
        (direct_town() | {"on_time": 0.9}, False),
        (town(bike__max_duration_s=2400), False),
    ],
    ids=["full days", "short days", "too few bikes", "on time", "trucks"],
)
def test_only_full_days_that_depend_on_nothing_else_are_stretched(day, suits):
    assert suits_stretching(search_for(day).engine) == suits

"""How a further thread's finds reach the one plan."""

import pytest

from daybefore._search.kernels.records.tasks import Task
from tests.search.days import search_for, town

LARGE = town(500)


@pytest.mark.parametrize("day", [town(150), LARGE], ids=["anywhere", "in focus"])
def test_the_main_plan_repeats_most_of_another_thread_s_gain(day):
    engine = search_for(day, threads=2).engine
    main, [other] = engine.current, engine._copies
    engine.anneal(2000)
    main.perform(Task.SYNC_THREAD, other=other)
    main.control["hint_count"], before = 0, float(main.totals["cost"])

    other.perform(Task.ANNEAL, 200)
    found = before - float(other.totals["cost"])
    main.perform(Task.SYNC_THREAD, other=other)
    main.perform(Task.ANNEAL, int(main.control["hint_count"]))

    assert found > 0
    assert before - main.totals["cost"] > found / 2


def improvements(threads, seed):
    engine = search_for(LARGE, threads=threads, seed=seed).engine
    engine.anneal(1500)
    assert engine.iterations() == 1500
    return engine.workspace["moves"]["improved"].sum()


def test_another_thread_adds_gains_to_the_same_number_of_iterations():
    alone, with_other = (sum(improvements(n, seed) for seed in range(12)) for n in (1, 2))
    assert with_other > alone

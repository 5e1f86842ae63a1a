"""Where iterations begin, and how a further thread's finds reach the one plan."""

import numpy as np
import pytest

from daybefore._search.kernels import tasks
from tests.search.days import search_for, town

LARGE = town(500)


@pytest.mark.parametrize("day", [town(150), LARGE], ids=["anywhere", "in focus"])
def test_the_main_plan_repeats_most_of_a_scout_s_gain(day):
    team = search_for(day, threads=2).team
    main, [scout] = team.current, team._scouts
    team.anneal(2000)
    main.perform(tasks.DEBRIEF, other=scout)
    main.control["hint_count"], before = 0, float(main.totals["cost"])

    scout.perform(tasks.ANNEAL, 200)
    found = before - float(scout.totals["cost"])
    main.perform(tasks.DEBRIEF, other=scout)
    main.perform(tasks.ANNEAL, int(main.control["hint_count"]))

    assert found > 0
    assert before - main.totals["cost"] > found / 2


def test_a_scout_adds_gains_to_the_same_number_of_iterations():
    alone, with_scout = (search_for(LARGE, threads=threads).team for threads in (1, 2))
    for team in (alone, with_scout):
        team.anneal(4000)
    assert alone.iterations() == with_scout.iterations()
    gains = [team.scratch["moves"]["improved"].sum() for team in (alone, with_scout)]
    assert gains[1] > gains[0]


def test_on_a_large_day_the_focus_rests_and_then_moves_on():
    team, seen = search_for(LARGE).team, []
    for _ in range(20):
        team.anneal(50)
        seen.append(int(team.current.control["focus"]))
    spans = np.reshape(seen, (5, 4))
    assert (spans == spans[:, :1]).all()
    assert len(set(seen)) == 5

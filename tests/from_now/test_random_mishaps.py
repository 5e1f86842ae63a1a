"""The rules of planning from now, on random days."""

import pytest

from tests.from_now.mishaps import random_mishap


@pytest.mark.parametrize("seed", range(40))
def test_the_past_stays_and_all_that_is_on_its_way_arrives(seed):
    random_mishap(seed).planned_again()


@pytest.mark.parametrize("seed", range(40, 55))
def test_marked_stops_stay_whenever_they_were_marked(seed):
    random_mishap(seed).planned_again_with_marks(seed)


@pytest.mark.parametrize("seed", range(55, 65))
def test_a_plan_from_now_can_be_planned_from_again(seed):
    random_mishap(seed).followed_by_another(seed).planned_again()

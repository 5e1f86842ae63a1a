"""`cost.overtime`, in the checker and in the search."""

import pytest

import daybefore
from tests.days import changed, small_day, small_plan


def with_overtime(after_s, per_hour):
    return changed(small_day(), bike__cost__overtime={"after_s": after_s, "per_hour": per_hour})


# The bike's day runs from 1,900 s to 3,120 s, and the plan costs 145 without overtime.
@pytest.mark.parametrize(("after_s", "cost"), [(0, 157.2), (620, 151), (1220, 145), (5000, 145)])
def test_the_checker_charges_the_part_of_a_day_beyond_the_limit(after_s, cost):
    day = with_overtime(after_s, per_hour=36)
    assert daybefore.check(day, small_plan() | {"cost": cost}).valid
    assert not daybefore.check(day, small_plan() | {"cost": cost + 0.1}).valid


@pytest.mark.parametrize(("per_hour", "bikes"), [(36, 1), (3600, 2)])
def test_the_search_takes_a_second_rider_once_overtime_costs_more(per_hour, bikes):
    # One bike works for 1,220 s. Of two, the longer day is 1,160 s, and the second costs 23.
    plan = daybefore.solve(with_overtime(1160, per_hour), iteration_limit=500)
    assert len(plan.freighters) == bikes


@pytest.mark.parametrize("method", ["decomposition", "exact"])
def test_the_paper_s_methods_refuse_it_by_name(method):
    with pytest.raises(daybefore.InputError, match=r"`cost\.overtime`.*'bike'"):
        daybefore.solve(with_overtime(0, 1), method=method)

"""The linear program that sets a plan's times. The small plan costs 145, and waits nowhere."""

import pytest

import daybefore
from daybefore._ortools.timing import retime
from daybefore._plans.pricing import plan_cost
from daybefore._solving.job import Job
from tests.days import changed, random_day, small_day, small_plan, window


def retimed(day, plan):
    problem, before = daybefore.read_problem(day), daybefore.read_plan(plan)
    before.cost = plan_cost(problem, before)
    assert daybefore.check(problem, before).valid
    after = retime(problem, before, Job())
    assert after is None or daybefore.check(problem, after).valid
    return round(before.cost, 2), after and round(after.cost, 2)


def test_paid_waiting_is_taken_out():
    # The bike's day takes 1220 s at 0.01 each. Here it also waits 100 s at the market.
    day = changed(small_day(), bike__cost__per_hour=36)
    early = {f"F1__stops__0__{time}": 1800 for time in ("arrive", "start", "depart")}
    assert retimed(day, changed(small_plan(), F1__stops__1__arrive=1900, **early)) == (158.2, 157.2)


def test_a_drive_moves_out_of_a_nuisance_window():
    # The truck drives 5 km from 1500 to 2000, of which 1 km lies inside the window.
    day = changed(small_day(), truck__cost__nuisance=[window(0, 1600, per_km=5)])
    assert retimed(day, small_plan()) == (150, 145)


def test_a_window_holds_it_back():
    # The cafe is served at 2300. With 50 s to spare, half of that km stays inside.
    day = changed(
        small_day(),
        truck__cost__nuisance=[window(0, 1600, per_km=5)],
        cafe__windows=[window(0, 2350)],
    )
    assert retimed(day, small_plan()) == (150, 147.5)


@pytest.mark.parametrize("prices", [{}, {"bike__cost__per_hour": 36}])
def test_there_is_no_new_plan_where_nothing_is_gained(prices):
    assert retimed(changed(small_day(), **prices), small_plan())[1] is None


def test_it_gains_on_random_days_and_keeps_them_valid():
    days = [random_day(seed, demands=20) for seed in range(25)]
    plans = [daybefore.solve(day, method="search", iteration_limit=50) for day in days]
    costs = [retimed(day, plan) for day, plan in zip(days, plans, strict=True)]
    assert any(after is not None and after < before for before, after in costs)

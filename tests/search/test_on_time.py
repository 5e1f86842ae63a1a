"""`solve` with a share on time to reach."""

import pytest

import daybefore
from daybefore import Pins
from tests.days import changed, demand, small_day, window
from tests.search.days import town

DAY = town(60, bike__cost__fixed=60)


def solve(day, **options):
    return daybefore.solve(day, **{"iteration_limit": 20_000, "method": "search"} | options)


def fresh_share(day, plan):
    return daybefore.simulate(day, plan, days=4000, seed=99).on_time


@pytest.fixture(scope="module")
def cheapest():
    return solve(DAY)


def test_without_delays_or_a_share_a_plan_states_none(cheapest):
    assert cheapest.street is None
    assert fresh_share(DAY, cheapest) < 0.95


def test_delays_alone_are_measured_and_change_nothing(cheapest):
    plan = solve(DAY | {"delays": {}})
    assert plan.freighters == cheapest.freighters
    assert plan.street.on_time == pytest.approx(fresh_share(DAY, plan), abs=0.01)


@pytest.mark.parametrize("changes", [{}, {"bike__cost__per_hour": 20, "bike__max_linger_s": 0}])
def test_the_share_holds_on_days_that_the_search_never_saw(changes):
    day = changed(DAY, on_time=0.98, **changes)
    plan = solve(day)
    assert not plan.unserved
    assert plan.street.on_time >= 0.98
    assert fresh_share(day, plan) == pytest.approx(plan.street.on_time, abs=0.005)


def test_it_costs_less_than_closing_every_window_early(cheapest):
    padded = [
        d | {"windows": [window(w["from"], w["to"] - 1500) for w in d["windows"]]}
        for d in DAY["demands"]
    ]
    assert solve(DAY | {"on_time": 0.98}).cost < solve(DAY | {"demands": padded}).cost


@pytest.mark.parametrize("pins", [Pins(), Pins(promises=True), Pins(satellite={"d0": "park"})])
def test_planning_again_reaches_it_too(pins):
    start = solve(DAY | {"on_time": 0.98})
    day = DAY | {"on_time": 0.98, "demands": [*DAY["demands"], demand("new", 900, 900)]}
    plan = solve(day, start=start, pins=pins)
    assert not plan.unserved
    assert plan.street.on_time >= 0.98


def test_a_cheaper_start_that_runs_late_is_not_returned(cheapest):
    assert solve(DAY | {"on_time": 0.98}, start=cheapest).street.on_time >= 0.98


def test_a_share_out_of_reach_serves_all_and_names_the_stop_at_fault():
    # No truck and bike can be at the cafe before 1,300 s.
    plan = solve(changed(small_day(), on_time=0.98, cafe__windows=[window(1300, 1300)]))
    assert not plan.unserved
    [note] = plan.notes
    assert "cafe" in note
    assert "shop" not in note


def test_slack_that_is_not_needed_is_not_spent_waiting():
    day = small_day(
        on_time=0.98, demands=[demand("cafe", 1000, 0, windows=[window(15_000, 18_000)])]
    )
    stops = solve(day).freighters[0].stops
    assert stops[-1].arrive - stops[0].start < 1800

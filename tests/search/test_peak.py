"""The price on work in the busiest hours, which holds only while fleets are reduced."""

import pytest

from daybefore import solve
from daybefore._search.phases import tuning
from tests.days import changed
from tests.search.days import search_for, town


def day_with_a_rush(**changes):
    """Most demands are due from 02:00 to 02:30, and the others at any time."""
    day = town(60, bike__cost__fixed=50, **changes)
    for number, demand in enumerate(day["demands"]):
        demand["windows"] = [{"from": "02:00", "to": "02:30"}] if number % 4 else [day["horizon"]]
    return day


def test_the_pressure_is_highest_where_the_windows_crowd():
    day = search_for(day_with_a_rush()).day

    def pressure_at(hour):
        slot = (hour * 3600 - day.shape["first_slot_at"]) * day.shape["slots_per_second"]
        return day.tables["pressure"][int(slot)]

    assert pressure_at(2.25) == pytest.approx(1)
    assert max(pressure_at(1.5), pressure_at(3)) < 0.01


def test_a_price_takes_work_out_of_the_peak_and_is_no_part_of_the_cost():
    work = []
    for price in (1e-12, 1.0):
        engine = search_for(day_with_a_rush()).engine
        engine.configure(audit=True, temperature=0.1)
        with engine.pricing_the_peak(price):
            engine.anneal(1500)
            work.append(float(engine.current.totals["peak_s"]))
        plan = engine.current
        assert plan.objective() == pytest.approx(plan.money() * engine.day.prices.scale)
    assert work[1] < 0.9 * work[0]


def test_freighters_that_make_one_trip_have_no_price_on_their_peak():
    day = day_with_a_rush()
    assert tuning.peak_price(search_for(day).day, 100) > 0
    assert tuning.peak_price(search_for(changed(day, bike__max_trips=1)).day, 100) == 0


def test_a_day_on_which_no_demand_has_a_window_has_no_peak_to_divide_by():
    day = day_with_a_rush()
    for demand in day["demands"]:
        demand["windows"] = []
    assert len(solve(day, method="search", iteration_limit=500).unserved) == 60

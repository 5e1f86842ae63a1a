import pytest

from daybefore import read_plan, read_problem, simulate
from daybefore._evaluation.figures import Figures, figures
from tests.checker.plans import errand
from tests.days import changed, demand, small_day, small_plan


def measured(day, **changes):
    return figures(read_problem(day), read_plan(changed(small_plan(), **changes)))


def test_the_figures_of_the_small_plan():
    day = changed(small_day(), truck__co2_g_per_km=400, bike__cost__per_trip=2)
    day["demands"].append(demand("bank", 0, 900, kg=700, priority=2))
    result = measured(day, unserved=[{"demand": "bank"}])
    assert (result.served, result.unserved, result.unserved_size) == (2, 1, {"kg": 700})
    assert result.cost_parts == {
        "fixed": 120,
        "trips": 2,
        "distance": 25,
        "hours": 0,
        "nuisance": 0,
    }
    assert (result.cost, result.co2_kg) == (147, 4)
    assert result.vehicles_by_type == {"truck": 1, "bike": 1}
    assert result.km_by_type == {"truck": 10, "bike": 5}
    # The truck drives 5 km back; the bike 0.5 km to the market and 2.5 km home.
    assert (result.trucks.km, result.trucks.empty_km) == (10, 5)
    assert (result.freighters.km, result.freighters.empty_km) == (5, 3)
    loads = (result.trucks.load_factor, result.freighters.load_factor)
    assert loads == pytest.approx((90 / 500, 90 / 100))
    assert Figures.model_validate_json(result.model_dump_json()) == result


@pytest.mark.parametrize(("second_at", "peak"), [(2099, 2), (2100, 1)])
def test_a_satellite_s_throughput_and_peak(second_at, peak):
    day = small_day()
    bikes = [errand(day, "F1", "cafe"), errand(day, "F2", "shop", at=second_at)]
    (market,) = measured(day, freighters=bikes).satellites
    assert (market.demands, market.size, market.loadings) == (2, {"kg": 90}, 2)
    assert (market.peak_truck_bays, market.peak_freighter_bays) == (1, peak)


def test_the_figures_on_the_street_are_those_of_a_simulation():
    day, plan = read_problem(small_day()), read_plan(small_plan())

    assert figures(day, plan, 40).street == simulate(day, plan, days=40).overall()

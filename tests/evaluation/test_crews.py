import pytest

from daybefore import compare, read_plan, read_problem, simulate
from daybefore._evaluation.figures import figures
from daybefore._evaluation.tables import comparison_csv
from tests.checker.plans import crew_day, crew_plan, day_with
from tests.checker.test_breaks_and_roster import resting
from tests.days import place, small_day, window
from tests.evaluation.test_scenarios import days, under

DAY = crew_day(
    depots=[place("shed", -500, 0), place("barn", 0, 0)],
    roster=[
        {"id": "r1", "type": "bike", "home": "barn"},
        {"id": "t1", "type": "truck", "home": "yard"},
    ],
    truck__breaks=[window(3000, 4000, duration_s=600)],
)


def test_figures_count_pickups_in_loads_and_throughput():
    day, plan = read_problem(crew_day()), read_plan(crew_plan(crew_day()))
    result = figures(day, plan, replayed_days=30)
    assert (result.served, result.pickups, result.freighters.trips) == (2, 1, 1)
    # The bike is fullest with the shop's 50 kg, and is empty from shed, cafe and market.
    assert (result.freighters.load_factor, result.freighters.empty_km) == (0.5, 2)
    assert (result.trucks.load_factor, result.trucks.empty_km) == (0.1, 0)
    (market,) = result.satellites
    assert (market.demands, market.size, market.loadings) == (2, {"kg": 90}, 1)
    assert result.street == simulate(day, plan, days=30).overall()


def test_figures_give_the_hours_of_breaks():
    result = figures(read_problem(small_day()), read_plan(resting((3100, 4000))))
    assert (result.freighters.break_hours, result.trucks.break_hours) == (0.25, 0)


def test_references_lift_the_roster_and_keep_breaks_and_pickups():
    for day in list(days({}, DAY).values())[1:]:
        assert day.roster == []
        assert day.freighter_types[0].breaks[0].duration_s == 600
        assert [demand.kind for demand in day.demands] == ["delivery", "pickup"]


def test_the_roster_follows_what_a_scenario_removes():
    new = under(DAY, remove={"truck_types": ["truck"], "depots": ["barn"]})
    assert [(entry.id, entry.home) for entry in new.roster] == [("r1", None)]
    assert under(DAY, remove={"roster": ["r1"]}).freighter_types[0].count == 0
    new = under(
        DAY,
        remove={"roster": ["r1"]},
        add={"roster": [{"id": "r2", "type": "bike"}]},
        change={
            "roster": {"*": {"shift": window(0, 9000)}},
            "truck_types": {"*": {"breaks": None}},
        },
    )
    assert [(entry.id, entry.shift.end) for entry in new.roster] == [("t1", 9000), ("r2", 9000)]
    assert (new.freighter_types[0].count, new.truck_types[0].breaks) == (None, [])


def test_a_customer_zone_may_hand_freight_back():
    flow = {"kind": "pickup", "size": {"kg": 150}}
    base = days({"customer_zones": [place("old town", 0, 900, demand=[flow])]})["base"]
    assert [demand.kind for demand in base.demands[2:]] == ["pickup", "pickup"]


def test_a_comparison_says_how_each_design_fares_under_delays():
    calm = {"name": "calm", "delays": {"drive": 0, "work": 0, "pace": 0}}
    study = {"scenarios": [calm], "references": [], "seeds": 1, "iteration_limit": 50}
    result = compare(day_with(cafe__windows=[window(0, 1310)]), study)
    base, without_delays = result.scenarios
    assert base.on_time == pytest.approx(base.figures.street.on_time)
    assert base.on_time < 0.9 < without_delays.on_time
    assert "street.bad_day.on_time" in comparison_csv(result)

import math

import pytest

from daybefore import InputError, read_problem
from daybefore._evaluation.scenarios import study_days
from daybefore._evaluation.study import read_study
from tests.days import changed, place, random_day, small_day, window


def days(study, day=None):
    return study_days(read_problem(day or small_day()), read_study(study))


def under(day=None, **scenario):
    return days([{"name": "new", **scenario}], day)["new"]


def test_the_base_comes_first_and_the_references_last():
    assert list(days([{"name": "new"}])) == ["base", "new", "single tier", "no consolidation"]
    assert list(days({"references": []})) == ["base"]


def test_a_change_for_one_record_wins_over_one_for_all_and_null_lifts_a_limit():
    day = changed(small_day(), market__max_stay_s=600)
    changes = {"*": {"truck_bays": 2, "max_stay_s": None}, "square": {"truck_bays": 5}}
    new = under(day, add={"satellites": [place("square", 9, 9)]}, change={"satellites": changes})
    assert [(one.truck_bays, one.max_stay_s) for one in new.satellites] == [(2, None), (5, None)]


def test_a_change_keeps_the_fields_that_it_does_not_name():
    new = under(change={"freighter_types": {"bike": {"cost": {"per_km": 3}}}}, split="any")
    cost = new.freighter_types[0].cost
    assert (cost.fixed, cost.per_km, new.split) == (20, 3, "any")


def test_a_removed_record_is_mentioned_nowhere():
    day = changed(
        small_day(),
        cafe__zone="yard",
        cafe__satellites=["market"],
        truck__zones=["yard"],
        shed__fleet={"bike": 1},
    )
    day["zones"].append(place("port", 1, 1))
    new = under(
        day, remove={"satellites": ["market"], "zones": ["yard"], "freighter_types": ["bike"]}
    )
    assert (new.satellites, new.demands[0].satellites, new.demands[0].zone) == ([], [], None)
    assert (new.truck_types[0].zones, new.depots[0].fleet) == ([], {})


def test_fleet_limits_can_be_lifted():
    day = changed(small_day(), bike__count=1, truck__count=1, shed__capacity=1, shed__fleet={})
    assert under(day, lift_fleet_limits=True) == read_problem(small_day())


def test_a_larger_day_contains_each_smaller_one():
    day = random_day(3, demands=20)
    half, more, double = (
        {one.id for one in under(day, demand_factor=x).demands} for x in (0.5, 1.3, 2)
    )
    assert [len(half), len(more), len(double)] == [10, 26, 40]
    assert half < {one.id for one in day.demands} < more < double


def test_a_customer_zone_becomes_demands_that_fit_a_freighter():
    flows = [
        {"size": {"kg": 450}, "period": window(3600, 7200), "product": "food"},
        {"size": {"kg": 60}, "deliveries": 3},
    ]
    zone = place("centre", 1000, 0, radius_m=400, demand=flows)
    demands = days({"customer_zones": [zone]}, small_day(demands=[]))["base"].demands
    assert [one.size["kg"] for one in demands] == [90] * 5 + [20] * 3
    assert (demands[0].product, demands[0].windows[0].end, demands[5].windows) == (
        "food",
        7200,
        None,
    )
    points = {(one.location.x, one.location.y) for one in demands}
    assert len(points) == 8
    assert all(math.dist(point, (1000, 0)) <= 400 for point in points)


@pytest.mark.parametrize("seed", range(20))
def test_the_references_keep_every_demand_and_have_no_satellite(seed):
    day = random_day(seed)
    for name in ("single tier", "no consolidation"):
        reference = days({}, day)[name]
        assert [one.id for one in reference.demands] == [one.id for one in day.demands]
        assert reference.satellites == reference.truck_types == []


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"remove": {"satellites": ["markt"]}}, "did you mean `market`?"),
        ({"change": {"depots": {"barn": {}}}}, '`change.depots` names "barn"'),
        ({"change": {"satellites": {"*": {"truck_bay": None}}}}, "did you mean `truck_bays`?"),
        (
            {"change": {"satellites": {"*": {"truck_bays": -1}}}},
            'Scenario "new": Satellite "market"',
        ),
        ({"add": {"depots": [place("yard", 0, 0)]}}, "is a duplicate"),
        ({"demand_facter": 2}, "did you mean `demand_factor`?"),
        ({"name": "base"}, "more than one scenario is named 'base'"),
    ],
)
def test_a_bad_scenario_is_named_before_anything_is_planned(scenario, words):
    with pytest.raises(InputError) as caught:
        under(**scenario)
    assert words in str(caught.value)


def test_a_study_cannot_ask_for_an_endless_day():
    zone = place("centre", 0, 0, demand=[{"size": {"kg": 1e12}}])
    with pytest.raises(InputError, match="the most is 50,000"):
        days({"customer_zones": [zone]})

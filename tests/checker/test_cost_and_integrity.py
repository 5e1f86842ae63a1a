import pytest

import daybefore
from tests.checker.plans import bike, broken, day_with, findings, go
from tests.days import changed, small_day, small_plan, window


@pytest.mark.parametrize(
    ("prices", "cost"),
    [
        ({}, 0),
        ({"fixed": 7}, 7),
        ({"per_trip": 3}, 3),
        ({"per_km": 1.5}, 15),
        # From 1000 to 2700.
        ({"per_hour": 36}, 17),
        # The 5 km out take from 1500 to 2000, and those back from 2200 to 2700.
        ({"nuisance": [window(1900, 2300, per_km=1)]}, 2),
        ({"nuisance": [window(0, 1750, per_km=2), window(0, 9000, per_km=1)]}, 15),
        ({"nuisance": [window(2000, 2200, per_km=9)]}, 0),
    ],
)
def test_each_part_of_the_cost(prices, cost):
    day = day_with(truck__cost=prices, bike__cost={})
    assert daybefore.check(day, small_plan()).cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("fixed", "error", "valid"),
    [(100, 0.009, True), (100, -0.011, False), (1e8, 99, True), (1e8, 101, False)],
)
def test_the_stated_cost_is_right_within_a_cent_or_a_millionth(fixed, error, valid):
    plan = changed(small_plan(), cost=fixed + 45 + error)
    verdict = daybefore.check(day_with(truck__cost__fixed=fixed), plan)
    assert [finding.rule for finding in verdict.findings] == ([] if valid else [9])
    assert verdict.valid is bool(verdict) is valid


@pytest.mark.parametrize(
    "changes",
    [
        {"F1__id": "T1"},
        {"F1__type": "sledge"},
        {"F1__type": "truck"},
        {"T1__stops__1__place": "nowhere"},
        {"F1__stops__0__place": "yard"},
        {"unserved": [{"demand": "nobody"}]},
        {"parts": [{"id": "a", "demand": "nobody", "pieces": 1}]},
        {"freighters": [*small_plan()["freighters"], {"id": "F2", "type": "bike", "stops": []}]},
        {"freighters": [*small_plan()["freighters"], bike(small_day(), go("shed"), name="F2")]},
        {
            "T1__stops__0__load": ["cafe", "shop", "ghost"],
            "T1__stops__1__unload": ["cafe", "shop", "ghost"],
        },
    ],
)
def test_ids_are_unique_and_exist_and_every_vehicle_carries_something(changes):
    assert broken(small_day(), **changes) == {9}


def test_a_part_cannot_take_a_demand_s_id():
    parts = [{"id": "shop", "demand": "cafe", "pieces": 1}]
    assert 9 in broken(day_with(split="any"), parts=parts)


def test_a_finding_names_the_rule_the_vehicle_and_the_stop():
    (finding,) = findings(day_with(shop__windows=[window("00:10", "00:20")]))
    assert (finding.rule, finding.vehicle, finding.stop, finding.place) == (4, "F1", 3, "shop")
    assert str(finding) == (
        "Rule 4 (freighters), vehicle F1, stop 4 (shop): "
        "Service starts at 00:42:40, outside the demand's windows (00:10 to 00:20)."
    )


def test_every_broken_rule_is_reported_at_once():
    day = day_with(bike__range_m=1, market__truck_bays=0, cafe__service_s=99)
    assert broken(day) == {2, 6, 7}


@pytest.mark.parametrize("time", [-5, 1e308, -1e308])
def test_absurd_times_are_findings(time):
    plan = changed(small_plan(), F1__stops__1__depart=time, F1__stops__4__arrive=-time)
    day = day_with(
        profiles__lane__congestion=[{"from": 10, "factor": 2}],
        bike__cost={"per_hour": 1, "nuisance": [window(0, 9000, per_km=1)]},
    )
    assert any(str(one).startswith("Rule 2") for one in daybefore.check(day, plan).findings)

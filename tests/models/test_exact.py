"""The exact method, on days that can be worked out on paper, and as the judge of the search.

On the small day the truck costs 100 + 2 x 10 km = 120, and 140 with two trips. The bikes cost 25
for one trip, 27 for two, 23 for the cafe alone, and 48 for a bike each.
"""

import pytest

import daybefore
from daybefore._plans.pricing import plan_rank
from tests.days import changed, demand, place, random_day, small_day, small_plan, window
from tests.rules.trial import NOT_IN_EXACT

DAY = small_day()
SMALL_BIKE = changed(DAY, bike__capacity={"kg": 60})
# Both bikes must load from 1000 to 1100, the earliest time.
A_BIKE_EACH = changed(DAY, cafe__windows=[window(0, 1300)], shop__windows=[window(0, 1500)])
WITH_BARN = small_day(depots=[*DAY["depots"], place("barn", 2000, 0)])
FOOD_AND_PAINT = changed(DAY, cafe__product="food", shop__product="paint")
LATE_FREIGHT = changed(DAY, cafe__windows=[window(0, 1300)], shop__available_from=5000)


def exact(day, **options):
    return daybefore.solve(day, method="exact", **{"iteration_limit": 20_000, **options})


@pytest.mark.parametrize(
    ("day", "rule", "cost", "unserved"),
    [
        (DAY, {}, 120 + 25, []),
        (SMALL_BIKE, {}, 120 + 27, []),
        (DAY, {"truck__capacity": {"kg": 60}}, 140 + 27, []),
        (FOOD_AND_PAINT, {"incompatible": [["food", "paint"]]}, 140 + 27, []),
        (SMALL_BIKE, {"bike__max_trips": 1}, 120 + 48, []),
        # Two trips are 7 km.
        (SMALL_BIKE, {"bike__range_m": 6999}, 120 + 48, []),
        # One trip to both lasts 1220 s, and each of these 1220 s costs 0.01.
        (DAY, {"bike__max_duration_s": 1200}, 120 + 48, []),
        (DAY, {"bike__cost__per_hour": 36}, 145 + 12.2, []),
        # The truck would have to stay 660 s for the bike's second trip, unless there is a buffer.
        (SMALL_BIKE, {"market__max_stay_s": 659}, 140 + 27, []),
        (SMALL_BIKE, {"market__max_stay_s": 659, "market__storage_s": 1}, 120 + 27, []),
        (A_BIKE_EACH, {}, 120 + 48, []),
        (A_BIKE_EACH, {"market__freighter_bays": 1}, 120 + 23, ["shop"]),
        (A_BIKE_EACH, {"shed__capacity": 1}, 120 + 23, ["shop"]),
        (A_BIKE_EACH, {"bike__count": 1, "shop__priority": 1}, 120 + 25, ["cafe"]),
        # 90 kg do not half fill the truck.
        (DAY, {"truck__min_load": 0.5}, 0, ["cafe", "shop"]),
        # With nowhere else to wait, the bike goes by the shed, which is 1 km more.
        (LATE_FREIGHT, {"bike__max_linger_s": 0, "market__max_wait_s": 0}, 140 + 28, []),
        # From the shed to the barn is 2.5 km, and from the barn and back 4 km.
        (WITH_BARN, {"bike__ends_at": "any"}, 120 + 22.5, []),
        (WITH_BARN, {"bike__ends_at": "balanced"}, 120 + 24, []),
        # No truck: the bike costs 20 + (4.5 + 7 + 2.5) km.
        (DAY, {"yard__direct": True}, 34, []),
        (DAY, {"demands": []}, 0, []),
    ],
)
def test_it_proves_the_optimum(day, rule, cost, unserved):
    plan = exact(changed(day, **rule))
    assert [entry.demand for entry in plan.unserved] == unserved
    assert plan.cost == pytest.approx(cost)
    assert plan.solver["proven"]
    assert plan.solver["bound"] == pytest.approx(cost, rel=2e-4)
    assert plan.solver["gap"] < 2e-4
    assert "0.01 s" in plan.solver["rounding"]


def test_stopped_at_once_it_keeps_its_start_and_claims_no_proof():
    plan = exact(DAY, start=small_plan(), should_stop=lambda: True)
    assert plan.cost == pytest.approx(145)
    assert not plan.solver["proven"]
    assert plan.solver["gap"] == pytest.approx(1 - plan.solver["bound"] / 145)
    assert plan.solver["bound"] <= 145


def test_it_names_every_rule_that_it_does_not_model():
    day = changed(
        DAY,
        profiles__lane__congestion=[{"from": 0, "factor": 2}],
        truck__cost__nuisance=[window(0, 100, per_km=1)],
        cafe__pieces=2,
        split="any",
    )
    with pytest.raises(daybefore.InputError) as refusal:
        exact(day)
    assert [fault.split("`")[1] for fault in refusal.value.faults] == list(NOT_IN_EXACT)


def test_it_refuses_a_day_that_is_too_large():
    with pytest.raises(daybefore.InputError, match=r"too large .* 16 `demands`"):
        exact(small_day(demands=[demand(f"d{number}", number, 0) for number in range(16)]))


@pytest.mark.parametrize("method", ["exact", "decomposition"])
def test_pins_are_refused_and_not_ignored(method):
    with pytest.raises(daybefore.InputError, match=r"pins\.days"):
        daybefore.solve(DAY, method=method, start=small_plan(), pins=daybefore.Pins(days=["F1"]))


@pytest.mark.parametrize("seed", range(16))
def test_the_search_finds_the_optimum_of_a_small_random_day(seed):
    day = random_day(seed, demands=2 + seed % 2, without=NOT_IN_EXACT)
    optimum = exact(day)
    found = daybefore.solve(day, method="search", iteration_limit=5000)
    assert optimum.solver["proven"]
    assert plan_rank(day, found)[:-1] == plan_rank(day, optimum)[:-1]
    assert found.cost == pytest.approx(optimum.cost, rel=1e-3)


def test_it_proves_a_day_on_which_paid_vehicles_wait_for_each_other():
    assert exact(random_day(103, demands=3, without=NOT_IN_EXACT)).solver["proven"]


def test_with_no_time_it_still_serves_what_it_can():
    plan = exact(DAY, time_limit_s=0)
    assert (plan.unserved, plan.solver["proven"], plan.solver["bound"]) == ([], False, 0)

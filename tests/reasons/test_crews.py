"""As a pickup, the cafe is reached by 300, is at the market by 660, and at the yard by 1200."""

import pytest

from daybefore import read_problem
from daybefore._reasons import explain
from tests.checker.plans import day_with
from tests.days import place, window
from tests.reasons.test_reasons import reason

PICKUP = day_with(cafe__kind="pickup", cafe__zone="yard", cafe__pieces=2, split="any")
RIDER = {"id": "r1", "type": "bike"}


@pytest.mark.parametrize(
    ("code", "field", "possible", "impossible", "words"),
    [
        ("too_large", "cafe__size", {"kg": 100}, {"kg": 101}, "it is 101 kg"),
        ("too_large", "truck__capacity", {"kg": 40}, {"kg": 39}, "largest truck"),
        ("no_vehicle", "truck__count", 1, 0, "no truck"),
        ("no_satellite", "cafe__satellites", ["market"], [], "no satellite"),
        ("unreachable", "cafe__location", {"x": 9, "y": 9}, {"index": 0}, "unreachable"),
        ("stay_too_short", "market__max_stay_s", 200, 199, "200 s at market to take it over"),
        ("closed", "market__open", [window(0, 700)], [window(0, 699)], "market is not open"),
        ("closed", "yard__open", [window(1200, 1200)], [window(0, 1199)], "yard is not open"),
        ("out_of_range", "bike__range_m", 3000, 2999, "3.0 km"),
        ("out_of_range", "truck__range_m", 10_000, 9999, "range of truck"),
        ("day_too_long", "bike__max_duration_s", 760, 759, "13 minutes"),
        ("too_late", "cafe__windows", [window(0, 300)], [window(0, 299)], "before 00:05"),
        ("outside_shift", "bike__shift", window(0, 760), window(0, 759), "bike cannot be back"),
        ("outside_shift", "truck__shift", window(0, 1200), window(0, 1199), "truck cannot be back"),
    ],
)
def test_a_pickup_s_proof_holds_only_past_the_boundary(code, field, possible, impossible, words):
    assert reason(PICKUP, **{field: possible}).reason == "did_not_fit"
    entry = reason(PICKUP, **{field: impossible})
    assert (entry.reason, words in entry.detail) == (code, True)
    assert "`split`" not in entry.remedy


@pytest.mark.parametrize(
    "changes",
    [
        {"truck__min_load": 1, "market__sorting_s": 90_000},
        {"truck__count": 0, "yard__direct": True},
        {"truck__count": 0, "cafe__zone": None, "bike__satellites": []},
        # Straight after a stop at the market, it need not park.
        {"cafe__location": {"x": 0, "y": 0}, "bike__parking_s": 90_000},
    ],
)
def test_what_would_stop_a_delivery_need_not_stop_a_pickup(changes):
    assert reason(PICKUP, **changes).reason == "did_not_fit"


def test_pickups_do_not_fill_a_truck_s_min_load():
    assert reason(truck__min_load=0.1, shop__kind="pickup").reason == "below_min_load"


@pytest.mark.parametrize(
    ("roster", "changes", "code"),
    [
        ([RIDER | {"shift": window(0, 1660)}], {}, "did_not_fit"),
        ([RIDER | {"shift": window(0, 1659)}], {}, "outside_shift"),
        ([RIDER | {"shift": window(0, 1659)}, RIDER | {"id": "r2"}], {}, "did_not_fit"),
        ([RIDER | {"shift": window(5000, 9000)}], {"cafe__windows": [window(0, 5399)]}, "too_late"),
        ([RIDER | {"home": "shed"}], {"bike__range_m": 3000}, "did_not_fit"),
        ([RIDER | {"home": "barn"}], {"bike__range_m": 3000}, "out_of_range"),
        ([RIDER | {"home": "barn"}], {"bike__depots": ["shed"]}, "no_vehicle"),
    ],
)
def test_the_roster_s_hours_and_homes_count(roster, changes, code):
    depots = [place("shed", -500, 0), place("barn", -900, 0)]
    assert reason(day_with(roster=roster, depots=depots), **changes).reason == code


def test_breaks_lengthen_the_shortest_day():
    # 760 s of driving and work need one break.
    day = day_with(bike__breaks=[{"every_s": 500, "duration_s": 300}])
    assert reason(day, bike__max_duration_s=1059).reason == "day_too_long"
    (entry,) = explain(read_problem(day | {"roster": [RIDER]}), ["cafe"])
    assert "a larger roster or longer shifts, shorter breaks" in entry.remedy
    assert reason(day, bike__max_duration_s=1060).reason == "did_not_fit"

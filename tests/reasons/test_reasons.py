"""On the small day, a truck can be at the market by 1000, and a bike at the cafe by 1300."""

import pytest

from daybefore import read_problem
from daybefore._reasons import explain
from tests.days import changed, small_day, window


def reason(day=None, **changes):
    (entry,) = explain(read_problem(changed(day or small_day(), **changes)), ["cafe"])
    assert entry.remedy.endswith(".")
    return entry


@pytest.mark.parametrize(
    ("code", "field", "possible", "impossible", "words"),
    [
        ("too_large", "cafe__size", {"kg": 100}, {"kg": 101}, "101 kg, and the largest freighter"),
        (
            "too_large",
            "truck__capacity",
            {"kg": 40},
            {"kg": 39},
            "largest truck for it takes 39 kg",
        ),
        ("no_vehicle", "bike__count", 1, 0, "no freighter"),
        ("no_vehicle", "shed__fleet", {"bike": 1}, {}, "no freighter"),
        ("no_vehicle", "truck__max_trips", 1, 0, "no truck"),
        ("below_min_load", "truck__min_load", 0.18, 0.19, "`min_load`"),
        ("no_satellite", "cafe__satellites", ["market"], [], "no satellite"),
        ("no_satellite", "truck__zones", ["yard"], [], "no satellite"),
        ("unreachable", "cafe__location", {"x": 9, "y": 9}, {"index": 0}, "unreachable"),
        ("stay_too_short", "market__max_stay_s", 200, 199, "needs 200 s at market"),
        ("closed", "market__open", [window(0, 1200)], [window(0, 1199)], "market is not open"),
        ("closed", "yard__open", [window(0, 250), window(250, 500)], [window(0, 499)], "yard"),
        ("closed", "market__freighter_bays", 1, 0, "has no bay"),
        ("out_of_range", "bike__range_m", 3000, 2999, "3.0 km"),
        ("out_of_range", "truck__range_m", 10_000, 9999, "range of truck"),
        ("day_too_long", "bike__max_duration_s", 760, 759, "13 minutes"),
        ("too_late", "cafe__windows", [window(0, 1300)], [window(0, 1299)], "before 00:21:40"),
        ("outside_shift", "bike__shift", window(0, 1660), window(0, 1659), "before 00:27:40"),
        ("outside_shift", "cafe__available_from", 18_300, 18_301, "truck cannot be back"),
    ],
)
def test_a_proof_holds_only_past_the_boundary(code, field, possible, impossible, words):
    assert reason(**{field: possible}).reason == "did_not_fit"
    entry = reason(**{field: impossible})
    assert entry.reason == code
    assert entry.detail.startswith("It cannot be served at all, because")
    assert words in entry.detail


@pytest.mark.parametrize("fleet", ["truck", "bike"])
def test_a_product_needs_a_vehicle_on_each_tier(fleet):
    entry = reason(cafe__product="ice", **{f"{fleet}__products": ["food"]})
    assert (entry.reason, "product ice" in entry.detail) == ("no_vehicle_for_product", True)


def test_a_direct_zone_needs_no_truck():
    assert reason(truck__count=0, yard__direct=True).reason == "did_not_fit"


@pytest.mark.parametrize(
    ("split", "kg", "code"),
    [
        ("none", 150, "too_large"),
        ("last_leg", 150, "did_not_fit"),
        ("last_leg", 600, "too_large"),
        ("any", 600, "did_not_fit"),
        ("any", 601, "too_large"),
    ],
)
def test_pieces_count_on_the_legs_that_may_be_split(split, kg, code):
    assert reason(split=split, cafe__pieces=6, cafe__size={"kg": kg}).reason == code


def test_each_vehicle_may_fall_short_in_another_unit():
    day = small_day()
    day["freighter_types"].append({"id": "cart", "profile": "lane", "capacity": {"m3": 1}})
    detail = reason(day, cafe__size={"kg": 200, "m3": 2}).detail
    assert "bike takes only 100 kg, cart takes only 1 m3" in detail


def test_congestion_counts():
    # The bike's 200 s from 1100 take twice as long from 1200 on.
    jam = {"profiles__lane__congestion": [{"from": 1200, "factor": 2}]}
    assert reason(cafe__windows=[window(0, 1400)], **jam).reason == "did_not_fit"
    assert reason(cafe__windows=[window(0, 1399)], **jam).reason == "too_late"


@pytest.mark.parametrize("gap", [None, 2_147_483_647])
def test_a_way_through_another_customer_is_a_way(gap):
    def day(shop_to_cafe):
        cells = [[0, 9, gap, 9], [9, 0, gap, 9], [9, 9, 0, 9], [9, 9, shop_to_cafe, 0]]
        places = ("shed", "market", "cafe", "shop")
        indexes = {f"{name}__location__index": index for index, name in enumerate(places)}
        lane = {"durations_s": cells, "distances_m": cells}
        return changed(small_day(), profiles__lane=lane, **indexes)

    assert reason(day(9)).reason == "did_not_fit"
    assert reason(day(gap)).reason == "unreachable"


def test_the_remedy_for_a_crowded_day_names_what_is_limited():
    assert "more vehicles" not in reason().remedy
    assert "more vehicles, more bays" in reason(bike__count=1, market__truck_bays=1).remedy

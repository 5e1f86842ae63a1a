import pytest

from tests.checker.plans import bike, broken, day_with, errand, go, haul
from tests.days import changed, demand, small_day

LEFT_OUT = {"demand": "bank", "reason": "did_not_fit", "detail": "It did not fit."}


def with_bank():
    day = small_day()
    day["demands"].append(demand("bank", 0, 900))
    return day


def test_a_demand_is_delivered_or_listed():
    assert broken(with_bank(), unserved=[LEFT_OUT]) == set()
    assert broken(with_bank()) == {1}


def test_a_demand_is_listed_only_once():
    assert broken(with_bank(), unserved=[LEFT_OUT, LEFT_OUT]) == {1}


def test_a_delivered_demand_is_not_listed():
    assert broken(small_day(), unserved=[{"demand": "cafe"}]) == {1}


def direct(day, name, *items):
    stops = [go("yard", 100, load=list(items)), go("cafe", 60, unload=list(items))]
    return bike(day, go("shed"), *stops, go("shed"), name=name)


def cafe_only(**changes):
    return changed(small_day(demands=[demand("cafe", 1000, 0, kg=150, pieces=3)]), **changes)


def test_a_demand_is_delivered_only_once():
    day = cafe_only(yard__direct=True, cafe__size={"kg": 1})
    assert broken(day, trucks=[], freighters=[direct(day, "F1", "cafe")]) == set()
    twice = [direct(day, "F1", "cafe"), direct(day, "F2", "cafe")]
    assert broken(day, trucks=[], freighters=twice) == {1}


def split_plan(day, pieces=(2, 1), **changes):
    parts = [
        {"id": name, "demand": "cafe", "pieces": n} for name, n in zip("ab", pieces, strict=True)
    ]
    return {
        "cost": 0,
        "trucks": [haul(day, "T1", "a", "b")],
        "freighters": [errand(day, "F1", "cafe", "a"), errand(day, "F2", "cafe", "b")],
        "parts": parts,
        **changes,
    }


@pytest.mark.parametrize(("split", "rules"), [("none", {1}), ("last_leg", set()), ("any", set())])
def test_splitting_needs_a_policy(split, rules):
    day = cafe_only(split=split)
    assert broken(day, split_plan(day)) == rules


@pytest.mark.parametrize("pieces", [(1, 1), (2, 2), (3, 0), (4, -1)])
def test_parts_add_up_to_the_demand(pieces):
    day = cafe_only(split="any", cafe__size={"kg": 30})
    assert broken(day, split_plan(day, pieces)) == {1}


def test_a_part_weighs_its_share():
    day = cafe_only(split="any", bike__capacity={"kg": 99})
    assert broken(day, split_plan(day)) == {7}


def test_every_part_is_delivered():
    day = cafe_only(split="any")
    plan = split_plan(day, trucks=[haul(day, "T1", "a")])
    assert broken(day, plan, freighters=plan["freighters"][:1]) == {1}


def test_a_split_demand_does_not_also_travel_whole():
    day = cafe_only(split="any", yard__direct=True, cafe__size={"kg": 30})
    plan = split_plan(day)
    assert broken(day, plan, freighters=[*plan["freighters"], direct(day, "F3", "cafe")]) == {1}


def test_an_unserved_demand_has_no_parts():
    day = cafe_only(split="any")
    assert broken(
        day, split_plan(day, trucks=[], freighters=[], unserved=[{"demand": "cafe"}])
    ) == {1}


@pytest.mark.parametrize(("split", "rules"), [("last_leg", {1}), ("any", set())])
def test_on_the_last_leg_all_parts_have_one_source(split, rules):
    day = cafe_only(split=split, yard__direct=True)
    assert (
        broken(day, split_plan(day, trucks=[haul(day, "T1", "a"), haul(day, "T2", "b")])) == rules
    )
    mixed = [errand(day, "F1", "cafe", "a"), direct(day, "F2", "b")]
    assert broken(day, split_plan(day, trucks=[haul(day, "T1", "a")], freighters=mixed)) == rules


def test_one_direct_zone_is_one_source():
    day = cafe_only(split="last_leg", yard__direct=True)
    both = [direct(day, "F1", "a"), direct(day, "F2", "b")]
    assert broken(day, split_plan(day, trucks=[], freighters=both)) == set()


def test_a_day_with_no_demands_has_an_empty_plan():
    assert broken(day_with(demands=[]), trucks=[], freighters=[]) == set()

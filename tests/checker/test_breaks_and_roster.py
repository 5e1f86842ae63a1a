import pytest

from tests.checker.plans import bike, broken, day_with, go, haul, priced
from tests.days import changed, place, small_day, window

BOTH = ["cafe", "shop"]


def resting(*breaks):
    """The bike's day runs from 1000 to 5560. It is free at the market from 1100 to 2000, at the
    cafe from 2300 to 3000 and from 3060 to 4000, and at the shed from 4760 to 5560."""
    day = small_day()
    stops = [
        go("market", 100, start=2000, load=BOTH),
        go("cafe", 1000, start=3000, unload=["cafe"]),
    ]
    stops += [go("shop", 60, unload=["shop"]), go("shed", 800), go("shed", 500)]
    rider = bike(day, go("shed", start=1000), *stops)
    rider["breaks"] = [{"start": start, "end": end} for start, end in breaks]
    return priced(day, [haul(day, "T1", *BOTH)], [rider])


@pytest.mark.parametrize(
    ("breaks", "rules"),
    [
        ([(2300, 3000), (3060, 4000), (4760, 5560)], set()),
        ([(2299, 2900)], {2}),
        ([(2400, 3001)], {2}),
        ([(3059, 3600)], {2}),
        ([(3400, 4001)], {2}),
        ([(2400, 3600)], {2}),
        ([(1200, 1800)], {2}),
        ([(5600, 5900)], {2}),
        ([(2600, 2500)], {2}),
        ([(3100, 3200), (2400, 2500)], {2}),
        ([(2400, 2500), (2450, 2600)], {2}),
        ([(2400, 2500), (2500, 2600)], {2}),
    ],
)
def test_where_a_break_may_lie(breaks, rules):
    assert broken(small_day(), resting(*breaks)) == rules


def test_a_break_comes_after_parking():
    day = day_with(bike__parking_s=50, shop__service_s=10)
    assert broken(day, resting((2350, 2900)), F1__stops__3__start=4250) == set()
    assert broken(day, resting((2349, 2900)), F1__stops__3__start=4250) == {2}


@pytest.mark.parametrize(
    ("rules", "breaks", "valid"),
    [
        ([window(2400, 2400, duration_s=600)], [(2400, 3000)], True),
        ([window(2400, 2400, duration_s=601)], [(2400, 3000)], False),
        ([window(2401, 3000, duration_s=300)], [(2400, 3000)], False),
        ([window(2000, 2399, duration_s=300)], [(2400, 3000)], False),
        ([window(2000, 3000, duration_s=300)], [(2400, 2600), (2601, 2800)], False),
        ([window(0, 1000, duration_s=600)], [], True),
        ([window(0, 1001, duration_s=600)], [], False),
        ([window(0, 5560, duration_s=600)], [], True),
        ([window(0, 5559, duration_s=600)], [], False),
        ([{"every_s": 4560, "duration_s": 600}], [], True),
        ([{"every_s": 4559, "duration_s": 600}], [], False),
        ([{"every_s": 2060, "duration_s": 600}], [(3060, 3660)], True),
        ([{"every_s": 2059, "duration_s": 600}], [(3060, 3660)], False),
        ([{"every_s": 2560, "duration_s": 600}], [(2400, 3000)], True),
        ([{"every_s": 2559, "duration_s": 600}], [(2400, 3000)], False),
        ([{"every_s": 2560, "duration_s": 601}], [(2400, 3000)], False),
        ([{"every_s": 1760, "duration_s": 600}], [(2400, 3000), (4760, 5360)], True),
        ([{"every_s": 1759, "duration_s": 600}], [(2400, 3000), (4760, 5360)], False),
        (
            [{"every_s": 2560, "duration_s": 600}, window(0, 2400, duration_s=60)],
            [(2400, 3000)],
            True,
        ),
    ],
)
def test_breaks_that_are_due(rules, breaks, valid):
    assert broken(day_with(bike__breaks=rules), resting(*breaks)) == (set() if valid else {7})


def test_a_break_after_service_is_not_lingering():
    day = day_with(bike__max_linger_s=40)
    assert broken(day, resting((3100, 4000))) == set()
    assert broken(day, resting((2300, 3000), (3101, 4000))) == {4}


def test_a_truck_rests_while_freighters_load_and_its_stay_counts_that():
    day = day_with(truck__breaks=[window(1500, 1900, duration_s=600)])
    plan = changed(resting(), trucks=[haul(day, "T1", *BOTH, at=1400, stay_s=800)])
    assert broken(day, plan) == {7}
    rest = [{"start": 1600, "end": 2200}]
    assert broken(day, plan, T1__breaks=rest) == set()
    assert broken(changed(day, market__max_stay_s=799), plan, T1__breaks=rest) == {6}


RIDER = {"id": "F1", "type": "bike"}
DEPOTS = [place("shed", -500, 0), place("barn", 0, 0)]
ZONES = [place("yard", -5000, 0), place("port", 0, 0)]


@pytest.mark.parametrize(
    ("roster", "changes", "rules"),
    [
        ([RIDER, RIDER | {"id": "unused"}], {}, set()),
        ([RIDER | {"id": "other"}], {}, {7}),
        ([RIDER, RIDER | {"id": "T1"}], {}, {7}),
        ([RIDER], {"bike__count": 0}, {7}),
        ([RIDER | {"shift": window(1900, 3120)}], {}, set()),
        ([RIDER | {"shift": window(1901, 3120)}], {}, {2}),
        ([RIDER | {"shift": window(1900, 3119)}], {}, {2}),
        ([RIDER | {"shift": window(0, 9000)}], {"bike__shift": window(0, 3119)}, {2}),
        ([RIDER | {"home": "shed"}], {"depots": DEPOTS}, set()),
        ([RIDER | {"home": "barn"}], {"depots": DEPOTS}, {7}),
        ([{"id": "T1", "type": "truck", "home": "yard"}], {"zones": ZONES}, set()),
        ([{"id": "T1", "type": "truck", "home": "port"}], {"zones": ZONES}, {7}),
    ],
)
def test_the_roster(roster, changes, rules):
    assert broken(day_with(roster=roster, **changes)) == rules

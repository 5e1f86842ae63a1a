"""In the crew plan, the truck is at the market from 2000 to 3120, and the bike is back at 3020."""

import pytest

import daybefore
from tests.checker.plans import bike, broken, crew_day, crew_plan, findings, go, priced, truck
from tests.days import changed, place, window

TWO_ZONES = [place("yard", -5000, 0, direct=True), place("port", -5000, 0, direct=True)]
LEFT_OUT = {"unserved": [{"demand": "cafe"}]}


def fetch(day, *ending):
    return bike(day, go("shed", start=1000), go("shop", 60, load=["shop"]), *ending)


def collection(day, at, stay_s=200, zone="yard"):
    """The bike unloads from 1960 to 2060. A truck that left its zone empty starts at `at`."""
    stops = go("market", stay_s, load=["shop"]), go(zone, unload=["shop"])
    lorry = truck(day, go("yard", start=at - 500), *stops)
    rider = fetch(day, go("market", 100, unload=["shop"]), go("shed"))
    return priced(day, [lorry], [rider], **LEFT_OUT)


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({}, set()),
        ({"shop__windows": [window(2560, 2560)]}, set()),
        ({"shop__windows": [window(0, 2559)]}, {4}),
        ({"shop__service_s": 61}, {2}),
        ({"shop__satellites": ["market"]}, set()),
        ({"shop__satellites": []}, {7}),
        ({"shop__zone": None}, set()),
        ({"zones": TWO_ZONES, "shop__zone": "port"}, {3}),
        ({"yard__open": [window(1000, 1500), window(3620, 3620)]}, set()),
        ({"yard__open": [window(1000, 3619)]}, {3}),
        # The cafe's 40 kg are off before the shop's 50 kg come aboard.
        ({"bike__capacity": {"kg": 50}, "truck__capacity": {"kg": 50}}, set()),
        ({"bike__capacity": {"kg": 49}}, {7}),
        ({"truck__capacity": {"kg": 49}}, {7}),
        ({"bike__max_trips": 1, "truck__max_trips": 1, "truck__max_stops": 1}, set()),
        ({"shop__product": "waste", "bike__products": ["waste"]}, set()),
        ({"shop__product": "waste", "bike__products": []}, {7}),
        ({"shop__product": "waste", "truck__products": []}, {7}),
        ({"truck__min_load": 0.08}, set()),
        ({"truck__min_load": 0.09}, {7}),
        ({"shop__kind": "delivery"}, {3, 4}),
        ({"cafe__kind": "pickup"}, {3, 4}),
    ],
)
def test_a_pickup_goes_back_through_both_tiers(changes, rules):
    assert broken(crew_day(**changes), crew_plan(crew_day())) == rules


def test_products_that_are_never_aboard_together_still_share_the_trip():
    day = crew_day(cafe__product="food", shop__product="waste", incompatible=[["food", "waste"]])
    assert [one.vehicle for one in findings(day, crew_plan(day))] == ["T1", "F1"]


def test_a_pickup_adds_to_the_deliveries_still_aboard():
    def plan(day):
        stops = go("yard", 100, load=["cafe"]), go("shop", 60, load=["shop"])
        ending = go("cafe", 60, unload=["cafe"]), go("yard", unload=["shop"]), go("shed")
        return priced(day, [], [bike(day, go("shed"), *stops, *ending)])

    for kg, rules in ((90, set()), (89, {7})):
        day = crew_day(yard__direct=True, bike__capacity={"kg": kg})
        assert broken(day, plan(day)) == rules


@pytest.mark.parametrize(
    ("changes", "ending", "rules"),
    [
        ({"shop__zone": None}, ["shed"], set()),
        ({}, ["shed"], {4}),
        ({"yard__direct": True}, ["yard", "shed"], set()),
        ({}, ["yard", "shed"], {4}),
        ({"zones": TWO_ZONES}, ["port", "shed"], {4}),
        ({"zones": TWO_ZONES, "shop__zone": None}, ["port", "shed"], set()),
        ({"yard__direct": True, "yard__open": [window(2960, 2960)]}, ["yard", "shed"], set()),
        ({"yard__direct": True, "yard__open": [window(2961, 9000)]}, ["yard", "shed"], {4}),
        ({}, ["market", "shed"], {2, 5}),
        ({"shop__zone": None, "bike__parking_s": 1}, ["shed"], {2}),
    ],
)
def test_where_a_freighter_may_leave_a_pickup(changes, ending, rules):
    day = crew_day(**changes)
    rider = fetch(day, go(ending[0], unload=["shop"]), *map(go, ending[1:]))
    assert broken(day, priced(day, [], [rider], **LEFT_OUT)) == rules


def test_a_pickup_is_unloaded_at_the_very_next_place():
    day = crew_day(yard__direct=True)
    rider = fetch(day, go("shed"), go("yard", unload=["shop"]), go("shed"))
    assert broken(day, priced(day, [], [rider], **LEFT_OUT)) == {4}
    plan = collection(day, 1960)
    stops = go("market", 200, load=["shop"]), go("yard"), go("yard", unload=["shop"])
    assert broken(day, plan, trucks=[truck(day, go("yard", start=1460), *stops)]) == {3}


@pytest.mark.parametrize(
    ("storage_s", "at", "rules"),
    [
        (0, 1960, set()),
        (0, 1961, {5}),
        (0, 1860, set()),
        (0, 1859, {5}),
        (300, 1860, set()),
        (300, 1859, {5}),
        (300, 2360, set()),
        (300, 2361, {5}),
    ],
)
def test_the_times_of_a_hand_over(storage_s, at, rules):
    # Neither sorting nor `min_load` concerns a truck that only collects.
    day = crew_day(market__storage_s=storage_s, market__sorting_s=900, truck__min_load=1)
    assert broken(day, collection(day, at)) == rules


def test_a_stop_that_only_moves_pickups_takes_its_time():
    day = crew_day()
    assert broken(day, collection(day, 1960, stay_s=199)) == {2}
    assert broken(crew_day(bike__load_s=101), collection(day, 1960)) == {2}


def test_a_truck_takes_only_what_a_freighter_leaves():
    day = crew_day(shop__zone=None)
    rider = fetch(day, go("shed", unload=["shop"]))
    assert broken(day, collection(day, 1960), freighters=[rider]) == {5}


def test_a_trip_is_a_run_of_stops_and_not_a_loading():
    day = crew_day(bike__cost={"per_trip": 7}, truck__cost={"per_trip": 100})
    assert crew_plan(day)["cost"] == collection(day, 1960)["cost"] == 107
    day = changed(day, cafe__kind="pickup", shop__zone=None)
    again = go("shed", unload=["shop"]), go("cafe", 60, load=["cafe"]), go("shed", unload=["cafe"])
    plan = priced(day, [], [fetch(day, *again)])
    assert daybefore.check(day, plan).valid and plan["cost"] == 14
    assert broken(changed(day, bike__max_trips=1), plan) == {7}
    assert broken(crew_day(truck__max_stops=0), collection(crew_day(), 1960)) == {7}


def test_a_pickup_is_taken_once_whole_and_at_its_own_door():
    day = crew_day(shop__zone=None, shop__pieces=2, split="any")
    home = go("shed", unload=["shop"])
    assert broken(day, priced(day, [], [], **LEFT_OUT)) == {1}
    twice = fetch(day, home, go("shop", 60, load=["shop"]), home)
    assert broken(day, priced(day, [], [twice], **LEFT_OUT)) == {1}
    elsewhere = bike(day, go("shed"), go("cafe", 60, load=["shop"]), home)
    assert broken(day, priced(day, [], [elsewhere], **LEFT_OUT)) == {4}
    parts = [{"id": name, "demand": "shop", "pieces": 1} for name in "ab"]
    split = bike(day, go("shed"), go("shop", 60, load=["a", "b"]), go("shed", unload=["a", "b"]))
    assert broken(day, priced(day, [], [split], parts=parts, **LEFT_OUT)) == {1}

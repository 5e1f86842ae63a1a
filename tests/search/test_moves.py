"""Each move, made alone on a day with no chance in it, does what its name says."""

import pytest

import daybefore
from daybefore._search.kernels.moves.table import MOVES
from tests.days import changed
from tests.search.days import search_for, town

NAMES = [move.make.__name__ for move in MOVES]


def mixed_town():
    day = town(60, truck__capacity={"kg": 200}, truck__max_trips=3, bike__ends_at="balanced")
    day = changed(day, barn__capacity=1)
    van = changed(day["freighter_types"][0], id="van", capacity={"kg": 130}, cost__fixed=24)
    return day | {"freighter_types": [*day["freighter_types"], van]}


def search_with_only(name):
    search = search_for(mixed_town())
    moves = search.engine.workspace["moves"]
    moves["share"], moves["share"][NAMES.index(name)] = 0, 1
    return search


@pytest.mark.parametrize("name", NAMES)
def test_a_move_gains_and_keeps_the_plan_valid(name, monkeypatch):
    monkeypatch.setenv("DAYBEFORE_AUDIT", "1")
    search = search_with_only(name)
    first_cost = search.plan().cost
    search.engine.anneal(400)
    plan = search.plan()
    assert search.engine.workspace["moves"]["tried"][NAMES.index(name)] == 400
    assert plan.cost < first_cost
    assert daybefore.check(mixed_town(), plan).valid


def trips_of(vehicles):
    """Each trip's place of loading and its freight in order, with its vehicle's type and ends."""
    trips = []
    for vehicle in vehicles:
        for stop in vehicle.stops:
            if stop.load:
                trips.append({"site": stop.place, "items": (), "vehicle": vehicle})
            elif stop.unload:
                trips[-1]["items"] += tuple(stop.unload if stop.kind == "customer" else [])
                trips[-1]["brings"] = trips[-1].get("brings", frozenset()) | set(stop.unload)
    return trips


def aspects(plan):
    """What a move may change, each apart from the others."""
    rounds, loads = trips_of(plan.freighters), trips_of(plan.trucks)
    vehicles = [*plan.trucks, *plan.freighters]

    def days(trips):
        ids = {trip["vehicle"].id for trip in trips}
        return {frozenset(t["brings"] for t in trips if t["vehicle"].id == name) for name in ids}

    return {
        "rounds": {trip["items"] for trip in rounds},
        "number of rounds": len(rounds),
        "sources": {item: trip["site"] for trip in rounds for item in trip["items"]},
        "truck loads": {trip["brings"] for trip in loads},
        "freighters' days": days(rounds),
        "trucks' days": days(loads),
        "types": sorted(vehicle.type for vehicle in vehicles),
        "homes": {
            (v.stops[0].place, v.stops[1].load[0], v.stops[-1].place) for v in plan.freighters
        },
    }


# With no strings taken out beside it, a move changes the first of these, and none of the others.
@pytest.mark.parametrize(
    ("name", "changes", "keeps"),
    [
        ("change_trucks", "truck loads", ["rounds", "sources", "freighters' days"]),
        ("change_source", "sources", ["rounds", "freighters' days"]),
        ("split_trip", "number of rounds", []),
        ("swap_tails", "rounds", []),
        ("exchange_freighter_trips", "freighters' days", ["rounds", "sources", "truck loads"]),
        ("exchange_truck_trips", "trucks' days", ["rounds", "truck loads", "freighters' days"]),
        ("change_type", "types", ["rounds", "sources", "truck loads"]),
        ("trade_homes", "homes", ["rounds", "sources", "truck loads", "types"]),
    ],
)
def test_a_move_changes_what_it_should_and_no_more(name, changes, keeps):
    search = search_with_only(name)
    search.engine.workspace["tuning"]["slack_rate"] = 0
    search.engine.workspace["tuning"]["mean_removed"] = 0  # No demand may lose its place either.
    search.engine.configure(temperature=100.0)
    before = aspects(search.current_plan())
    search.engine.anneal(200)
    after = aspects(search.current_plan())
    assert after[changes] != before[changes]
    assert {aspect: after[aspect] for aspect in keeps} == {
        aspect: before[aspect] for aspect in keeps
    }
    if name == "split_trip":
        assert all(any(set(new) <= set(old) for old in before["rounds"]) for new in after["rounds"])
    if name == "swap_tails":
        assert {trip[0] for trip in after["rounds"]} & {trip[0] for trip in before["rounds"]}
        assert after["number of rounds"] <= before["number of rounds"]


@pytest.mark.parametrize(
    ("name", "is_taken_out"),
    [
        (
            "remove_whole_trip",
            lambda out, plan: out in [set(t["items"]) for t in trips_of(plan.freighters)],
        ),
        (
            "remove_truck_stop",
            lambda out, plan: out in [set(s.unload) for v in plan.trucks for s in v.stops],
        ),
        (
            "remove_strings",
            lambda out, plan: all(is_string(t["items"], out) for t in trips_of(plan.freighters)),
        ),
    ],
)
def test_a_ruin_takes_out_what_it_should(name, is_taken_out):
    search = search_with_only(name)
    engine, tuning = search.engine, search.engine.workspace["tuning"]
    tuning["slack_rate"] = tuning["split_string_rate"] = 0
    for _ in range(20):
        plan = search.current_plan()
        engine.anneal(1)
        pending = engine.workspace["pending"]["number"][: engine.current.control["pending_count"]]
        assert len(pending) > 0
        assert is_taken_out({f"d{number}" for number in pending}, plan)


def is_string(items, chosen):
    positions = [position for position, item in enumerate(items) if item in chosen]
    return not positions or positions[-1] - positions[0] == len(positions) - 1


def test_strings_for_a_new_trip_open_more_trips_than_plain_strings():
    def trips_after(name):
        engine = search_with_only(name).engine
        engine.configure(temperature=1e4)
        counts = []
        for _ in range(100):
            engine.anneal(1)
            counts.append(engine.current.totals["trips"][1])
        return sum(counts)

    assert trips_after("remove_strings_for_new_trip") > trips_after("remove_strings")


def test_moves_that_can_do_nothing_get_no_share():
    day = town(bike__max_trips=1, truck__max_trips=1)
    shares = dict(zip(NAMES, search_for(day).engine.workspace["moves"]["share"], strict=True))
    assert shares["split_trip"] == shares["exchange_freighter_trips"] == shares["change_type"] == 0
    assert sum(shares.values()) == pytest.approx(1)

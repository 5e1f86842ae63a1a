"""Each move alone improves a first plan, and keeps it valid."""

import pytest

import daybefore
from daybefore._search.kernels import scratch
from daybefore._search.tuning import SHARES
from tests.days import changed
from tests.search.days import search_for, town

NAMES = [
    *("STRINGS", "NEW_TRIP", "WHOLE_TRIP", "TRUCK_STOP", "REFEED", "RESOURCE", "SPLIT", "CROSS"),
    *("EXCHANGE_FREIGHTERS", "EXCHANGE_TRUCKS", "RETYPE", "TRADE_HOMES"),
]


def mixed_town():
    day = town(60, truck__capacity={"kg": 200}, bike__ends_at="balanced")
    van = changed(day["freighter_types"][0], id="van", capacity={"kg": 130}, cost__fixed=24)
    return day | {"freighter_types": [*day["freighter_types"], van]}


def test_every_move_is_listed():
    assert sorted(getattr(scratch, name) for name in NAMES) == sorted(SHARES)


@pytest.mark.parametrize("name", NAMES)
def test_a_move_gains(name, monkeypatch):
    monkeypatch.setenv("DAYBEFORE_AUDIT", "1")
    search, move = search_for(mixed_town()), getattr(scratch, name)
    moves, first_cost = search.team.scratch["moves"], float(search.team.best.totals["cost"])
    moves["share"], moves["share"][move] = 0, 1
    search.team.anneal(400)
    plan = search.plan()
    assert moves["tried"][move] == 400
    assert plan.cost < first_cost
    assert daybefore.check(mixed_town(), plan).valid


def test_moves_that_can_do_nothing_get_no_share():
    day = town(bike__max_trips=1, truck__max_trips=1)
    shares = search_for(day).team.scratch["moves"]["share"]
    assert shares[[scratch.SPLIT, scratch.EXCHANGE_FREIGHTERS, scratch.RETYPE]].sum() == 0
    assert shares.sum() == pytest.approx(1)

"""Each move alone improves a first plan, and keeps it valid."""

import pytest

import daybefore
from daybefore._search.kernels.records import workspace
from daybefore._search.phases.tuning import SHARES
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
    assert sorted(getattr(workspace, name) for name in NAMES) == sorted(SHARES)


@pytest.mark.parametrize("name", NAMES)
def test_a_move_gains(name, monkeypatch):
    monkeypatch.setenv("DAYBEFORE_AUDIT", "1")
    search, move = search_for(mixed_town()), getattr(workspace, name)
    moves, first_cost = search.engine.workspace["moves"], float(search.engine.best.totals["cost"])
    moves["share"], moves["share"][move] = 0, 1
    search.engine.anneal(400)
    plan = search.plan()
    assert moves["tried"][move] == 400
    assert plan.cost < first_cost
    assert daybefore.check(mixed_town(), plan).valid


def test_moves_that_can_do_nothing_get_no_share():
    day = town(bike__max_trips=1, truck__max_trips=1)
    shares = search_for(day).engine.workspace["moves"]["share"]
    assert shares[[workspace.SPLIT, workspace.EXCHANGE_FREIGHTERS, workspace.RETYPE]].sum() == 0
    assert shares.sum() == pytest.approx(1)

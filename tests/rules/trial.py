"""One method on one random day. The tests run a few of these, and a benchmark runs thousands.

The search's methods get days with a crew's rules too, and plan each again, edited and under pins.
"""

from typing import NamedTuple

import daybefore
from daybefore._reasons import DID_NOT_FIT, explain
from tests.days import random_day
from tests.listed_drives import with_listed_drives
from tests.random_crews import with_crew
from tests.random_edits import edited, random_pins

ITERATIONS = 200
NOT_IN_EXACT = ("congestion", "nuisance", "split")


class Trial(NamedTuple):
    seed: int
    method: str
    demands: int
    served: int = 0
    fault: str | None = None


def day_for(seed, method):
    if method == "exact":
        day = random_day(seed, demands=1 + seed % 3, without=NOT_IN_EXACT)
    else:
        day = random_day(seed, demands=(2, 5, 8, 12, 30)[seed % 5])
        day = _with_short_days(day) if seed % 2 == 0 and not day.satellites else day
    return with_listed_drives(day) if seed % 7 in (0, 2) else day


def _with_short_days(day):
    """With no trucks, the search lets the days of such cheap vehicles run over for a while."""
    short = {"max_duration_s": 3600, "count": None}
    kinds = [
        kind.model_copy(update=short | {"cost": kind.cost.model_copy(update={"fixed": 0})})
        for kind in day.freighter_types
    ]
    return day.model_copy(update={"freighter_types": kinds})


def try_day(seed, method):
    day, is_search = day_for(seed, method), method in ("auto", "search")
    trial, options = Trial(seed, method, len(day.demands)), {"method": method, "seed": seed}
    try:
        day = with_crew(day, seed) if is_search else day
        plan, served = _plan_and_check(day, **options)
        if is_search:
            pins = random_pins(day, plan, seed)
            _plan_and_check(edited(day, seed), start=plan, pins=pins, **options)
    except Exception as error:
        return trial._replace(fault=f"{type(error).__name__}: {error}")
    return trial._replace(served=served)


def _plan_and_check(day, **options):
    day = daybefore.read_problem(day)
    plan = daybefore.solve(day, iteration_limit=ITERATIONS, **options)
    served = {demand.id for demand in day.demands} - {entry.demand for entry in plan.unserved}
    assert daybefore.check(day, plan).valid
    for entry in explain(day, sorted(served)):
        assert entry.reason == DID_NOT_FIT, f"{entry.demand} is served, though: {entry.detail}"
    return plan, len(served)

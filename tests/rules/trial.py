"""One method on one random day. The tests run a few of these, and a benchmark runs thousands."""

from typing import NamedTuple

import daybefore
from daybefore._reasons import DID_NOT_FIT, explain
from tests.days import random_day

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
        return random_day(seed, demands=1 + seed % 3, without=NOT_IN_EXACT)
    return random_day(seed, demands=(2, 5, 8, 12, 30)[seed % 5])


def try_day(seed, method):
    day = day_for(seed, method)
    trial = Trial(seed, method, len(day.demands))
    try:
        plan = daybefore.solve(day, method=method, seed=seed, iteration_limit=ITERATIONS)
    except Exception as error:
        return trial._replace(fault=f"{type(error).__name__}: {error}")
    served = {demand.id for demand in day.demands} - {entry.demand for entry in plan.unserved}
    faults = [str(finding) for finding in daybefore.check(day, plan).findings] + [
        f"{entry.demand} is served, though it is said to be impossible: {entry.detail}"
        for entry in explain(day, sorted(served))
        if entry.reason != DID_NOT_FIT
    ]
    return trial._replace(served=len(served), fault=faults[0] if faults else None)

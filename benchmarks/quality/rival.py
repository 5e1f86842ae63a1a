"""PyVRP on the single-tier sets. It reads the files itself, and our checker judges its plan."""

from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import Any

import pyvrp
from pyvrp.stop import MaxIterations, MaxRuntime

from benchmarks.quality.case import UNIT_S, Case, Result, Setting
from daybefore import Plan, read_plan

# PyVRP counts in whole numbers, here tenths of the set's units.
TENTHS = 10


def solve_with_pyvrp(case: Case, setting: Setting, result: Result) -> Plan:
    """Solve with its default parameters. Its reader takes reload depots and release times."""
    data = pyvrp.read(case.path, round_func="dimacs")
    limit = (
        MaxRuntime(case.time_limit_s * setting.time_scale)
        if setting.iterations is None
        else MaxIterations(setting.iterations)
    )
    solved = pyvrp.solve(data, limit, seed=setting.seed)
    if not solved.is_feasible():
        raise RuntimeError("PyVRP found no feasible plan.")
    result.iterations = solved.num_iterations
    for seconds, step in zip(accumulate(solved.stats.runtimes), solved.stats, strict=True):
        cost = step.best_cost / TENTHS
        if step.best_feas and (not result.curve or cost < result.curve[-1][1]):
            result.curve.append((seconds, cost))
    freighters = [
        {"id": f"F{number}", "type": "vehicle", "stops": list(_stops(data, route))}
        for number, route in enumerate(solved.best.routes(), 1)
    ]
    return read_plan({"cost": solved.cost() / TENTHS, "freighters": freighters})


def _stops(data: pyvrp.ProblemData, route: pyvrp.Route) -> Iterator[dict[str, Any]]:
    """The route with each stop as early as it can be."""
    durations = data.duration_matrix(0)
    now = data.depot(0).tw_early
    yield _stop("depot", "depot", now, now, now)
    visits = (activity for activity in route if activity.is_client())
    for _, trip in groupby(visits, key=lambda activity: activity.trip):
        clients = [data.client(activity.idx) for activity in trip]
        names = [f"customer-{client.location}" for client in clients]
        leaves = max(now, *(client.release_time for client in clients))
        yield _stop("zone", "zone", now, leaves, leaves) | {"load": names}
        now, here = leaves, 0
        for client, name in zip(clients, names, strict=True):
            arrive = now + durations[here, client.location]
            start = max(arrive, client.tw_early)
            now, here = start + client.service_duration, client.location
            yield _stop("customer", name, arrive, start, now) | {"unload": [name]}
        now += durations[here, 0]
    yield _stop("depot", "depot", now, now, now)


def _stop(kind: str, place: str, *tenths: int) -> dict[str, Any]:
    arrive, start, depart = (int(time) * UNIT_S / TENTHS for time in tenths)
    return {"kind": kind, "place": place, "arrive": arrive, "start": start, "depart": depart}

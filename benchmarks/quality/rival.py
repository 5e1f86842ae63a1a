"""PyVRP on the single-tier sets. It reads the files itself, and our checker judges its plan."""

import multiprocessing
from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import Any

import pyvrp
from pyvrp.stop import MaxIterations, MaxRuntime

from benchmarks.quality.case import UNIT_S, Case, Result, Setting
from daybefore import Plan, read_plan

_GRACE_S = 15


def solve_with_pyvrp(case: Case, setting: Setting, result: Result) -> Plan:
    """It runs in a process of its own, since on some cases it never ends."""
    limit_s = None if setting.iterations else case.time_limit_s * setting.time_scale + _GRACE_S
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            plan, result.iterations, result.curve = pool.apply_async(_solve, (case, setting)).get(
                limit_s
            )
        except multiprocessing.TimeoutError:
            raise RuntimeError(f"PyVRP did not end within {limit_s:g} s.") from None
    return read_plan(plan)


def _solve(case: Case, setting: Setting) -> tuple[dict[str, Any], int, list[tuple[float, float]]]:
    """Solve with its default parameters. It counts in whole numbers: `scale` of them are a unit."""
    is_vidal = case.set == "vidal"
    rounding, scale = ("exact", 1000) if is_vidal else ("dimacs", 10)
    data = pyvrp.read(case.path, round_func=rounding)
    limit = (
        MaxRuntime(case.time_limit_s * setting.time_scale)
        if setting.iterations is None
        else MaxIterations(setting.iterations)
    )
    solved = pyvrp.solve(data, limit, seed=setting.seed)
    if not solved.is_feasible():
        raise RuntimeError("PyVRP found no feasible plan.")
    curve: list[tuple[float, float]] = []
    for seconds, step in zip(accumulate(solved.stats.runtimes), solved.stats, strict=True):
        cost = step.best_cost / scale
        if step.best_feas and (not curve or cost < curve[-1][1]):
            curve.append((seconds, cost))
    freighters = [
        {
            "id": f"F{number}",
            "type": f"vehicle-{route.vehicle_type()}" if is_vidal else "vehicle",
            "stops": list(_stops(data, route, scale, f"-{route.start_depot()}" * is_vidal)),
        }
        for number, route in enumerate(solved.best.routes(), 1)
    ]
    return {"cost": solved.cost() / scale, "freighters": freighters}, solved.num_iterations, curve


def _stops(
    data: pyvrp.ProblemData, route: pyvrp.Route, scale: int, suffix: str
) -> Iterator[dict[str, Any]]:
    """The route from its own start, with each stop as early as it can be."""

    def stop(kind: str, place: str, *times: int) -> dict[str, Any]:
        arrive, start, depart = (int(time) * UNIT_S / scale for time in times)
        return {"kind": kind, "place": place, "arrive": arrive, "start": start, "depart": depart}

    durations, home, now = data.duration_matrix(0), route.start_depot(), route.start_time()
    yield stop("depot", f"depot{suffix}", now, now, now)
    visits = (activity for activity in route if activity.is_client())
    for _, trip in groupby(visits, key=lambda activity: activity.trip):
        clients = [data.client(activity.idx) for activity in trip]
        names = [f"customer-{client.location}" for client in clients]
        leaves = max(now, *(client.release_time for client in clients))
        yield stop("zone", f"zone{suffix}", now, leaves, leaves) | {"load": names}
        now, here = leaves, home
        for client, name in zip(clients, names, strict=True):
            arrive = now + durations[here, client.location]
            start = max(arrive, client.tw_early)
            now, here = start + client.service_duration, client.location
            yield stop("customer", name, arrive, start, now) | {"unload": [name]}
        now += durations[here, home]
    yield stop("depot", f"depot{suffix}", now, now, now)

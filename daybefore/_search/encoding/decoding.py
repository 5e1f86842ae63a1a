"""A plan in the kernels' form, written out as a plan file."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from daybefore._format.plan import Break, Part, Plan, Stop, Unserved, Vehicle
from daybefore._plans.pricing import plan_cost
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Fields
from daybefore._search.kernels.records.day import DECIMALS, DEPOT, NONE, SATELLITE, ZONE
from daybefore._search.kernels.records.plan import (
    AHEAD,
    BEGUN,
    CUSTOMER,
    DEPARTURE,
    END,
    LOADING,
    START,
    UNLOADING,
    WAIT,
)
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.solution import Solution

_SITE_KINDS = {ZONE: "zone", SATELLITE: "satellite", DEPOT: "depot"}
_BREAKS_APART_S = 1e-4


def decode(day: Day, solution: Solution, names: Sequence[str]) -> Plan:
    """The solution's plan at its planned times. `names` are the starting plan's vehicle ids."""
    solution.perform(Task.WRITE_DRAFT)
    draft = solution.tables["draft"][: solution.control["draft_count"]]
    rows = [dict(zip(draft.dtype.names or (), row, strict=True)) for row in draft.tolist()]
    customers = [row for row in rows if row["kind"] == CUSTOMER]
    parts = _name_items(day, customers)
    moved = defaultdict(list)
    for row in customers:
        moved[row["truck_stop"]].append(row)

    starts = [number for number, row in enumerate(rows) if row["kind"] == START]
    days = [rows[first:last] for first, last in itertools.pairwise([*starts, len(rows)])]
    days.sort(key=lambda stops: (stops[0]["vehicle"] % 2**31, stops[1]["time"]))
    fleets: tuple[list[Vehicle], list[Vehicle]] = ([], [])
    for stops, name in zip(days, _name_vehicles(day, [d[0] for d in days], names), strict=True):
        crew = stops[0]["type"]
        vehicle = Vehicle(
            id=name,
            type=day.crews[crew].kind.id,
            stops=_stops(day, stops, moved),
            breaks=_breaks(stops),
        )
        fleets[crew >= day.first_freighter].append(vehicle)

    served = {row["demand"] for row in customers}
    unserved = [Unserved(demand=name) for name, n in day.demand_number.items() if n not in served]
    plan = Plan(cost=0, trucks=fleets[0], freighters=fleets[1], parts=parts, unserved=unserved)
    plan.cost = round(plan_cost(day.problem, plan), DECIMALS)
    return plan


def _name_vehicles(day: Day, starts: list[Fields], names: Sequence[str]) -> list[str]:
    """A vehicle keeps the id that it had, if its crew allows. Others take ids that are free."""
    roster = {entry.id for entry in day.problem.roster}
    kept: list[str | None] = []
    for row in starts:
        name, own = (
            None if row["vehicle"] == NONE else names[row["vehicle"]],
            day.crews[row["type"]].names,
        )
        kept.append(name if (name not in roster if own is None else name in own) else None)
    taken = {*names, *roster}
    made_up = [_unused(letter, taken) for letter in "TF"]
    free = [(name for name in crew.names or () if name not in kept) for crew in day.crews]
    return [
        name or next(free[row["type"]], None) or next(made_up[row["type"] >= day.first_freighter])
        for name, row in zip(kept, starts, strict=True)
    ]


def _unused(prefix: str, taken: set[str]) -> Iterator[str]:
    return (name for number in itertools.count(1) if (name := f"{prefix}{number}") not in taken)


def _name_items(day: Day, customers: list[Fields]) -> list[Part]:
    """Give each customer row the id of what it serves. Returns the parts of split demands."""
    stops_of, taken, parts = Counter(row["demand"] for row in customers), set(day.demand_number), []
    for row in sorted(customers, key=lambda row: row["time"]):
        demand = day.problem.demands[row["demand"]]
        row["item"], row["is_pickup"] = demand.id, demand.is_pickup
        if stops_of[row["demand"]] > 1:
            row["item"] = next(_unused(f"{demand.id}/", taken))
            taken.add(row["item"])
            parts.append(Part(id=row["item"], demand=demand.id, pieces=row["pieces"]))
    return parts


def _breaks(rows: list[Fields]) -> list[Break]:
    spans = [(row["break_start"], row["break_s"]) for row in rows if row["break_s"] > 0]
    followers = [start for start, _ in spans[1:]] + [math.inf]
    return [
        Break(
            start=round(start, DECIMALS),
            end=round(min(start + seconds, following - _BREAKS_APART_S), DECIMALS),
        )
        for (start, seconds), following in zip(spans, followers, strict=False)
    ]


def _is_same_stop(before: Fields, row: Fields) -> bool:
    """Whether two moments of the kernels' are one stop of the file."""
    if row["kind"] == DEPARTURE:
        return True
    at_one_site = before["place"] == row["place"] and row["kind"] in (LOADING, END)
    return at_one_site and before["kind"] in (START, UNLOADING, WAIT)


def _stops(day: Day, rows: list[Fields], moved: Mapping[int, list[Fields]]) -> list[Stop]:
    stops: list[Stop] = []
    load: list[str] = []
    aboard: list[str] = []
    for before, row in zip([rows[0], *rows], rows, strict=False):
        if row["kind"] == START or not _is_same_stop(before, row):
            stops.append(_new_stop(day, row))
        stop = stops[-1]
        if row["kind"] == END:
            stop.start = stop.depart = stop.arrive
            continue
        if row["kind"] == LOADING:
            load, stop.start = stop.load, round(row["time"], DECIMALS)
            stop.arrive = (
                stop.start if len(stops) == 1 and before["progress"] == AHEAD else stop.arrive
            )
        elif row["kind"] == UNLOADING:
            stop.unload, aboard = aboard, []
        for served in [row] if row["kind"] == CUSTOMER else moved.get(row["stop"], ()):
            here, at_other_end = (stop.load, aboard) if served["is_pickup"] else (stop.unload, load)
            here.append(served["item"])
            at_other_end.append(served["item"])
        stop.depart = round(row["depart"], DECIMALS)
    return stops


def _new_stop(day: Day, row: Fields) -> Stop:
    if row["kind"] == CUSTOMER:
        kind, place = "customer", day.problem.demands[row["demand"]].id
    else:
        kind, place = (
            _SITE_KINDS[day.tables["sites"]["kind"][row["place"]]],
            day.sites[row["place"]].id,
        )
    arrive, start = row["arrive"], row["time"]
    if row["kind"] == START:
        arrive = start = start if row["progress"] == BEGUN else row["depart"]
    elif row["kind"] in (END, WAIT) and row["progress"] != BEGUN:
        start = arrive
    times = {"arrive": min(arrive, start), "start": start, "depart": start}
    rounded = {name: round(time, DECIMALS) for name, time in times.items()}
    return Stop.model_validate({"kind": kind, "place": place, **rounded})

"""A plan in the kernels' form, written out as a plan file."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from daybefore._format.plan import Part, Plan, Stop, Unserved, Vehicle
from daybefore._search.encoding.day import Day
from daybefore._search.kernels.records import tasks
from daybefore._search.kernels.records.day import DECIMALS, DEPOT, NONE, SATELLITE, TRUCK, ZONE
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER, DEPARTURE, END, LOADING, START
from daybefore._search.solution import Solution

Row = dict[str, Any]

_SITE_KINDS = {ZONE: "zone", SATELLITE: "satellite", DEPOT: "depot"}


def decode(day: Day, solution: Solution, names: Sequence[str]) -> Plan:
    """The solution's plan at its planned times. `names` are the starting plan's vehicle ids."""
    solution.perform(tasks.WRITE_DRAFT)
    draft = solution.tables["draft"][: solution.control["draft_count"]]
    rows = [dict(zip(draft.dtype.names or (), row, strict=True)) for row in draft.tolist()]
    customers = [row for row in rows if row["kind"] == CUSTOMER]
    parts = _name_items(day, customers)
    brought = defaultdict(list)
    for row in customers:
        brought[row["feed"]].append(row["item"])

    starts = [number for number, row in enumerate(rows) if row["kind"] == START]
    days = [rows[first:last] for first, last in itertools.pairwise([*starts, len(rows)])]
    days.sort(key=lambda stops: (stops[0]["vehicle"] % 2**31, stops[1]["time"]))
    fleets: tuple[list[Vehicle], list[Vehicle]] = ([], [])
    new_names = [_unused(f"{letter}{{}}", set(names)) for letter in "TF"]
    for stops in days:
        origin, kind = stops[0]["vehicle"], stops[0]["type"]
        tier = day.tables["types"]["tier"][kind]
        name = next(new_names[tier]) if origin == NONE else names[origin]
        written = _stops(day, stops[1:] if tier == TRUCK else stops, brought)
        fleets[tier].append(Vehicle(id=name, type=day.types[kind].id, stops=written))

    served = {row["demand"] for row in customers}
    unserved = [Unserved(demand=name) for name, n in day.demand_number.items() if n not in served]
    cost = round(max(0.0, float(solution.totals["cost"])), DECIMALS)
    return Plan(cost=cost, trucks=fleets[0], freighters=fleets[1], parts=parts, unserved=unserved)


def _unused(pattern: str, taken: set[str]) -> Iterator[str]:
    return (
        name for n in itertools.count(1) if (name := pattern.replace("{}", str(n))) not in taken
    )


def _name_items(day: Day, customers: list[Row]) -> list[Part]:
    """Give each customer row the id of what it delivers. Returns the parts of split demands."""
    stops_of, taken, parts = Counter(row["demand"] for row in customers), set(day.demand_number), []
    for row in sorted(customers, key=lambda row: row["time"]):
        row["item"] = demand = day.problem.demands[row["demand"]].id
        if stops_of[row["demand"]] > 1:
            row["item"] = next(
                f"{demand}/{n}" for n in itertools.count(1) if f"{demand}/{n}" not in taken
            )
            taken.add(row["item"])
            parts.append(Part(id=row["item"], demand=demand, pieces=row["pieces"]))
    return parts


def _stops(day: Day, rows: list[Row], brought: dict[int, list[str]]) -> list[Stop]:
    stops: list[Stop] = []
    load: list[str] = []
    for row in rows:
        arrive, start, depart = (
            round(row[name], DECIMALS) for name in ("arrive", "time", "depart")
        )
        if row["kind"] == DEPARTURE:
            stops[-1].depart = depart
            continue
        if row["kind"] == CUSTOMER:
            kind, place = "customer", day.problem.demands[row["demand"]].id
        else:
            kind, place = (
                _SITE_KINDS[day.tables["sites"]["kind"][row["place"]]],
                day.sites[row["place"]].id,
            )
        if row["kind"] == START:
            start = depart
        elif row["kind"] == END:
            start = depart = arrive
        elif row["kind"] not in (LOADING, CUSTOMER):
            start = arrive
        arrive = min(arrive, start) if stops else start
        stop = Stop.model_validate(
            {"kind": kind, "place": place, "arrive": arrive, "start": start, "depart": depart}
        )
        if row["kind"] == LOADING:
            load = stop.load
        elif row["kind"] in (CUSTOMER, ARRIVAL):
            stop.unload = [row["item"]] if row["kind"] == CUSTOMER else brought[row["stop"]]
            load += stop.unload
        stops.append(stop)
    return stops

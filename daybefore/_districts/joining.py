"""Putting the plans of a day's districts together."""

import itertools
from collections.abc import Iterator, Sequence

from daybefore._format.plan import Part, Plan, Vehicle
from daybefore._format.problem import Problem


def joined(problem: Problem, plans: Sequence[Plan]) -> Plan:
    """One plan of the day. Riders keep their ids, and other vehicles are numbered afresh."""
    roster, items = {entry.id for entry in problem.roster}, {d.id for d in problem.demands}
    plans = [_with_parts_apart(plan, items) for plan in plans]

    def numbered(letter: str, fleets: list[list[Vehicle]]) -> list[Vehicle]:
        names, rostered = _unused(letter, roster), {entry.type for entry in problem.roster}
        return [
            vehicle if vehicle.type in rostered else vehicle.model_copy(update={"id": next(names)})
            for vehicle in itertools.chain(*fleets)
        ]

    return Plan(
        cost=round(sum(plan.cost for plan in plans), 6),
        trucks=numbered("T", [plan.trucks for plan in plans]),
        freighters=numbered("F", [plan.freighters for plan in plans]),
        parts=[part for plan in plans for part in plan.parts],
        unserved=[entry for plan in plans for entry in plan.unserved],
    )


def _unused(prefix: str, taken: set[str]) -> Iterator[str]:
    return (name for number in itertools.count(1) if (name := f"{prefix}{number}") not in taken)


def _with_parts_apart(plan: Plan, taken: set[str]) -> Plan:
    """A part may have the id of a demand in another district. `taken` gains the plan's parts."""
    clashing = [part for part in plan.parts if part.id in taken]
    taken.update(part.id for part in plan.parts)
    if not clashing:
        return plan
    names = {}
    for part in clashing:
        names[part.id] = next(_unused(f"{part.demand}/", taken))
        taken.add(names[part.id])
    plan = plan.model_copy(deep=True)
    plan.parts = [
        Part(id=names.get(p.id, p.id), demand=p.demand, pieces=p.pieces) for p in plan.parts
    ]
    for vehicle in plan.trucks + plan.freighters:
        for stop in vehicle.stops:
            stop.load = [names.get(item, item) for item in stop.load]
            stop.unload = [names.get(item, item) for item in stop.unload]
    return plan

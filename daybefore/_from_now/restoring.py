"""Puts back into a problem what the past depends on, where it has since been changed or deleted."""

from collections.abc import Iterator
from typing import Any

from daybefore._format.errors import InputError
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._format.values import Location, Record
from daybefore._from_now.calls import calls_of
from daybefore._from_now.situation import Member, Situation, vehicles_of
from daybefore._plans.travel import travel_by_profile

_CLOSED: dict[str, dict[str, Any]] = {
    "zones": {"open": []},
    "satellites": {"open": []},
    "depots": {"capacity": 0},
    "truck_types": {"count": 0},
    "freighter_types": {"count": 0},
}
"""A record that was deleted comes back closed. Easing then opens it for what must use it."""

_OF_VEHICLES = ("profile", "capacity", "load_s", "products", "ends_at")
_SETTLED = {
    "zones": ("location", "direct"),
    "satellites": ("location", "sorting_s"),
    "depots": ("location",),
    "truck_types": (*_OF_VEHICLES, "unload_s", "min_load", "max_stops"),
    "freighter_types": (*_OF_VEHICLES, "parking_s"),
    "demands": ("kind", "size", "zone", "available_from", "product", "pieces", "satellites"),
}
"""The fields that cannot change once the past has used their record."""

_NOUNS = {"demands": "demand", "truck_types": "truck type", "freighter_types": "freighter type"}


def restore(problem: Problem, before: Problem, plan: Plan, situation: Situation) -> Problem:
    """The problem with all that the plan's past needs of `before`, the problem it was made for.

    What it puts back is noted in the situation.
    """
    problem = problem.model_copy(
        update={section: [*getattr(problem, section)] for section in _SETTLED}
    )
    vehicles, on_its_way = list(vehicles_of(plan)), situation.on_its_way(plan)
    past = [
        (vehicle, stop)
        for vehicle in vehicles
        for stop in vehicle.stops[: situation.committed(vehicle.id)]
    ]
    sites = {stop.place for each in vehicles for stop in each.stops if stop.kind != "customer"}
    for section in _CLOSED:
        is_fleet = section.endswith("_types")
        named = {vehicle.type for vehicle in vehicles} if is_fleet else sites
        used = {
            vehicle.type if is_fleet else stop.place
            for vehicle, stop in past
            if stop.kind != "customer"
        }
        _put_back(problem, before, section, named)
        situation.notes += _keep_settled(problem, before, section, used)
    visited = {stop.place for _, stop in past if stop.kind == "customer"}
    _restore_demands(problem, before, situation, on_its_way, visited)
    _require_known(problem, plan, on_its_way)
    _forget_unknown_names(problem)
    situation.notes += _restore_profiles(problem, before, plan, situation)
    _restore_roster(problem, before, plan, situation)
    if plan.parts and {part.demand for part in plan.parts} & on_its_way:
        problem.split = max(problem.split, before.split, key=("none", "last_leg", "any").index)
    return problem


def _put_back(problem: Problem, before: Problem, section: str, names: set[str]) -> list[str]:
    records = getattr(problem, section)
    missing = names - {record.id for record in records}
    found = [record for record in getattr(before, section) if record.id in missing]
    records += [record.model_copy(update=_CLOSED.get(section)) for record in found]
    return [record.id for record in found]


def _keep_settled(
    problem: Problem, before: Problem, section: str, names: set[str], *more_fields: str
) -> Iterator[str]:
    records = getattr(problem, section)
    older = {record.id: record for record in getattr(before, section) if record.id in names}
    for position, record in enumerate(records):
        old = older.get(record.id, record)
        fields = [
            each for each in (*_SETTLED[section], *more_fields) if _differs(old, record, each)
        ]
        if fields:
            records[position] = record.model_copy(update={f: getattr(old, f) for f in fields})
            noun, listed = _NOUNS.get(section, section[:-1]), "`, `".join(fields)
            yield f"The change to `{listed}` of {noun} {record.id} comes too late for this day."


def _differs(old: Record, new: Record, field: str) -> bool:
    one, other = getattr(old, field), getattr(new, field)
    if isinstance(one, Location) and other.index is None:
        # Rows of street matrices are numbered afresh for each run.
        one = one.model_copy(update={"index": None})
    return bool(one != other)


def _restore_demands(
    problem: Problem, before: Problem, situation: Situation, on_its_way: set[str], visited: set[str]
) -> None:
    situation.cancelled += _put_back(problem, before, "demands", on_its_way)
    older = {demand.id: demand for demand in before.demands if demand.id in on_its_way}
    problem.demands = [
        older.get(demand.id, demand) if demand.windows == [] else demand
        for demand in problem.demands
    ]
    reached = on_its_way & visited
    situation.notes += _keep_settled(problem, before, "demands", on_its_way - reached)
    situation.notes += _keep_settled(problem, before, "demands", reached, "location", "service_s")


def _require_known(problem: Problem, plan: Plan, on_its_way: set[str]) -> None:
    vehicles = list(vehicles_of(plan))
    sites = {stop.place for each in vehicles for stop in each.stops if stop.kind != "customer"}
    unknown = (
        (on_its_way - _ids(problem, "demands"))
        | (sites - _ids(problem, "zones", "satellites", "depots"))
        | ({each.type for each in vehicles} - _ids(problem, "truck_types", "freighter_types"))
    )
    if unknown:
        raise InputError(
            [
                f"The plan to start from needs {', '.join(sorted(unknown)[:5])}, which the problem"
                " does not have. Give the problem that the plan was made for as `start_problem`."
            ]
        )


def _ids(problem: Problem, *sections: str) -> set[str]:
    return {record.id for section in sections for record in getattr(problem, section)}


def _forget_unknown_names(problem: Problem) -> None:
    """Records that came back may allow places and types that did not."""
    known = {field: _ids(problem, field) for field in ("zones", "satellites", "depots")}
    known["fleet"] = _ids(problem, "freighter_types")
    for section in ("truck_types", "freighter_types", "depots", "demands"):
        records = getattr(problem, section)
        for position, record in enumerate(records):
            for field, names in known.items():
                given = getattr(record, field, None)
                if given and not names.issuperset(given):
                    kept = [name for name in given if name in names]
                    value = {name: given[name] for name in kept} if field == "fleet" else kept
                    record = records[position] = record.model_copy(update={field: value})


def _restore_profiles(
    problem: Problem, before: Problem, plan: Plan, situation: Situation
) -> Iterator[str]:
    """Keep a speed that has changed, if the drives that were made would not agree with it."""
    kinds = [*problem.truck_types, *problem.freighter_types]
    deleted = {kind.profile for kind in kinds} - set(problem.profiles)
    problem.profiles = problem.profiles | {name: before.profiles[name] for name in sorted(deleted)}
    changed = {
        name
        for name, old in before.profiles.items()
        if old.speed_kmh is not None and problem.profiles.get(name, old) != old
    }
    if not changed:
        return
    travel, outdated = travel_by_profile(problem), set()
    for name, day in calls_of(before, plan).items():
        for call in day[: situation.committed(name)]:
            if call.previous and call.type.profile in changed:
                way = call.previous.place.location, call.place.location, call.previous.stop.depart
                if not -0.001 <= call.stop.arrive - travel[call.type.profile].arrival(*way) <= 1:
                    outdated.add(call.type.profile)
    for name in sorted(outdated):
        problem.profiles[name] = before.profiles[name]
        yield f"The change to profile {name} comes too late for this day."


def _restore_roster(problem: Problem, before: Problem, plan: Plan, situation: Situation) -> None:
    """A vehicle that has been taken off the roster is out."""
    listed, rostered = _ids(problem, "roster"), {entry.type for entry in problem.roster}
    off = _ids(before, "roster") - listed
    counts = {kind.id: kind.count for kind in [*problem.truck_types, *problem.freighter_types]}
    for vehicle in vehicles_of(plan):
        if vehicle.id in off and (vehicle.type in rostered or counts[vehicle.type] == 0):
            situation.out = list(dict.fromkeys([*situation.out, vehicle.id]))
            situation.members[vehicle.id] = Member(type=vehicle.type)

"""Turns each design of a study into the problem that states it."""

from collections.abc import Iterator, Mapping
from typing import Any

from daybefore._evaluation.demand import grown, zone_demands
from daybefore._evaluation.references import no_consolidation, single_tier, without_fleet_limits
from daybefore._evaluation.study import ChangesById, Removals, Scenario, Study
from daybefore._format.errors import InputError
from daybefore._format.faults import quoted, suggestion
from daybefore._format.problem import Problem
from daybefore._format.reading import read_problem
from daybefore._format.values import Record

EVERY_RECORD = "*"

_REFERENCES = {"single_tier": single_tier, "no_consolidation": no_consolidation}


def study_days(problem: Problem, study: Study) -> dict[str, Problem]:
    """Each design's problem by its name, or an InputError with the faults of them all."""
    demands = problem.demands + zone_demands(problem, study.customer_zones)
    base = read_problem(problem.model_copy(update={"demands": demands}))
    days, faults = {}, []
    for scenario in study.designs:
        try:
            days[scenario.name] = apply(base, scenario)
        except InputError as error:
            faults += [f"Scenario {quoted(scenario.name)}: {fault}" for fault in error.faults]
    if faults:
        raise InputError(faults)
    return days


def apply(problem: Problem, scenario: Scenario) -> Problem:
    """The day as a scenario changes it."""
    if faults := list(_unknown_ids(problem, scenario)):
        raise InputError(faults)
    fields = dict(_without(problem, scenario.remove))
    for section, added in scenario.add:
        changes = getattr(scenario.change, section)
        fields[section] = [_changed(one, one.id, changes) for one in fields[section] + added]
    fields["profiles"] = {
        name: _changed(profile, name, scenario.change.profiles)
        for name, profile in problem.profiles.items()
    }
    fields["split"] = scenario.split or problem.split
    fields["horizon"] = scenario.horizon or problem.horizon
    fields["delays"] = scenario.delays or problem.delays
    fields["on_time"] = problem.on_time if scenario.on_time is None else scenario.on_time
    fields["demands"] = grown(fields["demands"], scenario.demand_factor)
    day = _without_unstaffed(read_problem(fields), problem)
    if scenario.lift_fleet_limits:
        day = without_fleet_limits(day)
    return read_problem(_REFERENCES[scenario.reference](day)) if scenario.reference else day


def _unknown_ids(problem: Problem, scenario: Scenario) -> Iterator[str]:
    known = {"profiles": list(problem.profiles)}
    for section, added in scenario.add:
        known[section] = [record.id for record in getattr(problem, section) + added]
    for verb, sections in (("remove", scenario.remove), ("change", scenario.change)):
        for section, names in sections:
            for name in names:
                if name not in known[section] and (verb, name) != ("change", EVERY_RECORD):
                    fault = f"`{verb}.{section}` names {quoted(name)}, which the day does not have"
                    yield fault + (suggestion(name, known[section]) or ".")


def _without(problem: Problem, removed: Removals) -> Problem:
    """Take records out, and every mention of them."""
    gone = {section: set(names) for section, names in removed}
    update = {
        section: [
            _forgetting(one, gone) for one in getattr(problem, section) if one.id not in names
        ]
        for section, names in gone.items()
    }
    types_gone = gone["truck_types"] | gone["freighter_types"]
    update["roster"] = [one for one in update["roster"] if vars(one)["type"] not in types_gone]
    update["demands"] = [_forgetting(demand, gone) for demand in problem.demands]
    return problem.model_copy(update=update)


def _without_unstaffed(day: Problem, base: Problem) -> Problem:
    """A type whose whole roster has gone has no vehicles, and not any number of them."""
    unstaffed = {entry.type for entry in base.roster} - {entry.type for entry in day.roster}
    update = {
        section: [
            fleet.model_copy(update={"count": 0}) if fleet.id in unstaffed else fleet
            for fleet in getattr(day, section)
        ]
        for section in ("truck_types", "freighter_types")
    }
    return day.model_copy(update=update)


def _forgetting(record: Record, gone: Mapping[str, set[str]]) -> Record:
    fields = vars(record)
    update: dict[str, Any] = {
        section: [name for name in fields[section] if name not in gone[section]]
        for section in ("zones", "satellites", "depots")
        if fields.get(section)
    }
    if fleet := fields.get("fleet"):
        update["fleet"] = {
            name: fleet[name] for name in fleet if name not in gone["freighter_types"]
        }
    if fields.get("zone") in gone["zones"]:
        # The freight still comes, by whichever zone is left.
        update["zone"] = None
    if fields.get("home") in gone["zones"] | gone["depots"]:
        update["home"] = None
    return record.model_copy(update=update) if update else record


def _changed(record: Record, name: str, changes: ChangesById) -> object:
    """A record with its changes merged in, as data that is still to be validated."""
    patches = [changes[key] for key in (EVERY_RECORD, name) if key in changes]
    if not patches:
        return record
    data = record.model_dump(exclude_none=True)
    for patch in patches:
        data = _merged(data, patch, known=set(type(record).model_fields))
    return data


def _merged(data: Mapping[str, Any], patch: Mapping[str, Any], known: set[str]) -> dict[str, Any]:
    """JSON Merge Patch (RFC 7396), but a null for a field that cannot exist stays to be refused."""
    result = dict(data)
    for field, value in patch.items():
        if value is None and (field in data or field in known):
            result.pop(field, None)
        elif isinstance(value, Mapping) and isinstance(data.get(field), Mapping):
            result[field] = _merged(data[field], value, known=set(value))
        else:
            result[field] = value
    return result

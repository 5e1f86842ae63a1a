"""Rule 1: each demand is delivered or picked up once and whole, or is listed as unserved."""

from collections import defaultdict
from collections.abc import Iterator

from daybefore._checker.day import Day, Visit, listing, repeated, visits_of
from daybefore._checker.verdict import Finding, Rule
from daybefore._format.plan import Part
from daybefore._format.problem import Demand, Satellite, Zone

_RULE = Rule.COVERAGE


def check_coverage(day: Day) -> Iterator[Finding]:
    """Every demand is accounted for exactly once, and split only as the problem allows."""
    parts: dict[str, list[Part]] = defaultdict(list)
    for part in day.plan.parts:
        parts[part.demand].append(part)
    unserved = {entry.demand for entry in day.plan.unserved}
    for name in repeated(entry.demand for entry in day.plan.unserved):
        yield Finding(_RULE.value, f"{name} is listed as unserved more than once.")
    services: dict[str, list[Visit]] = defaultdict(list)
    for visit in visits_of(day.freighters):
        delivered = [item for item in visit.unload if not item.demand.is_pickup]
        for item in delivered + [item for item in visit.load if item.demand.is_pickup]:
            services[item.id].append(visit)

    for demand in day.problem.demands:
        own_parts = parts.get(demand.id, [])
        if demand.id in unserved:
            if own_parts:
                yield Finding(_RULE.value, f"{demand.id} is listed as unserved, but has parts.")
            continue
        if own_parts:
            yield from _check_parts(day, demand, own_parts)
        served = "picked up" if demand.is_pickup else "delivered"
        for name in [part.id for part in own_parts] or [demand.id]:
            if not services[name] and name not in day.untraced:
                yield Finding(_RULE.value, f"{name} is neither {served} nor listed as unserved.")
            for visit in services[name][1:]:
                yield visit.finding(_RULE, f"{name} is {served} more than once.")

    for visit in visits_of(day.vehicles):
        for item in visit.load:
            if item.demand.id in unserved:
                yield visit.finding(_RULE, f"It loads {item.id}, which is listed as unserved.")
            elif item.id in parts:
                yield visit.finding(_RULE, f"It loads {item.id} whole, though that is split.")
    if day.problem.split == "last_leg":
        yield from _check_last_leg(day)


def _check_parts(day: Day, demand: Demand, parts: list[Part]) -> Iterator[Finding]:
    if demand.is_pickup:
        yield Finding(_RULE.value, f"{demand.id} is split, which a pickup never is.")
    elif day.problem.split == "none":
        yield Finding(_RULE.value, f"{demand.id} is split, which this problem does not allow.")
    for part in parts:
        if part.pieces < 1:
            yield Finding(_RULE.value, f"The part {part.id} has {part.pieces} pieces.")
    if (pieces := sum(part.pieces for part in parts)) != demand.pieces:
        message = f"The parts of {demand.id} hold {pieces} pieces, but it has {demand.pieces}."
        yield Finding(_RULE.value, message)


def _check_last_leg(day: Day) -> Iterator[Finding]:
    """All of a demand leaves one truck at one stop, or leaves one direct zone."""
    sources: dict[str, dict[Visit | str, Visit]] = defaultdict(dict)
    for visit in visits_of(day.trucks):
        if isinstance(visit.place, Satellite):
            for item in visit.unload:
                sources[item.demand.id].setdefault(visit, visit)
    for visit in visits_of(day.freighters):
        if isinstance(visit.place, Zone):
            for item in visit.load:
                sources[item.demand.id].setdefault(visit.place.id, visit)
    for name, by_source in sources.items():
        visits = list(by_source.values())
        if len(visits) > 1:
            where = listing(f"{visit.vehicle} at {visit.place.id}" for visit in visits)
            message = f"{name} may be split on its last leg only, but comes by {where}."
            yield visits[1].finding(_RULE, message)

"""What a dispatcher is told about a plan from now."""

from collections.abc import Iterator

from daybefore._format.plan import Plan
from daybefore._format.problem import BreakRule, Problem
from daybefore._format.values import Window, clock
from daybefore._from_now.easing import with_fleet_for
from daybefore._from_now.situation import Situation, vehicles_of

_SECTIONS = {
    "demands": "demand",
    "zones": "zone",
    "satellites": "satellite",
    "depots": "depot",
    "truck_types": "truck type",
    "freighter_types": "freighter type",
    "roster": "vehicle",
}
_FIELDS = {
    "windows": "window",
    "open": "calendar",
    "max_stay_s": "longest stay of a truck (`max_stay_s`)",
    "max_wait_s": "longest wait of a freighter (`max_wait_s`)",
    "storage_s": "time in storage (`storage_s`)",
    "max_linger_s": "longest stay after service (`max_linger_s`)",
    "max_duration_s": "longest day (`max_duration_s`)",
    "shift": "shift",
}


def eased_notes(problem: Problem, eased: Problem) -> Iterator[str]:
    """A sentence for each window or limit that differs between a problem and its easing."""
    if eased.horizon != problem.horizon:
        yield f"The horizon is eased {_change('horizon', problem.horizon, eased.horizon)}."
    for section, noun in _SECTIONS.items():
        older = {record.id: record for record in getattr(problem, section)}
        for record in getattr(eased, section):
            old = older.get(record.id)
            if old is None:
                yield f"The roster is eased: freight on its way needs {record.id} on it."
            elif old != record:
                for field, value in record:
                    if (was := getattr(old, field)) != value:
                        name, change = _FIELDS.get(field, f"`{field}`"), _change(field, was, value)
                        yield f"The {name} of {noun} {record.id} is eased {change}."


def _change(field: str, old: object, new: object) -> str:
    if isinstance(old, list) and isinstance(new, list) and field in ("windows", "open", "breaks"):
        old, new = [each for each in old if each not in new], [e for e in new if e not in old]
        if not old:
            return f"to include {_shown(field, new)}"
    return f"from {_shown(field, old)} to {_shown(field, new)}"


def _shown(field: str, value: object) -> str:
    match value:
        case Window():
            bays = [
                f", `{name}` {n}" for name, n in value if name.endswith("bays") and n is not None
            ]
            return f"{clock(round(value.start))}\N{EN DASH}{clock(round(value.end))}{''.join(bays)}"
        case BreakRule(every_s=None):
            return f"a break by {clock(round(value.end or 0))}"
        case BreakRule():
            return f"a break every {_shown('every_s', value.every_s)}"
        case list():
            return " and ".join(_shown(field, each) for each in value) or "none"
        case dict():
            return " and ".join(f"{count} {name}" for name, count in value.items()) or "none"
        case int() | float() if field.endswith("_s"):
            return f"{round(value / 60, 1):g} min"
        case float():
            return f"{value:.0f}"
    return str(value)


def to_bring_back(problem: Problem, start: Plan, situation: Situation) -> list[str]:
    """The deliveries that are aboard and will not be handed over, being cancelled or failed."""
    served = {
        stop.place
        for vehicle in start.freighters
        for stop in vehicle.stops[: situation.begun.get(vehicle.id, 0)]
        if stop.kind == "customer"
    }
    # A stop that was cancelled in time stays so, however far the clock has since come.
    unwanted = {*situation.failed, *(set(situation.cancelled) - served)}
    unwanted |= set(getattr(start, "bring_back", ())) & set(situation.cancelled)
    return [each.id for each in problem.demands if each.id in unwanted and not each.is_pickup]


def freight_notes(situation: Situation, bring_back: list[str]) -> Iterator[str]:
    """A sentence for each demand that is only in the plan because it was loaded."""
    for name in dict.fromkeys([*situation.failed, *situation.cancelled]):
        cause = "has failed" if name in situation.failed else "was cancelled after it was loaded"
        then = ", and is to be brought back" if name in bring_back else ""
        yield f"Demand {name} {cause}. It stays in the plan{then}."


def stand_in_notes(problem: Problem, plan: Plan, stand_ins: set[str]) -> Iterator[str]:
    """A sentence for each vehicle that the dispatcher has still to find."""
    if not stand_ins or with_fleet_for(problem, plan) == problem:
        return
    for vehicle in vehicles_of(plan):
        if vehicle.id in stand_ins:
            yield (
                f"No vehicle at hand can take all the freight on its way. Find one more of type"
                f" {vehicle.type}: its day is that of {vehicle.id}."
            )

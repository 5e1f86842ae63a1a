"""What the exact method refuses: the rules that it does not model, and days that are too large."""

from collections.abc import Iterator

from daybefore._format.errors import InputError
from daybefore._format.problem import Problem, VehicleType
from daybefore._ortools.day import Day

MOST_DEMANDS = 15
MOST_ARCS = 60_000


def refuse_beyond_scope(day: Day) -> None:
    """Raise an `InputError` that names all that stands in the way."""
    faults = [
        f"The exact method does not model {rule}. Use the method `auto`."
        for rule in _rules_not_modelled(day.problem)
    ]
    demands = len(day.problem.demands)
    if demands > MOST_DEMANDS:
        faults.append(
            f"The day is too large for the exact method: it has {demands} `demands`, "
            f"and the most is {MOST_DEMANDS}. Use the method `auto`."
        )
    elif (arcs := _arcs(day)) > MOST_ARCS:
        faults.append(
            f"The day is too large for the exact method: its `demands`, `zones`, `satellites`, "
            f"`depots` and vehicle types make about {arcs:,} arcs, and the most is {MOST_ARCS:,}. "
            "Use the method `auto`."
        )
    if faults:
        raise InputError(faults)


def _rules_not_modelled(problem: Problem) -> Iterator[str]:
    kinds = [*problem.truck_types, *problem.freighter_types]
    for name, profile in problem.profiles.items():
        changes_pace = any(entry.factor != 1 for entry in profile.congestion)
        if changes_pace and any(kind.profile == name for kind in kinds):
            yield f"`congestion`, which profile {name!r} has"
    for kind in kinds:
        if any(window.per_km for window in kind.cost.nuisance):
            yield f"`nuisance` costs, which vehicle type {kind.id!r} has"
    divisible = [demand.id for demand in problem.demands if demand.pieces > 1]
    if problem.split != "none" and divisible:
        yield f"`split` deliveries, which the `pieces` of demand {divisible[0]!r} allow"


def _arcs(day: Day) -> int:
    """About how many arcs join two visits. The others are few beside them."""
    problem = day.problem

    def layers(kind: VehicleType) -> int:
        return len(day.garages(kind)) if kind.ends_at == "start" else 1

    satellites = len(problem.satellites)
    sites = satellites + sum(zone.direct for zone in problem.zones)
    origins = max((len(day.origins(demand)) for demand in problem.demands), default=0)
    trucks = sum(map(layers, day.truck_types.values())) * satellites**2 * origins
    freighters = sum(map(layers, day.freighter_types.values())) * sites * 3
    return len(problem.demands) ** 2 * (trucks + freighters)

"""Sharing out among districts what a day has only so much of: vehicles, riders and depots' room."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from daybefore._format.problem import Depot, FreighterType, Problem, RosterEntry, VehicleType

_NEXT_DOOR_M = 2000  # Any depot or zone within about this distance is as good as another.

Weights = Sequence[float]


def shared_out(
    problem: Problem, districts: Sequence[Problem], metres: Mapping[str, Sequence[float]]
) -> list[Problem]:
    """The districts, each with its share. `metres` are from each site to each district."""
    kinds = [*problem.truck_types, *problem.freighter_types]
    needs = {kind.id: [_need(kind, district) for district in districts] for kind in kinds}
    pulls = _pulls([zone.id for zone in problem.zones], metres)
    pulls |= _pulls([depot.id for depot in problem.depots], metres)
    rosters = _rosters(problem, needs, pulls, len(districts))
    counts = {kind.id: _counts(kind, needs[kind.id], rosters) for kind in kinds}
    sizes = [len(district.demands) for district in districts]
    depots = [_depot_shares(one, sizes, needs, pulls[one.id], rosters) for one in problem.depots]

    def share(number: int) -> dict[str, object]:
        fleets = {
            name: [kind.model_copy(update={"count": counts[kind.id][number]}) for kind in fleet]
            for name, fleet in (
                ("truck_types", problem.truck_types),
                ("freighter_types", problem.freighter_types),
            )
        }
        return {**fleets, "roster": rosters[number], "depots": [one[number] for one in depots]}

    return [district.model_copy(update=share(n)) for n, district in enumerate(districts)]


def _turns(total: int, weights: Weights, had: Sequence[float] = ()) -> list[int]:
    """Who gets each of so many things, so that the shares follow the weights all along.

    This is Sainte-Laguë's method. `had` is what each got of the same thing before.
    """
    got, turns = list(had or [0] * len(weights)), []
    for _ in range(total):
        turns.append(max(range(len(got)), key=lambda n: (weights[n] + 1e-9) / (got[n] + 0.5)))
        got[turns[-1]] += 1
    return turns


def _shares(total: int | None, weights: Weights) -> Sequence[int | None]:
    """A limit in whole shares that add up to it. No limit is no limit for all."""
    if total is None:
        return [None] * len(weights)
    whole = [int(total * weight / (sum(weights) + 1e-6)) for weight in weights]
    if not any(weights):
        return whole
    for number in _turns(total - sum(whole), weights, whole):
        whole[number] += 1
    return whole


def _need(kind: VehicleType, district: Problem) -> float:
    """How many of a district's demands a type could help with."""
    places = {satellite.id for satellite in district.satellites}
    is_barred = kind.satellites is not None and places.isdisjoint(kind.satellites)
    if is_barred and not any(zone.direct for zone in district.zones):
        return 0
    return sum(
        (kind.products is None or demand.product in (None, *kind.products))
        and (
            kind.zones is None
            or demand.zone in (None, *kind.zones)
            or isinstance(kind, FreighterType)
        )
        for demand in district.demands
    )


def _pulls(homes: list[str], metres: Mapping[str, Sequence[float]]) -> dict[str, Weights]:
    """For each home, the part of each district's vehicles that would like to start there."""
    closeness = {home: [(m + _NEXT_DOOR_M) ** -2 for m in metres[home]] for home in homes}
    totals = [sum(column) for column in zip(*closeness.values(), strict=True)]
    return {home: _times(row, [1 / total for total in totals]) for home, row in closeness.items()}


def _times(one: Weights, other: Weights) -> Weights:
    return [a * b for a, b in zip(one, other, strict=True)]


def _rosters(
    problem: Problem, needs: Mapping[str, Weights], pulls: Mapping[str, Weights], count: int
) -> list[list[RosterEntry]]:
    """Riders are dealt out in order of shift, so that each district has some of each."""
    alike = defaultdict(list)
    for entry in sorted(
        problem.roster, key=lambda e: (e.shift.start, e.shift.end) if e.shift else ()
    ):
        alike[entry.type, entry.home].append(entry)
    district_of: dict[str, int] = {}
    for (kind, home), entries in alike.items():
        weights = needs[kind] if home is None else _times(needs[kind], pulls[home])
        district_of.update(zip((e.id for e in entries), _turns(len(entries), weights), strict=True))
    return [[e for e in problem.roster if district_of[e.id] == number] for number in range(count)]


def _counts(
    kind: VehicleType, needs: Weights, rosters: list[list[RosterEntry]]
) -> Sequence[int | None]:
    riders = [sum(entry.type == kind.id for entry in roster) for roster in rosters]
    if not any(riders):
        return _shares(kind.count, needs)
    # A district with none of a type's riders would otherwise have any number of that type.
    return riders if kind.count is None else _shares(min(kind.count, sum(riders)), riders)


def _depot_shares(
    depot: Depot,
    sizes: Weights,
    needs: Mapping[str, Weights],
    pull: Weights,
    rosters: list[list[RosterEntry]],
) -> list[Depot]:
    def weights(need: Weights, kind: str | None = None) -> Weights:
        """Room goes with the riders who start here, where there are any."""
        at_home = [
            sum(entry.home == depot.id and kind in (None, entry.type) for entry in roster)
            for roster in rosters
        ]
        return at_home if any(at_home) else _times(need, pull)

    fleets = {
        kind: _shares(count, weights(needs[kind], kind))
        for kind, count in (depot.fleet or {}).items()
    }
    return [
        depot.model_copy(
            update={
                "capacity": capacity,
                "fleet": depot.fleet and {kind: shares[number] for kind, shares in fleets.items()},
            }
        )
        for number, capacity in enumerate(_shares(depot.capacity, weights(sizes)))
    ]

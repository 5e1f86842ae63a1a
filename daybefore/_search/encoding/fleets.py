"""The table of vehicle types, with their rosters, prices and breaks."""

from collections import defaultdict
from dataclasses import dataclass

from daybefore._format.problem import Cost, FreighterType, Overtime, Problem, TruckType
from daybefore._plans.pricing import tie_per_km
from daybefore._search.encoding.calendars import Calendars, count_limit, limit
from daybefore._search.encoding.tables import Fields
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    ENDS_AT_START,
    ENDS_BALANCED,
    FREIGHTER,
    NEVER,
    TRUCK,
)
from daybefore._solving.job import Underway

Kind = TruckType | FreighterType

_ENDS_AT = {"start": ENDS_AT_START, "any": ENDS_ANYWHERE, "balanced": ENDS_BALANCED}
_LEAST_PER_KM, _MOST_SCALE = 0.1, 1e6


@dataclass(frozen=True)
class Crew:
    """Vehicles of one type that can stand in for each other. Each is a type to the kernels."""

    kind: Kind
    family: int
    """The number of `kind` among the problem's types."""
    shift: tuple[float, float]
    home: str | None = None
    names: tuple[str, ...] | None = None
    """Their ids, where the roster lists them."""


def kinds_of(problem: Problem) -> list[Kind]:
    """A problem's vehicle types, in the order of their families."""
    return [*problem.truck_types, *problem.freighter_types]


def crews_of(problem: Problem, underway: Underway | None) -> list[Crew]:
    """Each type as one crew, or where it is on the roster, one for each shift and home."""
    state = underway or Underway(-NEVER, {}, {}, frozenset())
    crews, horizon = [], problem.horizon
    for family, kind in enumerate(kinds_of(problem)):
        usual = kind.shift or horizon
        start, end = max(usual.start, horizon.start, state.now), min(usual.end, horizon.end)
        groups: dict[tuple[tuple[float, float], str | None], list[str]] = defaultdict(list)
        for entry in problem.roster:
            if entry.type == kind.id:
                own, free_from = entry.shift or horizon, state.free_from.get(entry.id, start)
                names = groups[(max(start, own.start, free_from), min(end, own.end)), entry.home]
                if entry.id not in state.out or state.begun.get(entry.id):
                    names.append(entry.id)
        crews += [Crew(kind, family, *key, tuple(names)) for key, names in groups.items()]
        if not groups:
            crews.append(Crew(kind, family, (start, end)))
    return crews


class Prices:
    """The day's prices in the kernels' own money.

    A type that pays nothing for distance is given a small price for it, so that fewer km win a
    tie. The money is then scaled up, until that price stands well above the kernels' tolerances.
    """

    def __init__(self, problem: Problem) -> None:
        self.tie_per_km = tie_per_km(problem)
        scale = _LEAST_PER_KM / self.tie_per_km if self.tie_per_km else 1.0
        self.scale = min(max(scale, 1.0), _MOST_SCALE)

    def row(self, cost: Cost, calendars: Calendars) -> Fields:
        """A type's prices."""
        scale, overtime = self.scale, cost.overtime or Overtime()
        first, count = calendars.add(
            [
                {"start": w.start, "end": w.end, "per_metre": scale * w.per_km / 1000}
                for w in cost.nuisance
            ]
        )
        return {
            "fixed": scale * cost.fixed,
            "per_trip": scale * cost.per_trip,
            "per_metre": scale * (cost.per_km or self.tie_per_km) / 1000,
            "per_second": scale * cost.per_hour / 3600,
            "overtime_after": overtime.after_s,
            "per_overtime_second": scale * overtime.per_hour / 3600,
            "first_nuisance": first,
            "nuisance_count": count,
            "timed": cost.per_hour > 0 or overtime.per_hour > 0 or count > 0,
        }


def break_rule_rows(kind: Kind) -> list[Fields]:
    """A type's rules, the longest break first, since that may meet the others too."""
    return [
        {
            "earliest": rule.start or 0,
            "latest": limit(rule.end),
            "every": limit(rule.every_s),
            "duration": rule.duration_s,
        }
        for rule in sorted(kind.breaks, key=lambda rule: -rule.duration_s)
    ]


def type_row(crew: Crew) -> Fields:
    """A crew's limits."""
    kind = crew.kind
    row: Fields = {
        "family": crew.family,
        "family_count": 0 if kind.max_trips == 0 else count_limit(kind.count),
        "count": count_limit(None if crew.names is None else len(crew.names)),
        "load_s": kind.load_s,
        "max_trips": count_limit(kind.max_trips),
        "shift_start": crew.shift[0],
        "shift_end": crew.shift[1],
        "max_duration": limit(kind.max_duration_s),
        "range": limit(kind.range_m),
        "ends_at": _ENDS_AT[kind.ends_at],
    }
    if isinstance(kind, FreighterType):
        linger = limit(kind.max_linger_s)
        return row | {"tier": FREIGHTER, "parking_s": kind.parking_s, "linger_s": linger}
    always_full = not kind.capacity or 0 in kind.capacity.values()
    return row | {
        "tier": TRUCK,
        "family_count": 0 if kind.max_stops == 0 else row["family_count"],
        "unload_s": kind.unload_s,
        "max_stops": count_limit(kind.max_stops),
        "min_load": 0 if always_full else kind.min_load,
    }

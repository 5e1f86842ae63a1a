"""How far each freighter loading can move in time while the freighters' trips stay as they are."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._format.problem import FreighterType
from daybefore._ortools.day import Day, Span, parking_s
from daybefore._solving.pricing import StopLocations


@dataclass(frozen=True, eq=False)
class Loading:
    """One freighter trip, seen from the first tier."""

    stop: Stop
    kind: FreighterType
    window: Span
    """When it can start."""
    length_s: float
    """The least time from its start to the freighter's next loading, or to the end of its day."""
    soonest_end: float
    """However early it starts, the customers' windows keep the freighter until then."""


def loadings_by_freighter(day: Day, plan: Plan) -> list[list[Loading]]:
    """Each freighter's loadings in order. Drives are taken to last as long as they do now."""
    locations = StopLocations(day.problem)
    demand_of = {part.id: part.demand for part in plan.parts}
    return [
        _narrowed(list(_loadings(day, freighter, locations, demand_of)))
        for freighter in plan.freighters
    ]


def _loadings(
    day: Day, freighter: Vehicle, locations: StopLocations, demand_of: Mapping[str, str]
) -> Iterator[Loading]:
    kind, stops = day.freighter_types[freighter.type], freighter.stops
    shift = day.shift(kind)
    firsts = [number for number, stop in enumerate(stops) if stop.load]
    for first, last in pairwise([*firsts, len(stops) - 1]):
        loading = stops[first]
        opens, closes = day.span_at(day.site(loading.place).open, loading.start)
        opens = max(opens, shift.start + loading.arrive - stops[first - 1].depart)
        if loading.kind == "zone":
            demands = [day.demands[demand_of.get(item, item)] for item in loading.load]
            opens = max(opens, *(demand.available_from or 0 for demand in demands))
        length_s, soonest_end, latest = kind.load_s, -math.inf, closes - kind.load_s
        for before, stop in pairwise(stops[first : last + 1]):
            step_s, service_s, window = stop.arrive - before.depart, 0.0, shift
            if stop.kind == "customer":
                demand = day.demands[stop.place]
                step_s += parking_s(kind, locations[before], demand.location)
                service_s, window = demand.service_s, day.span_at(demand.windows, stop.start)
            latest = min(latest, window.end - length_s - step_s)
            soonest_end = max(soonest_end + step_s, window.start) + service_s
            length_s += step_s + service_s
        yield Loading(loading, kind, Span(opens, latest), length_s, soonest_end)


def _narrowed(loadings: Sequence[Loading]) -> list[Loading]:
    """Each window, less what the trips before and after it need."""
    starts = [loading.window.start for loading in loadings]
    ends = [loading.window.end for loading in loadings]
    for number, before in enumerate(loadings[:-1], 1):
        free = max(starts[number - 1] + before.length_s, before.soonest_end)
        starts[number] = max(starts[number], free)
    for number in reversed(range(len(loadings) - 1)):
        ends[number] = min(ends[number], ends[number + 1] - loadings[number].length_s)
    return [
        replace(loading, window=Span(start, end))
        for loading, start, end in zip(loadings, starts, ends, strict=True)
    ]

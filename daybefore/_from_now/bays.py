"""Who is at a satellite at once."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from daybefore._format.problem import Opening, Satellite
from daybefore._from_now.calls import Call
from daybefore._from_now.situation import TOLERANCE_S


def bays_in(satellite: Satellite, opening: Opening | None, for_trucks: bool) -> float:
    """One tier's bays in one window of the calendar."""
    field = "truck_bays" if for_trucks else "freighter_bays"
    counts = (getattr(opening, field, None), getattr(satellite, field))
    return next((float(count) for count in counts if count is not None), math.inf)


def _bays_during(call: Call) -> float:
    """The fewest bays that its tier has at any time of a stay."""
    satellite, stop = call.place, call.stop
    if not isinstance(satellite, Satellite):
        return math.inf
    openings = [o for o in satellite.open or () if o.start < stop.depart and stop.arrive < o.end]
    usual = bays_in(satellite, None, call.is_truck)
    return min((bays_in(satellite, each, call.is_truck) for each in openings), default=usual)


def companies(calls: Iterable[Call]) -> Iterator[list[Call]]:
    """For each stay, in order of arrival: all that hold a bay as it begins, and itself last."""
    present: list[Call] = []
    for call in sorted(calls, key=lambda call: call.stop.arrive):
        if call.stop.depart - call.stop.arrive > TOLERANCE_S:
            present = [each for each in present if each.stop.depart > call.stop.arrive + 0.001]
            present.append(call)
            yield present


def crowds(calls: Iterable[Call]) -> Iterator[list[Call]]:
    """At each satellite and for each tier, each set of vehicles that is too large for the bays."""
    stays = defaultdict(list)
    for call in calls:
        stays[call.stop.place, call.is_truck].append(call)
    for group in stays.values():
        yield from (each for each in companies(group) if len(each) > max(1, _bays_during(each[-1])))

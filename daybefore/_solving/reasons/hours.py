"""When work can first be done, given opening hours."""

import math
from collections.abc import Sequence

from daybefore._format.problem import Satellite, TruckType, VehicleType
from daybefore._format.values import Window

# More than the checker's tolerances add up to along one journey.
SLACK = 0.05

Span = tuple[float, float]


def spans_of(windows: Sequence[Window] | None) -> list[Span]:
    """Windows in time order. Absent ones are always open."""
    return [(0.0, math.inf)] if windows is None else sorted((one.start, one.end) for one in windows)


def hours_with_a_bay(satellite: Satellite, fleet: VehicleType, work_s: float) -> list[Span]:
    """The hours in which a satellite has a bay for a tier. A stay of no length needs none."""
    field = "truck_bays" if isinstance(fleet, TruckType) else "freighter_bays"
    usual = getattr(satellite, field)
    if work_s <= SLACK:
        return spans_of(satellite.open)
    if satellite.open is None:
        return [] if usual == 0 else spans_of(None)
    own_bays = [(opening, getattr(opening, field)) for opening in satellite.open]
    return spans_of([opening for opening, own in own_bays if (usual if own is None else own) != 0])


def earliest_slot(spans: list[Span], ready: float, length_s: float) -> float:
    """The first time from `ready` at which work fits into sorted spans, which may touch."""
    opens = closes = -math.inf
    for start, end in spans:
        if start > closes + SLACK:
            opens = start
        closes = max(closes, end)
        if max(opens, ready) + length_s <= closes + SLACK:
            return max(opens, ready)
    return math.inf

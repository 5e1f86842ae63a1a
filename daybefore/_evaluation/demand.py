"""Demands for days that have not happened: from customer zones, and by growth."""

import math
import random
from collections.abc import Iterator

from daybefore._evaluation.study import MOST_DEMANDS, CustomerZone, Flow
from daybefore._format.errors import InputError
from daybefore._format.problem import Demand, Problem
from daybefore._format.values import Location, Size

NEIGHBOURHOOD_M = 150.0
"""How far from the demand that it copies a new demand may lie."""

_METRES_PER_DEGREE = 111_195.0
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def zone_demands(problem: Problem, customer_zones: list[CustomerZone]) -> list[Demand]:
    """Each flow as equal demands, spread evenly over its customer zone."""
    flows = [(zone, flow) for zone in customer_zones for flow in zone.demand]
    _require_room(len(problem.demands) + sum(_deliveries(problem, flow) for _, flow in flows))
    return [demand for zone in customer_zones for demand in _spread(problem, zone)]


def grown(demands: list[Demand], factor: float) -> list[Demand]:
    """A random share of the demands, or all of them and copies nearby.

    The draw is the same for every factor, so a larger day contains each smaller one.
    """
    wanted = round(len(demands) * factor)
    _require_room(wanted)
    dice = random.Random(0)
    order = dice.sample(range(len(demands)), len(demands))
    result = [demands[position] for position in sorted(order[:wanted])]
    for number in range(len(demands), wanted):
        generation, position = divmod(number, len(demands))
        model = demands[order[position]]
        metres = NEIGHBOURHOOD_M * math.sqrt(dice.random())
        location = _moved(model.location, metres, dice.uniform(0, math.tau))
        name = f"{model.id} (copy {generation})"
        result.append(model.model_copy(update={"id": name, "location": location}))
    return result


def _require_room(demands: int) -> None:
    if demands > MOST_DEMANDS:
        raise InputError([f"The day would have {demands:,} demands; the most is {MOST_DEMANDS:,}."])


def _deliveries(problem: Problem, flow: Flow) -> int:
    if flow.deliveries is not None:
        return flow.deliveries
    loads = (
        _loads(flow.size, fleet.capacity)
        for fleet in problem.freighter_types
        if flow.product is None or fleet.products is None or flow.product in fleet.products
    )
    return max(1, math.ceil(min(loads, default=1) - 1e-9))


def _loads(size: Size, capacity: Size) -> float:
    shares = (size.get(unit, 0) / limit for unit, limit in capacity.items() if limit > 1e-9)
    return max(shares, default=0)


def _spread(problem: Problem, zone: CustomerZone) -> Iterator[Demand]:
    """Successive points of a sunflower's spiral fill a disc evenly, however many there are."""
    number = 0
    for flow in zone.demand:
        count = _deliveries(problem, flow)
        for position in range(count):
            number += 1
            metres = zone.radius_m * math.sqrt((position + 0.5) / count)
            yield Demand(
                id=f"{zone.id}-{number}",
                customer=zone.id,
                location=_moved(zone.location, metres, number * _GOLDEN_ANGLE),
                size={unit: amount / count for unit, amount in flow.size.items()},
                windows=None if flow.period is None else [flow.period],
                **flow.model_dump(exclude={"size", "period", "deliveries"}),
            )


def _moved(location: Location, metres: float, angle: float) -> Location:
    """A point nearby. A matrix knows only its own rows, so a location with one stays."""
    east, north = metres * math.cos(angle), metres * math.sin(angle)
    if location.index is None and location.x is not None and location.y is not None:
        return location.model_copy(update={"x": location.x + east, "y": location.y + north})
    if location.index is None and location.lat is not None and location.lon is not None:
        lat = location.lat + north / _METRES_PER_DEGREE
        lon = location.lon + east / _METRES_PER_DEGREE / math.cos(math.radians(location.lat))
        return Location(lat=min(90.0, max(-90.0, lat)), lon=math.remainder(lon, 360))
    return location

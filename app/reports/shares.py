"""How a plan's cost, distance and CO2 are shared among the carriers."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from daybefore._for_service.planning import Journey, PlannedDay, Route, route_cost

RULE = (
    "A carrier pays only for the vehicles that carried its orders. Half of each vehicle's cost for"
    " the day is shared equally among the orders that it carried, and half by the room that each"
    " took in it. Its km and CO2 are shared in the same way."
)

_Payer = TypeVar("_Payer")


@dataclass
class Share:
    """What falls to one carrier."""

    cost: float = 0
    km: float = 0
    co2_kg: float = 0


def shares_of(day: PlannedDay) -> dict[str | None, Share]:
    """Each carrier's share of one plan, by `RULE`. The costs add up to the plan's."""
    aboard: dict[str, list[Journey]] = defaultdict(list)
    for journey in day.journeys.values():
        for vehicle in filter(None, (journey.truck, journey.freighter)):
            aboard[vehicle].append(journey)
    costs = {name: sum(route_cost(route)) for name, route in day.routes.items()}
    # The checker lets the stated cost differ from the exact one by a cent.
    to_stated = day.plan.cost / total if (total := sum(costs.values())) else 0
    shares: dict[str | None, Share] = defaultdict(Share)
    for name, route in day.routes.items():
        km = route.metres / 1000
        for journey, part in zip(aboard[name], _parts(route, aboard[name]), strict=True):
            share = shares[journey.demand.carrier]
            share.cost += part * costs[name] * to_stated
            share.km += part * km
            share.co2_kg += part * km * route.type.co2_g_per_km / 1000
    return dict(shares)


def in_cents(costs: Mapping[_Payer, float]) -> dict[_Payer, int]:
    """Round so that the cents add up to the rounded total: the largest remainders go up."""
    cents = {payer: math.floor(cost * 100) for payer, cost in costs.items()}
    spare = round(round(math.fsum(costs.values()), 2) * 100) - sum(cents.values())
    for payer in sorted(costs, key=lambda payer: cents[payer] - costs[payer] * 100)[:spare]:
        cents[payer] += 1
    return cents


def _parts(route: Route, journeys: list[Journey]) -> list[float]:
    """What part of a vehicle each journey pays for. A split demand counts as one order."""
    orders = [journey.share for journey in journeys]
    rooms = [_room(route, journey) for journey in journeys]
    all_orders, all_room = sum(orders), sum(rooms)
    if not all_room:
        return [order / all_orders for order in orders]
    pairs = zip(orders, rooms, strict=True)
    return [(order / all_orders + room / all_room) / 2 for order, room in pairs]


def _room(route: Route, journey: Journey) -> float:
    """Its share of the capacity, in the unit where that is largest."""
    size, capacity = journey.size, route.type.capacity
    return max((size.get(unit, 0) / most for unit, most in capacity.items() if most), default=0)

"""Which vehicles could carry a demand at all, and why none can."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from daybefore._format.problem import Demand, FreighterType, TruckType
from daybefore._format.values import Size
from daybefore._reasons.system import System

SIZE_SLACK = 1e-6

Fleet = TypeVar("Fleet", TruckType, FreighterType)


class Reason(NamedTuple):
    """A stable code, a sentence that says why, and one that says what would help."""

    code: str
    why: str
    remedy: str


class Vehicles:
    """The vehicle types of which at least one can set out."""

    def __init__(self, system: System) -> None:
        problem = system.problem
        rostered = {entry.type for entry in problem.roster}
        self._split = problem.split
        self._trucks = [
            truck
            for truck in problem.truck_types
            if _can_set_out(truck) and (system.starting_zones(truck) or truck.id not in rostered)
        ]
        self._freighters = [
            freighter
            for freighter in problem.freighter_types
            if _can_set_out(freighter) and system.starting_depots(freighter)
        ]
        self._can_be_filled = {
            truck.id for truck in self._trucks if _can_be_filled(truck, problem.demands)
        }

    def freighters_for(self, demand: Demand) -> list[FreighterType] | Reason:
        """The freighter types that can take the demand or its pieces, or why there is none."""
        by_piece = self._split != "none" and not demand.is_pickup
        return _carriers(demand, self._freighters, "freighter", by_piece)

    def trucks_for(self, demand: Demand) -> list[TruckType] | Reason:
        """The same for trucks."""
        by_piece = self._split == "any" and not demand.is_pickup
        trucks = _carriers(demand, self._trucks, "truck", by_piece)
        if isinstance(trucks, Reason) or demand.is_pickup:
            return trucks
        return [truck for truck in trucks if truck.id in self._can_be_filled] or Reason(
            "below_min_load",
            "all the day's freight would not fill the `min_load` of a truck that can take it",
            "Lower `min_load`, or add a smaller truck.",
        )


def _can_set_out(fleet: TruckType | FreighterType) -> bool:
    return fleet.count != 0 and fleet.max_trips != 0


def _may_carry(fleet: TruckType | FreighterType, demand: Demand) -> bool:
    return demand.product is None or fleet.products is None or demand.product in fleet.products


def _can_be_filled(truck: TruckType, demands: list[Demand]) -> bool:
    if not (truck.min_load and truck.capacity):
        return True
    sizes = [
        demand.size for demand in demands if _may_carry(truck, demand) and not demand.is_pickup
    ]
    return any(
        sum(size.get(unit, 0.0) for size in sizes) >= truck.min_load * limit - 2 * SIZE_SLACK
        for unit, limit in truck.capacity.items()
    )


def _carriers(
    demand: Demand, fleets: Sequence[Fleet], tier: str, by_piece: bool
) -> list[Fleet] | Reason:
    if not fleets:
        where = ", and a depot to start from" if tier == "freighter" else ""
        return Reason("no_vehicle", f"no {tier} is available", f"Add a {tier}{where}.")
    willing = [fleet for fleet in fleets if _may_carry(fleet, demand)]
    if not willing:
        return Reason(
            "no_vehicle_for_product",
            f"no available {tier} may carry the product {demand.product}",
            f"Add {demand.product} to the `products` of a {tier} type.",
        )
    pieces = demand.pieces if by_piece else 1
    size = {unit: amount / pieces for unit, amount in demand.size.items()}
    fitting = [fleet for fleet in willing if not _excess(size, fleet.capacity)]
    return fitting or _too_large(demand, size, willing, tier, pieces)


def _excess(size: Size, capacity: Size) -> list[str]:
    return [unit for unit, limit in capacity.items() if size.get(unit, 0.0) > limit + SIZE_SLACK]


def _too_large(demand: Demand, size: Size, fleets: list[Fleet], tier: str, pieces: int) -> Reason:
    excesses = [_excess(size, fleet.capacity) for fleet in fleets]
    if for_all := [unit for unit in size if all(unit in excess for excess in excesses)]:
        unit = for_all[0]
        amounts = f"{size[unit]:.10g} {unit}"
        largest = max(fleet.capacity[unit] for fleet in fleets)
        limits = f"the largest {tier} for it takes {largest:.10g} {unit}"
    else:
        amounts = " and ".join(f"{amount:.10g} {unit}" for unit, amount in size.items())
        limits = ", ".join(
            f"{fleet.id} takes only {fleet.capacity[excess[0]]:.10g} {excess[0]}"
            for fleet, excess in zip(fleets, excesses, strict=True)
        )
    subject = "it" if pieces == 1 else f"each of its {pieces} pieces"
    policy = '"any"' if tier == "truck" else '"last_leg"'
    may_split = pieces < demand.pieces and not demand.is_pickup
    divide = f"set `split` to {policy}" if may_split else "send it as smaller demands"
    return Reason(
        "too_large", f"{subject} is {amounts}, and {limits}", f"Add a larger {tier}, or {divide}."
    )

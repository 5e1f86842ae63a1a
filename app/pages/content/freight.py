"""The stops at which each demand or part changes hands."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from daybefore import Plan, Problem
from daybefore._for_service.formats import Demand, Stop, Vehicle


@dataclass(frozen=True, eq=False)
class Visit:
    """One stop of one vehicle."""

    vehicle: Vehicle
    position: int

    @property
    def stop(self) -> Stop:
        """The stop itself."""
        return self.vehicle.stops[self.position]


@dataclass(frozen=True)
class Item:
    """A demand or a part. One that a freighter loads at a zone has no `pickup` and no `drop`."""

    id: str
    demand: Demand
    pieces: int
    pickup: Visit | None
    drop: Visit | None
    loading: Visit
    delivery: Visit

    @property
    def share(self) -> float:
        """How much of its demand this is."""
        return self.pieces / self.demand.pieces

    @property
    def size(self) -> dict[str, float]:
        """Its share of the demand's size."""
        return {unit: amount * self.share for unit, amount in self.demand.size.items()}


def items_of(problem: Problem, plan: Plan) -> dict[str, Item]:
    """All that a valid plan delivers, by id."""
    demands = {demand.id: demand for demand in problem.demands}
    parts = {part.id: part for part in plan.parts}
    pickups, drops = _loads_and_unloads(plan.trucks)
    loadings, deliveries = _loads_and_unloads(plan.freighters)
    items = {}
    for name, delivery in deliveries.items():
        part = parts.get(name)
        demand = demands[part.demand if part else name]
        visits = pickups.get(name), drops.get(name), loadings[name], delivery
        items[name] = Item(name, demand, (part or demand).pieces, *visits)
    return items


def total_size(items: Iterable[Item]) -> dict[str, float]:
    """What some items add up to, in each unit."""
    total: Counter[str] = Counter()
    for item in items:
        total.update(item.size)
    return dict(total)


def _loads_and_unloads(vehicles: list[Vehicle]) -> tuple[dict[str, Visit], dict[str, Visit]]:
    visits = [Visit(vehicle, at) for vehicle in vehicles for at in range(len(vehicle.stops))]
    return (
        {item: visit for visit in visits for item in visit.stop.load},
        {item: visit for visit in visits for item in visit.stop.unload},
    )

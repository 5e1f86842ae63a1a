"""A plan read from the freight's side: the stops at which each demand or part changes hands."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from daybefore._format.problem import Demand, Satellite
from daybefore._format.values import Size
from daybefore._plans.routes import Visit


@dataclass(frozen=True, slots=True, eq=False)
class Journey:
    """The way of one delivery, part or pickup. A pickup passes the same stops in reverse."""

    id: str
    demand: Demand
    part: int | None
    """For a split demand, 1 for the part that arrives first, and so on."""
    pieces: int
    truck_at_zone: Visit | None
    truck_at_satellite: Visit | None
    freighter_at_site: Visit
    """Where the freighter loads a delivery, or unloads a pickup: a satellite, zone or depot."""
    at_customer: Visit

    @property
    def visits(self) -> list[Visit]:
        """Its stops, in the order in which it passes them."""
        by_truck = filter(None, (self.truck_at_zone, self.truck_at_satellite))
        outward = [*by_truck, self.freighter_at_site, self.at_customer]
        return outward[::-1] if self.demand.is_pickup else outward

    @property
    def far_end(self) -> Visit:
        """Where a delivery sets out or a pickup ends: a zone, or for some pickups a depot."""
        return self.truck_at_zone or self.freighter_at_site

    @property
    def truck(self) -> str | None:
        """The id of the truck that carries it, if one does."""
        return self.truck_at_zone.vehicle.id if self.truck_at_zone else None

    @property
    def satellite(self) -> str | None:
        """The id of the satellite that it passes through, if any."""
        return self.truck_at_satellite.stop.place if self.truck_at_satellite else None

    @property
    def freighter(self) -> str:
        """The id of the freighter that calls on the customer."""
        return self.at_customer.vehicle.id

    @property
    def eta_s(self) -> float:
        """When service starts at the customer."""
        return self.at_customer.stop.start

    @property
    def share(self) -> float:
        """How much of its demand this is."""
        return self.pieces / self.demand.pieces

    @property
    def size(self) -> Size:
        """Its share of the demand's size."""
        return {unit: amount * self.share for unit, amount in self.demand.size.items()}


@dataclass(frozen=True, slots=True, eq=False)
class HandOver:
    """All that passes between one stop of a truck and one stop of a freighter."""

    satellite: Satellite
    truck: Visit
    freighter: Visit
    deliveries: list[Journey] = field(default_factory=list)
    pickups: list[Journey] = field(default_factory=list)


def total_size(items: Iterable[Journey | Demand]) -> Size:
    """What some freight adds up to, in each unit."""
    total: Size = defaultdict(float)
    for item in items:
        for unit, amount in item.size.items():
            total[unit] += amount
    return dict(total)

"""How a day stands at one moment, in terms of the plan that is being driven."""

from collections.abc import Iterator

from daybefore._format.plan import Plan, Vehicle
from daybefore._format.values import Record

TOLERANCE_S = 0.0005
"""Half of what the checker allows, so that two such slips together still pass."""


class Member(Record):
    """Which of the fleet a vehicle is. Out or held, it counts as that even where no plan has it."""

    type: str
    home: str | None = None


class Situation(Record):
    """All that a new plan must respect, beyond the problem."""

    now: float
    out: list[str] = []
    held: dict[str, float] = {}
    members: dict[str, Member] = {}
    """The vehicles that are out or held."""
    begun: dict[str, int] = {}
    """How many of a vehicle's first stops have begun."""
    left: set[str] = set()
    """The vehicles that have left the last of those stops."""
    free_from: dict[str, float] = {}
    """When a vehicle can go on, if it is held or if its marks show that it is late."""
    cancelled: list[str] = []
    """Demands that were taken out of the problem when they were already on their way."""
    failed: list[str] = []
    """Demands whose stop has been made in vain."""
    notes: list[str] = []

    def ready(self, vehicle: str) -> float:
        """When a vehicle can first start a stop or a drive."""
        return max(self.now, self.free_from.get(vehicle, 0))

    def committed(self, vehicle: str) -> int:
        """How many of a vehicle's first stops have begun, or are being driven to."""
        return self.begun.get(vehicle, 0) + (vehicle in self.left)

    def has_loaded(self, vehicle: Vehicle) -> bool:
        """Whether any loading of a vehicle has begun."""
        return any(stop.load for stop in vehicle.stops[: self.begun.get(vehicle.id, 0)])

    def on_its_way(self, plan: Plan) -> set[str]:
        """The demands of which any part has been loaded, whether or not it has arrived."""
        whole = demand_of(plan)
        return {
            whole.get(item, item)
            for vehicle in vehicles_of(plan)
            for stop in vehicle.stops[: self.begun.get(vehicle.id, 0)]
            for item in stop.load
        }


def vehicles_of(plan: Plan) -> Iterator[Vehicle]:
    """The trucks, and then the freighters."""
    yield from plan.trucks
    yield from plan.freighters


def demand_of(plan: Plan) -> dict[str, str]:
    """The demand that each part belongs to."""
    return {part.id: part.demand for part in plan.parts}


def freight_of(plan: Plan) -> set[str]:
    """The demands that a plan carries."""
    whole = demand_of(plan)
    stops = (stop for vehicle in vehicles_of(plan) for stop in vehicle.stops)
    return {whole.get(item, item) for stop in stops for item in stop.load}


def copy_of(plan: Plan) -> Plan:
    """A plan whose vehicles, stops and breaks may get new values. A deep copy is far slower."""

    def copied(vehicle: Vehicle) -> Vehicle:
        stops = [stop.model_copy() for stop in vehicle.stops]
        breaks = [rest.model_copy() for rest in vehicle.breaks]
        return vehicle.model_copy(update={"stops": stops, "breaks": breaks})

    fleets = {"trucks": plan.trucks, "freighters": plan.freighters}
    return plan.model_copy(update={name: list(map(copied, of)) for name, of in fleets.items()})

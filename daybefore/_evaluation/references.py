"""The two systems that a two-tier design has to beat, each stated as a problem like any other."""

from daybefore._format.problem import Demand, Depot, FreighterType, Problem, TruckType

_NO_CARRIER = "no carrier"


def without_fleet_limits(problem: Problem) -> Problem:
    """As many vehicles as the plan wants, at any depot. A roster is such a limit too."""
    no_count, no_room = {"count": None}, {"capacity": None, "fleet": None}
    return problem.model_copy(
        update={
            "truck_types": [fleet.model_copy(update=no_count) for fleet in problem.truck_types],
            "freighter_types": [one.model_copy(update=no_count) for one in problem.freighter_types],
            "depots": [depot.model_copy(update=no_room) for depot in problem.depots],
            "roster": [],
        }
    )


def single_tier(problem: Problem) -> Problem:
    """No satellites: vehicles of both fleets load at the zones, and go from door to door."""
    problem = without_fleet_limits(problem)
    yards = {zone.id: Depot(id=_yard(zone.id), location=zone.location) for zone in problem.zones}
    parking_s = max((fleet.parking_s for fleet in problem.freighter_types), default=0)
    fleets = [_at_the_door(fleet, yards, parking_s) for fleet in problem.truck_types]
    for fleet in problem.freighter_types:
        depots = fleet.depots and fleet.depots + [yard.id for yard in yards.values()]
        # Beside satellites, `zones` says where a freighter may bypass them. Here it has no choice.
        zones = None if problem.satellites else fleet.zones
        places = {"satellites": None, "zones": zones, "depots": depots}
        fleets.append(fleet.model_copy(update=places))
    return problem.model_copy(
        update={
            "zones": [zone.model_copy(update={"direct": True}) for zone in problem.zones],
            "satellites": [],
            "depots": [*problem.depots, *yards.values()],
            "truck_types": [],
            "freighter_types": fleets,
            "demands": [one.model_copy(update={"satellites": None}) for one in problem.demands],
        }
    )


def no_consolidation(problem: Problem) -> Problem:
    """A single tier in which each carrier delivers its own freight with its own vehicles.

    Each carrier gets its own copy of every vehicle type, and products that only those may carry.
    """
    shared = single_tier(problem)
    products: dict[str, set[str | None]] = {}
    for demand in shared.demands:
        products.setdefault(_carrier(demand), set()).add(demand.product)
    fleets = [
        _for_carrier(fleet, carrier, products[carrier])
        for carrier in products
        for fleet in shared.freighter_types
    ]
    demands = [
        demand.model_copy(update={"product": _own_product(_carrier(demand), demand.product)})
        for demand in shared.demands
    ]
    incompatible = [
        (_own_product(carrier, one), _own_product(carrier, other))
        for carrier in products
        for one, other in shared.incompatible
        if {one, other} <= products[carrier]
    ]
    return shared.model_copy(
        update={"freighter_types": fleets, "demands": demands, "incompatible": incompatible}
    )


def is_truck_at_the_door(problem: Problem, fleet: TruckType | FreighterType) -> bool:
    """Whether a freighter type of a reference is a truck. Only those are based at zones alone."""
    if problem.truck_types or not isinstance(fleet, FreighterType) or not fleet.depots:
        return False
    return set(fleet.depots) <= {_yard(zone.id) for zone in problem.zones}


def _yard(zone: str) -> str:
    """The id of the depot that stands at a zone."""
    return f"{zone} (depot)"


def _at_the_door(truck: TruckType, yards: dict[str, Depot], parking_s: float) -> FreighterType:
    """A truck that delivers to customers, based at its zones, and parking as freighters do."""
    kept = truck.model_dump(exclude={"satellites", "unload_s", "max_stops", "min_load"})
    zones = yards if truck.zones is None else truck.zones
    return FreighterType(**kept, depots=[yards[zone].id for zone in zones], parking_s=parking_s)


def _for_carrier(fleet: FreighterType, carrier: str, products: set[str | None]) -> FreighterType:
    allowed = sorted(
        _own_product(carrier, product)
        for product in products
        if product is None or fleet.products is None or product in fleet.products
    )
    return fleet.model_copy(update={"id": f"{fleet.id} ({carrier})", "products": allowed})


def _carrier(demand: Demand) -> str:
    return demand.carrier or _NO_CARRIER


def _own_product(carrier: str, product: str | None) -> str:
    return f"freight of {carrier}" if product is None else f"{product} ({carrier})"

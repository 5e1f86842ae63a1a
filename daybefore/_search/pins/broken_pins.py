"""Which pins a plan does not keep, in sentences for the dispatcher."""

from collections.abc import Iterator

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan, Vehicle
from daybefore._search.pins.pinning import whereabouts

_SAME_TIME_S = 0.001


def broken_pins(start: Plan, pins: Pins, plan: Plan) -> Iterator[str]:
    """A sentence for each pin that could not hold."""
    found = whereabouts(plan) if pins.vehicle or pins.satellite else {}
    for demand, vehicle in pins.vehicle.items():
        if all(vehicle != carrier for carrier, _ in found.get(demand, ())):
            yield f"The pin of demand {demand} to vehicle {vehicle} could not hold."
    for demand, satellite in pins.satellite.items():
        if all(satellite != place for _, place in found.get(demand, ())):
            yield f"The pin of demand {demand} to satellite {satellite} could not hold."
    before = {vehicle.id: vehicle for vehicle in [*start.trucks, *start.freighters]}
    after = {vehicle.id: vehicle for vehicle in [*plan.trucks, *plan.freighters]}
    for name in pins.days:
        old, new = before.get(name), after.get(name)
        if not (
            old and new and _same_route(old, new) and _freight(old, start) == _freight(new, plan)
        ):
            yield f"The pin of vehicle {name}'s day could not hold."
    for truck in start.trucks if pins.timetable else ():
        if truck.id not in after:
            yield f"Truck {truck.id} of the timetable is left out: it could bring nothing."
        elif not _same_route(truck, after[truck.id]):
            yield f"Truck {truck.id} leaves its timetable: one of its stops could bring nothing."


def _same_route(old: Vehicle, new: Vehicle) -> bool:
    return len(old.stops) == len(new.stops) and all(
        one.place == other.place and abs(one.start - other.start) <= _SAME_TIME_S
        for one, other in zip(old.stops, new.stops, strict=True)
        if one.kind != "depot"
    )


def _freight(vehicle: Vehicle, plan: Plan) -> list[list[str]]:
    demand_of = {part.id: part.demand for part in plan.parts}
    moved = ([*stop.load, *stop.unload] for stop in vehicle.stops)
    return [sorted(demand_of.get(item, item) for item in items) for items in moved if items]

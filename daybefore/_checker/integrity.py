"""Rule 9: ids are unique and exist. Looking them up builds the Day that the other rules read."""

from collections.abc import Iterator, Mapping

from daybefore._checker.day import Day, Item, Place, VehicleDay, Visit, repeated
from daybefore._checker.travel import Drive, are_equal, drive
from daybefore._checker.verdict import Finding, Rule
from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Demand, FreighterType, Problem, TruckType

Places = Mapping[str, Mapping[str, Place]]

_RULE = Rule.INTEGRITY.value


def look_up(problem: Problem, plan: Plan) -> tuple[Day, list[Finding]]:
    """Resolve every id of a plan, and report those that are repeated or unknown."""
    day = Day(problem, plan, {demand.id: Item(demand.id, demand) for demand in problem.demands})
    findings = list(_add_parts(day))
    places: Places = {
        "zone": {zone.id: zone for zone in problem.zones},
        "satellite": {satellite.id: satellite for satellite in problem.satellites},
        "depot": {depot.id: depot for depot in problem.depots},
        "customer": {demand.id: demand for demand in problem.demands},
    }
    for tier, vehicles, fleet, followed in (
        ("truck", plan.trucks, problem.truck_types, day.trucks),
        ("freighter", plan.freighters, problem.freighter_types, day.freighters),
    ):
        types = {vehicle_type.id: vehicle_type for vehicle_type in fleet}
        for vehicle in vehicles:
            unknown = list(_unknown_places(vehicle, places))
            if vehicle.type not in types:
                unknown.append(Finding(_RULE, f"{vehicle.type} is no {tier} type.", vehicle.id))
            findings += [*unknown, *_unknown_freight(vehicle, day)]
            if unknown:
                day.untraced.update(name for stop in vehicle.stops for name in stop.load)
            elif vehicle.stops:
                followed.append(_follow(vehicle, types[vehicle.type], places, day))
    for name in repeated(vehicle.id for vehicle in plan.trucks + plan.freighters):
        findings.append(Finding(_RULE, "More than one vehicle has this id.", name))
    for entry in plan.unserved:
        if entry.demand not in places["customer"]:
            findings.append(Finding(_RULE, f"`unserved` names {entry.demand}, which is no demand."))
    return day, findings


def _add_parts(day: Day) -> Iterator[Finding]:
    demands = {demand.id: demand for demand in day.problem.demands}
    for part in day.plan.parts:
        if part.id in day.items:
            yield Finding(_RULE, f"The part {part.id} has the id of a demand or of another part.")
        elif (demand := demands.get(part.demand)) is None:
            yield Finding(_RULE, f"The part {part.id} is of {part.demand}, which is no demand.")
        else:
            day.items[part.id] = Item(part.id, demand, part.pieces / demand.pieces)


def _unknown_places(vehicle: Vehicle, places: Places) -> Iterator[Finding]:
    for index, stop in enumerate(vehicle.stops):
        if stop.place not in places[stop.kind]:
            yield Finding(_RULE, f"There is no such {stop.kind}.", vehicle.id, index, stop.place)


def _unknown_freight(vehicle: Vehicle, day: Day) -> Iterator[Finding]:
    if not any(stop.load for stop in vehicle.stops):
        yield Finding(_RULE, "It is listed, but carries nothing.", vehicle.id)
    for index, stop in enumerate(vehicle.stops):
        for name in stop.load + stop.unload:
            if name not in day.items:
                message = f"{name} is neither a demand nor a part."
                yield Finding(_RULE, message, vehicle.id, index, stop.place)


def _follow(
    vehicle: Vehicle, vehicle_type: TruckType | FreighterType, places: Places, day: Day
) -> VehicleDay:
    profile = day.problem.profiles[vehicle_type.profile]
    visits: list[Visit] = []
    for index, stop in enumerate(vehicle.stops):
        place = places[stop.kind][stop.place]
        way: Drive | None = Drive(0.0, stop.arrive)
        if visits:
            way = drive(profile, visits[-1].place.location, place.location, visits[-1].stop.depart)
        load = [day.items[name] for name in stop.load if name in day.items]
        unload = [day.items[name] for name in stop.unload if name in day.items]
        parking_s = _parking_s(vehicle_type, visits[-1].place if visits else None, place)
        visits.append(
            Visit(vehicle.id, vehicle_type, index, stop, place, load, unload, way, parking_s)
        )
    return VehicleDay(vehicle.id, vehicle_type, visits, vehicle.breaks)


def _parking_s(
    vehicle_type: TruckType | FreighterType, before: Place | None, place: Place
) -> float:
    if not (isinstance(place, Demand) and isinstance(vehicle_type, FreighterType)):
        return 0.0
    if before is not None and are_equal(before.location, place.location):
        return 0.0
    return vehicle_type.parking_s

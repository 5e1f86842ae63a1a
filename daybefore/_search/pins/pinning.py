"""A dispatcher's pins, as limits on the search; and which of them a plan does not keep."""

import numpy as np

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._search.encoding.day import Day
from daybefore._search.kernels.records.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER, DAY_PINNED, KEPT, ROUTE_PINNED
from daybefore._search.solution import Solution


def whereabouts(plan: Plan) -> dict[str, set[tuple[str, str]]]:
    """For each demand in a plan: each vehicle that loads some of it, and where."""
    demand_of = {part.id: part.demand for part in plan.parts}
    found: dict[str, set[tuple[str, str]]] = {}
    for vehicle in [*plan.trucks, *plan.freighters]:
        for stop in vehicle.stops:
            for item in stop.load:
                found.setdefault(demand_of.get(item, item), set()).add((vehicle.id, stop.place))
    return found


class Pinning:
    """Writes pins into a day's tables. Those that name something unknown are passed over."""

    def __init__(self, day: Day, start: Plan, pins: Pins) -> None:
        self._day, self._trucks = day, len(start.trucks)
        self._origins = {v.id: n for n, v in enumerate([*start.trucks, *start.freighters])}
        self.vehicles: dict[int, int] = {}
        """How much is pinned of each vehicle, by its place in the starting plan."""
        self.displaced: set[int] = set()
        """The demands that a pin takes off the vehicle that they start on."""
        self._pin_demands(start, pins)
        if pins.timetable:
            self.vehicles |= dict.fromkeys(range(self._trucks), ROUTE_PINNED)
        self.vehicles |= {
            self._origins[name]: DAY_PINNED for name in pins.days if name in self._origins
        }
        self._timetable = pins.timetable
        dearest = max(kind.cost.fixed + kind.cost.per_trip for kind in day.types)
        self.idle_price = 1 + dearest if pins.timetable else 0.0

    def _pin_demands(self, start: Plan, pins: Pins) -> None:
        day, found = self._day, whereabouts(start) if pins.vehicle else {}
        for name, vehicle in pins.vehicle.items():
            if name in day.demand_number and vehicle in self._origins:
                demand, origin = day.demand_number[name], self._origins[vehicle]
                tier = TRUCK if origin < self._trucks else FREIGHTER
                day.tables["demands"]["pinned_vehicle"][demand, tier] = origin
                self.vehicles[origin] = KEPT
                if tier == TRUCK:
                    day.grid("passes", day.problem.demands)[demand, : len(day.problem.zones)] = (
                        False
                    )
                if all(vehicle != carrier for carrier, _ in found.get(name, ())):
                    self.displaced.add(demand)
        for name, satellite in pins.satellite.items():
            if name in day.demand_number and satellite in day.site_number:
                demand, site = day.demand_number[name], day.site_number[satellite]
                day.grid("passes", day.problem.demands)[demand] &= np.arange(len(day.sites)) == site
                day.tables["sources"][day.tables["demands"]["first_source"][demand]] = site
                day.tables["demands"]["source_count"][demand] = 1

    def bind(self, solution: Solution) -> None:
        """Tie the freight of pinned days to its stops, once the starting plan is loaded."""
        demands, stops, vehicles = (
            self._day.tables["demands"],
            solution.stops(),
            solution.vehicles(),
        )
        if self._timetable:
            types = self._day.tables["types"]
            types["count"][types["tier"] == TRUCK] = 0
        for stop in (
            stops[stops["kind"] == CUSTOMER] if DAY_PINNED in self.vehicles.values() else ()
        ):
            demand = demands[stop["demand"]]
            demand["locked"] |= vehicles["pin"][stop["vehicle"]] == DAY_PINNED
            truck = vehicles[stops["vehicle"][stop["feed"]]]
            if stop["feed"] != NONE and truck["pin"] == DAY_PINNED:
                demand["pinned_truck_stop"], demand["pinned_vehicle"][TRUCK] = (
                    stop["feed"],
                    truck["origin"],
                )
                demand["locked"] |= stop["pieces"] < demand["pieces"]

    def idle_vehicles(self, solution: Solution) -> list[int]:
        """The pinned vehicles that have no trip, or a stop that brings nothing."""
        stops, vehicles = solution.stops(), solution.vehicles()
        idle = stops["vehicle"][(stops["kind"] == ARRIVAL) & (stops["first_handover"] == NONE)]
        unused = np.flatnonzero(vehicles["used"] & (vehicles["trips"] == 0))
        return sorted({*idle.tolist(), *unused.tolist()})

"""A dispatcher's pins, and what the real day has fixed, as limits on the search."""

import numpy as np

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.drafts import Draft
from daybefore._search.encoding.outline import Call, Outline
from daybefore._search.encoding.tables import Array
from daybefore._search.kernels.records.day import FREIGHTER, NONE, SATELLITE, TRUCK
from daybefore._search.kernels.records.plan import (
    AHEAD,
    APPROACHED,
    BEGUN,
    CUSTOMER,
    DAY_PINNED,
    FINISHING,
    KEPT,
    ROUTE_PINNED,
)
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.solution import Solution
from daybefore._solving.job import Underway


def whereabouts(plan: Plan) -> dict[str, set[tuple[str, str]]]:
    """For each demand in a plan: each vehicle that loads or unloads some of it, and where."""
    demand_of = {part.id: part.demand for part in plan.parts}
    found: dict[str, set[tuple[str, str]]] = {}
    for vehicle in [*plan.trucks, *plan.freighters]:
        for stop in vehicle.stops:
            place = "" if stop.kind == "customer" else stop.place
            for item in [*stop.load, *stop.unload]:
                found.setdefault(demand_of.get(item, item), set()).add((vehicle.id, place))
    return found


class Pinning:
    """Writes pins into a day's tables. Those that name something unknown are passed over."""

    def __init__(self, day: Day, start: Plan, pins: Pins) -> None:
        self._day, self._trucks, self._timetable = day, len(start.trucks), pins.timetable
        self._demands = day.tables["demands"]
        self._origins = {v.id: n for n, v in enumerate([*start.trucks, *start.freighters])}
        self.vehicles: dict[int, int] = {}
        """How much is pinned of each vehicle, by its place in the starting plan."""
        self.displaced: set[int] = set()
        """The demands that a pin takes off the vehicle that they start on."""
        self._pin_demands(start, pins)
        if day.underway:
            self._pin_underway(start, day.underway)
        if pins.timetable:
            self.vehicles |= dict.fromkeys(range(self._trucks), ROUTE_PINNED)
        self.vehicles |= {
            self._origins[name]: DAY_PINNED for name in pins.days if name in self._origins
        }
        self.idle_price = 1 + day.dearest_vehicle() if pins.timetable or day.underway else 0.0

    def _pin_demands(self, start: Plan, pins: Pins) -> None:
        day, found = self._day, whereabouts(start) if pins.vehicle else {}
        for name, vehicle in pins.vehicle.items():
            if name in day.demand_number and vehicle in self._origins:
                demand, origin = day.demand_number[name], self._origins[vehicle]
                self._pin_to_vehicle(demand, origin)
                self.vehicles[origin] = KEPT
                if all(vehicle != carrier for carrier, _ in found.get(name, ())):
                    self.displaced.add(demand)
        for name, satellite in pins.satellite.items():
            if name in day.demand_number and satellite in day.site_number:
                demand, site = day.demand_number[name], day.site_number[satellite]
                self._passes(demand)[:] &= np.arange(len(day.sites)) == site
                day.tables["sources"][self._demands["first_source"][demand]] = site
                self._demands["source_count"][demand] = 1

    def _passes(self, demand: int) -> Array:
        return np.asarray(self._day.grid("passes", len(self._demands))[demand])

    def _pin_to_vehicle(self, demand: int, origin: int) -> None:
        tier = TRUCK if origin < self._trucks else FREIGHTER
        self._demands["pinned_vehicle"][demand, tier] = origin
        if tier == TRUCK:
            self._passes(demand)[:] &= self._day.tables["sites"]["kind"] == SATELLITE

    def _pin_underway(self, start: Plan, underway: Underway) -> None:
        for origin, vehicle in enumerate([*start.trucks, *start.freighters]):
            if vehicle.id in underway.out:
                self.vehicles[origin] = FINISHING
            elif underway.begun.get(vehicle.id) or vehicle.id in underway.free_from:
                self.vehicles[origin] = KEPT

    def keep_riders(self, outline: Outline) -> None:
        """Note which named rider has each demand, so that it stays with them where it can."""
        for route in outline.routes:
            if route.origin >= self._trucks and self._day.crews[route.type].names:
                items = (item for trip in route.trips for call in trip.calls for item in call.items)
                self._demands["usual_freighter"][[item.demand for item in items]] = route.origin

    def bind_underway(self, outline: Outline, draft: Draft) -> None:
        """Tie the freight that is on its way to the trips that have it aboard."""

        def has_begun(call: Call) -> bool:
            return call in draft.row_of and draft.rows[draft.row_of[call]].get("progress") == BEGUN

        for item in outline.items.values():
            if item.truck is None:
                continue
            route, trip, call = item.truck
            if has_begun(call if item.is_pickup else trip.origin):
                self._pin_to_vehicle(item.demand, route.origin)
                self._demands["pinned_loading"][item.demand, TRUCK] = draft.row_of[trip.origin]
            if has_begun(call):
                self._demands["pinned_truck_stop"][item.demand] = draft.row_of[call]
                self._demands["pinned_site"][item.demand] = call.site
        for route in outline.routes:
            for trip in route.trips if route.origin >= self._trucks else ():
                items = (item for call in trip.calls for item in call.items if not item.is_pickup)
                for item in items if has_begun(trip.origin) else ():
                    self._pin_to_vehicle(item.demand, route.origin)
                    self._demands["pinned_loading"][item.demand, FREIGHTER] = draft.row_of[
                        trip.origin
                    ]
                    self._demands["locked"][item.demand] = True

    def bind(self, solution: Solution) -> None:
        """Tie the freight of pinned days to its stops, once the starting plan is loaded."""
        # A pinned day takes no other freight, so one that has an idle stop cannot hold.
        while lost := [
            n for n in solution.idle_vehicles() if solution.vehicles()["pin"][n] == DAY_PINNED
        ]:
            solution.perform(Task.UNPIN, lost[0])
            solution.perform(Task.MAKE_VALID, True)
        demands, stops, vehicles = self._demands, solution.stops(), solution.vehicles()
        if self._timetable:
            self._day.tables["types"]["count"][: self._day.first_freighter] = 0
        if not self.vehicles:
            return
        customers, trips = stops[stops["kind"] == CUSTOMER], solution.trips()
        is_fixed = vehicles["pin"][customers["vehicle"]] == DAY_PINNED
        is_fixed |= (customers["progress"] != AHEAD) | (
            stops["progress"][customers["prev"]] == APPROACHED
        )
        # A pickup stays on a trip whose unloading is next, or else that stop might be left empty.
        unloadings = trips["unloading"][customers["trip"]]
        is_fixed |= (unloadings != NONE) & (stops["progress"][unloadings] != AHEAD)
        demands["locked"][customers["demand"][is_fixed]] = True
        for stop in customers[customers["truck_stop"] != NONE]:
            truck_stop, demand = stops[stop["truck_stop"]], demands[stop["demand"]]
            truck = vehicles[truck_stop["vehicle"]]
            if truck["pin"] == DAY_PINNED:
                demand["pinned_truck_stop"], demand["pinned_site"] = truck_stop[["origin", "place"]]
                demand["pinned_vehicle"][TRUCK] = truck["origin"]
                demand["locked"] |= stop["pieces"] < demand["pieces"]

"""Writing the outline of a given plan as the rows from which the kernels build it."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from daybefore._search.encoding.day import Day
from daybefore._search.encoding.outline import Call, Outline, Route, Trip
from daybefore._search.encoding.tables import Fields
from daybefore._search.kernels.records.day import (
    DEPOT,
    ENDS_ANYWHERE,
    ENDS_BALANCED,
    NEVER,
    NONE,
    ZONE,
)
from daybefore._search.kernels.records.plan import (
    APPROACHED,
    ARRIVAL,
    BEGUN,
    CUSTOMER,
    DEPARTURE,
    END,
    LOADING,
    ROUTE_PINNED,
    START,
    UNLOADING,
    UNPINNED,
    WAIT,
)

_SAME_TIME_S = 0.001


class Draft:
    """An outline's routes as rows. `pins` are by the vehicles' origins."""

    def __init__(self, day: Day, outline: Outline, pins: Mapping[int, int]) -> None:
        self._day, self.rows = day, list[Fields]()
        self.row_of: dict[Call, int] = {}
        """The row of each loading, and of each arrival of a truck at a satellite."""
        routes = [self._pruned(route, pins.get(route.origin, UNPINNED)) for route in outline.routes]
        routes = [route for route in routes if route.trips or route.origin in pins]
        self._choose_ends(routes)
        for route in routes:
            self._add_route(route, pins.get(route.origin, UNPINNED))

    def _begun(self, route: Route) -> int:
        return self._day.underway.begun.get(route.vehicle.id, 0) if self._day.underway else 0

    def _reached(self, route: Route) -> int:
        """How many of a vehicle's stops have begun, or are being driven to."""
        begun, underway = self._begun(route), self._day.underway
        has_left = underway and begun and route.vehicle.stops[begun - 1].depart <= underway.now
        return begun + bool(has_left)

    def _pruned(self, route: Route, pin: int) -> Route:
        """The route without the stops and trips that have lost all their freight."""
        is_truck = route.type < self._day.first_freighter
        kept_before = math.inf if pin >= ROUTE_PINNED else self._reached(route)
        trips = [
            replace(
                trip,
                calls=[c for c in trip.calls if c.items or (is_truck and c.position < kept_before)],
            )
            for trip in route.trips
        ]
        loaded = [t for t in trips if t.origin.position < self._begun(route) and t.origin.stop.load]
        return replace(route, trips=[trip for trip in trips if trip.calls or trip in loaded])

    def _choose_ends(self, routes: list[Route]) -> None:
        """Start a truck with no home where it first loads, and keep each end that is allowed."""
        day, types = self._day, self._day.tables["types"]
        calls_at = day.grid("calls_at", len(day.crews))
        given, surplus = {}, Counter[tuple[int, int]]()
        for route in routes:
            is_truck, family = route.type < day.first_freighter, day.crews[route.type].family
            if route.start == NONE:
                first = route.sites.get(0) if self._begun(route) else None
                first = first or (route.trips[0].origin if route.trips else None)
                route.start = route.end = (
                    first.site if first else int(calls_at[route.type].argmax())
                )
            last = route.sites.get(len(route.vehicle.stops) - 1)
            is_home = last and day.tables["sites"]["kind"][last.site] == (
                ZONE if is_truck else DEPOT
            )
            given[route] = last.site if last and is_home else route.start
            surplus[family, given[route]] += 1
            surplus[family, route.start] -= 1
        unbalanced = {family for (family, _), count in surplus.items() if count}
        for route in routes:
            rule, is_truck = types["ends_at"][route.type], route.type < day.first_freighter
            is_balanced = rule == ENDS_BALANCED and day.crews[route.type].family not in unbalanced
            if is_balanced or (rule == ENDS_ANYWHERE and is_truck):
                route.end = given[route]

    def _add_route(self, route: Route, pin: int) -> None:
        first, stops = len(self.rows), route.vehicle.stops
        held = self._day.underway.free_from if self._day.underway else {}
        self._add(START, Call(stops[0], 0, route.start), stops[0].start)
        self.rows[-1] |= {"type": route.type, "vehicle": route.origin, "end_place": route.end}
        self.rows[-1]["free_from"] = held.get(route.vehicle.id, 0)
        begins = {trip.origin: trip for trip in route.trips}
        ends = {trip.end for trip in route.trips if trip.carries(pickups=True)}
        for call in route.sites.values():
            if call in ends:
                at_satellite = call.stop.kind == "satellite"
                self._add(UNLOADING, call, call.stop.start if at_satellite else call.stop.arrive)
            if call in begins:
                self._add_trip(begins[call])
            elif call not in ends and self._is_wait(route, call, begins):
                is_last = call.position == len(stops) - 1  # A day ends on arrival.
                self._add(WAIT, call, call.stop.arrive if is_last else call.stop.start)
        self.rows.append({"kind": END, "time": stops[-1].arrive, "position": len(stops)})
        self._mark_progress(route, self.rows[first:])
        for row in self.rows[first:]:
            row["pin"] = pin
            del row["position"]

    def _is_wait(self, route: Route, call: Call, begins: Mapping[Call, Trip]) -> bool:
        if call.position == 0 or call.stop.kind == "satellite":
            return False
        is_between = self.rows[-1]["kind"] != START and route.sites.get(call.position + 1) in begins
        return call.position < self._reached(route) or (call.stop.kind == "depot" and is_between)

    def _add(self, kind: int, call: Call, time: float) -> None:
        self.rows.append(
            {"kind": kind, "place": call.site, "time": time, "position": call.position}
        )

    def _add_trip(self, trip: Trip) -> None:
        self.row_of[trip.origin] = len(self.rows)
        self._add(LOADING, trip.origin, trip.origin.stop.start)
        for call in trip.calls:
            if call.stop.kind == "satellite":
                self.row_of[call] = len(self.rows)
                self._add(ARRIVAL, call, call.stop.arrive)
                self._add(DEPARTURE, call, call.stop.depart)
                continue
            for item in call.items:
                self._add(CUSTOMER, call, call.stop.start)
                truck_stop = self.row_of[item.source] if isinstance(item.source, Call) else NONE
                self.rows[-1] |= {"demand": item.demand, "pieces": item.pieces}
                self.rows[-1]["truck_stop"] = truck_stop

    def _mark_progress(self, route: Route, rows: list[Fields]) -> None:
        """Say of each row how far the real day has come with it."""
        underway, stops, begun = self._day.underway, route.vehicle.stops, self._begun(route)
        if underway is None or begun == 0:
            return
        now, reached = underway.now, self._reached(route)
        free_from = max(now, underway.free_from.get(route.vehicle.id, now))
        for row, following in itertools.pairwise(rows):
            if row["position"] >= reached:
                break
            stop = stops[row["position"]]
            has_left = stop.depart <= now and row["position"] < min(begun, len(stops) - 1)
            if row["kind"] == ARRIVAL:
                row |= {"arrive": stop.arrive, "time": stop.start}
            # At a zone or a depot it unloads as it arrives, so a vehicle that is held waits after.
            is_unloaded = (
                row["kind"] == UNLOADING and stop.kind != "satellite" and row["time"] <= free_from
            )
            if row["position"] >= begun and not is_unloaded:
                row["progress"] = APPROACHED
                break
            if row["kind"] == DEPARTURE and not has_left:
                break
            row |= {"progress": BEGUN, "depart": -NEVER}
            if following["position"] != row["position"] or row["position"] >= begun:
                stays_on = not has_left and stop.kind != "satellite"
                # Only the plan can keep a freighter at a satellite after it has unloaded.
                is_settled = has_left or (row["kind"] == UNLOADING and stop.kind == "satellite")
                row |= {"depart": free_from if stays_on else stop.depart, "has_left": is_settled}
            if row["position"] >= begun:
                break
        for rest in route.vehicle.breaks:
            past = [
                r
                for r in rows
                if r.get("progress") == BEGUN and r["time"] <= rest.start + _SAME_TIME_S
            ]
            if past and rest.start <= now:
                before_drive = rest.end <= stops[past[-1]["position"]].depart + _SAME_TIME_S
                past[-1] |= {"break_start": rest.start, "break_s": rest.end - rest.start}
                past[-1]["break_before_drive"] = before_drive

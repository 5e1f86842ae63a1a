"""Loading the outline of a given plan into a solution."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from daybefore._search.encoding.day import Day
from daybefore._search.encoding.outline import Call, Outline, Route
from daybefore._search.encoding.tables import filled
from daybefore._search.kernels.records import tasks
from daybefore._search.kernels.records.day import ENDS_ANYWHERE, ENDS_BALANCED, NONE, TRUCK
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    DEPOT_WAIT,
    END,
    LOADING,
    ROUTE_PINNED,
    START,
    UNPINNED,
)
from daybefore._search.solution import Solution


def load_outline(day: Day, solution: Solution, outline: Outline, pins: Mapping[int, int]) -> None:
    """Build an outline's routes in an empty solution. `pins` are by the vehicles' origins."""
    routes = [_pruned(route, pins.get(route.origin, UNPINNED)) for route in outline.routes]
    routes = [route for route in routes if route.trips or route.origin in pins]
    _choose_ends(day, routes)
    rows: list[dict[str, Any]] = []
    arrivals: dict[Call | None, int] = {None: NONE}
    for route in routes:
        first, pin = len(rows), pins.get(route.origin, UNPINNED)
        _append_rows(rows, route, arrivals)
        for row in rows[first:]:
            row["pin"] = pin
    solution.tables["draft"][: len(rows)] = filled("draft", rows)
    solution.control["draft_count"] = len(rows)
    solution.perform(tasks.READ_DRAFT)


def _pruned(route: Route, pin: int) -> Route:
    """The route without the stops and trips that have lost all their freight."""
    trips = [
        replace(trip, calls=[call for call in trip.calls if call.brings or pin >= ROUTE_PINNED])
        for trip in route.trips
    ]
    return replace(route, trips=[trip for trip in trips if trip.calls or trip.deliveries])


def _choose_ends(day: Day, routes: list[Route]) -> None:
    """Start each truck where it first loads, and keep each given end that its type allows."""
    types, calls_at = day.tables["types"], day.grid("calls_at", day.types)
    given, surplus = {}, Counter[tuple[int, int]]()
    for route in routes:
        is_truck = types["tier"][route.type] == TRUCK
        if is_truck:
            route.start = route.end = (
                route.trips[0].loading.site if route.trips else int(calls_at[route.type].argmax())
            )
        last = route.vehicle.stops[-1]
        end = day.site_number.get(last.place, NONE)
        allowed = (
            last.kind == ("zone" if is_truck else "depot")
            and end != NONE
            and calls_at[route.type, end]
        )
        given[route] = end if allowed else route.start
        surplus[route.type, given[route]] += 1
        surplus[route.type, route.start] -= 1
    unbalanced = {kind for (kind, _), count in surplus.items() if count}
    for route in routes:
        rule, is_truck = types["ends_at"][route.type], types["tier"][route.type] == TRUCK
        if (rule == ENDS_ANYWHERE and is_truck) or (
            rule == ENDS_BALANCED and route.type not in unbalanced
        ):
            route.end = given[route]


def _append_rows(
    rows: list[dict[str, Any]], route: Route, arrivals: dict[Call | None, int]
) -> None:
    first, last = route.vehicle.stops[0], route.vehicle.stops[-1]
    start = {"kind": START, "place": route.start, "feed": route.end, "time": first.start}
    rows.append(start | {"type": route.type, "vehicle": route.origin})
    for trip in route.trips:
        if trip.rest is not None and trip is not route.trips[0]:
            rows.append({"kind": DEPOT_WAIT, "place": trip.rest.site, "time": trip.rest.stop.start})
        rows.append({"kind": LOADING, "place": trip.loading.site, "time": trip.loading.stop.start})
        for call in trip.calls:
            arrivals[call] = len(rows)
            rows.append({"kind": ARRIVAL, "place": call.site, "time": call.stop.arrive})
            rows.append({"kind": DEPARTURE, "time": call.stop.depart})
        for delivery in trip.deliveries:
            row = {"kind": CUSTOMER, "demand": delivery.demand, "pieces": delivery.pieces}
            rows.append(row | {"feed": arrivals[delivery.feed], "time": delivery.stop.start})
    rows.append({"kind": END, "time": last.arrive})

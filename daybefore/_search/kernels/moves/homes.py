"""Choosing where days start and end, and where trucks load freight that any zone has."""

from daybefore._search.kernels.basics.journal import checkpoint
from daybefore._search.kernels.basics.random_numbers import chance
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.stops import move_to
from daybefore._search.kernels.editing.vehicles import (
    drive_price,
    follow_trips,
    homes_of,
    may_call,
    may_end,
    may_start,
    nearest_end,
    set_homes,
    starts_anywhere,
)
from daybefore._search.kernels.moves.trip_exchange import carrier_of, draw_tier, draw_vehicle
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    ENDS_AT_START,
    FREIGHTER,
    NEVER,
    NONE,
    TRUCK,
)
from daybefore._search.kernels.records.plan import (
    AHEAD,
    END,
    FINISHING,
    LOADING,
    ROUTE_PINNED,
    START,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import retime_or_roll_back


@kernel
def best_depots(state: State, index: int) -> tuple[int, int]:
    """The cheapest start and end that a freighter's day could have."""
    vehicle = state.vehicles[index]
    kind, start, end = (
        state.types[vehicle.type],
        state.stops[vehicle.start],
        state.stops[vehicle.end],
    )
    first, last, returns = (
        state.stops[start.next].place,
        state.stops[end.prev].place,
        kind.ends_at != ENDS_ANYWHERE,
    )
    if (returns and start.place != end.place) or start.progress != AHEAD:
        return start.place, end.place
    best, best_price = start.place, NEVER
    for depot in range(*homes_of(state, FREIGHTER)):
        price = drive_price(state, kind, depot, first)
        price += drive_price(state, kind, last, depot) if returns else 0.0
        if depot == start.place:
            price -= 1e-9
        elif (
            price >= best_price
            or not may_start(state, vehicle.type, depot)
            or (returns and not may_end(state, vehicle.type, depot))
        ):
            continue
        if price < best_price:
            best, best_price = depot, price
    return best, (best if returns else nearest_end(state, vehicle.type, last, end.place))


@kernel
def _choose_depots(state: State, index: int) -> None:
    vehicle = state.vehicles[index]
    start, end = best_depots(state, index)
    if start != state.stops[vehicle.start].place or end != state.stops[vehicle.end].place:
        position = checkpoint(state)
        set_homes(state, index, start, end)
        retime_or_roll_back(state, position)


@kernel
def _zone_price(state: State, loading: int, zone: int) -> float:
    stop = state.stops[loading]
    vehicle, before = state.vehicles[stop.vehicle], state.stops[stop.prev]
    kind = state.types[vehicle.type]
    price = drive_price(state, kind, zone, state.stops[stop.next].place)
    if before.kind != START or not starts_anywhere(state, vehicle):
        return price + drive_price(state, kind, before.place, zone)
    if kind.ends_at == ENDS_ANYWHERE:
        return price
    return price + drive_price(state, kind, state.stops[state.stops[vehicle.end].prev].place, zone)


@kernel
def _choose_zone(state: State, loading: int) -> None:
    stop = state.stops[loading]
    best, best_price = stop.place, _zone_price(state, loading, stop.place) - 1e-9
    for zone in range(state.shape.zones):
        price = _zone_price(state, loading, zone)
        if price < best_price and may_call(state, state.vehicles[stop.vehicle].type, zone):
            best, best_price = zone, price
    if best != stop.place:
        position = checkpoint(state)
        move_to(state, loading, best)
        follow_trips(state, stop.vehicle)
        retime_or_roll_back(state, position)


@kernel
def choose_homes(state: State) -> None:
    """Give each touched freighter its best depots, and each touched truck trip its best zone."""
    first, last = homes_of(state, FREIGHTER)
    if last - first < 2 and not state.shape.free_zones:
        return
    state.control.scan += 1
    for position in range(state.control.touched_count):
        index = state.touched[position]
        stop = state.stops[index]
        vehicle = state.vehicles[stop.vehicle]
        if stop.kind not in (START, END, LOADING) or vehicle.pin >= ROUTE_PINNED:
            continue
        if state.types[vehicle.type].tier == TRUCK:
            is_free = stop.kind == LOADING and stop.progress == AHEAD
            if is_free and state.trips[stop.trip].zone_bound == 0:
                _choose_zone(state, index)
        elif stop.kind != LOADING and state.vehicle_marks[stop.vehicle] != state.control.scan:
            state.vehicle_marks[stop.vehicle] = state.control.scan
            _choose_depots(state, stop.vehicle)


@kernel
def trade_homes(state: State, seed: int) -> bool:
    """Swap the ends of two days of one type, or two freighters' starts, or both.

    Every site keeps its numbers of starts and ends, so depots stay within their limits, and a
    balanced type stays balanced.
    """
    tier = draw_tier(state, seed)
    one, other = state.stops[carrier_of(state, seed, tier)].vehicle, draw_vehicle(state, seed, tier)
    if other == NONE:
        return False
    first, second = state.vehicles[one], state.vehicles[other]
    kind = state.types[first.type]
    if one == other or first.type != second.type or max(first.pin, second.pin) >= FINISHING:
        return False
    swap_starts = kind.tier == FREIGHTER and (kind.ends_at == ENDS_AT_START or chance(state, 0.5))
    swap_starts = swap_starts and starts_anywhere(state, first) and starts_anywhere(state, second)
    if kind.ends_at == ENDS_AT_START and not swap_starts:
        return False
    starts = (state.stops[first.start].place, state.stops[second.start].place)
    ends = (state.stops[first.end].place, state.stops[second.end].place)
    if swap_starts:
        starts = (starts[1], starts[0])
    if kind.ends_at == ENDS_AT_START or not swap_starts or chance(state, 0.5):
        ends = (ends[1], ends[0])
    set_homes(state, one, starts[0], ends[0])
    set_homes(state, other, starts[1], ends[1])
    return True

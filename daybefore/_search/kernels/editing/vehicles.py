"""Taking vehicles into use and out of it, and where their days start and end."""

from daybefore._search.kernels.basics.journal import edit, give_back, take
from daybefore._search.kernels.basics.travel import distant_leg
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.pauses import clear_day_limits
from daybefore._search.kernels.editing.stops import discard, join, move_to, new_stop
from daybefore._search.kernels.records.day import (
    DEPOT,
    ENDS_ANYWHERE,
    ENDS_BALANCED,
    FREIGHTER,
    NEVER,
    NONE,
    TRUCK,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    AHEAD,
    END,
    ROUTE_PINNED,
    START,
    UNPINNED,
    VEHICLES,
    Vehicle,
)
from daybefore._search.kernels.records.state import State


@inlined
def may_call(state: State, type_index: int, site: int) -> bool:
    """Whether a type may stop at a site."""
    return state.calls_at[type_index * state.shape.sites + site]


@inlined
def is_available(state: State, type_index: int) -> bool:
    """Whether the problem's counts allow one more vehicle of a type."""
    kind = state.types[type_index]
    in_family = state.type_use[len(state.types) + kind.family].amount
    return state.type_use[type_index].amount < kind.count and in_family < kind.family_count


@kernel
def is_spare(state: State, type_index: int) -> bool:
    """Whether the counts, and the search's cap on the fleet, allow one more vehicle of a type."""
    tier = state.types[type_index].tier
    is_under_cap = state.totals.vehicles[tier] < state.settings.vehicle_cap[tier]
    return is_under_cap and is_available(state, type_index)


@inlined
def starts_anywhere(state: State, vehicle: Vehicle) -> bool:
    """Whether a vehicle's day may be given another place to start from."""
    has_home = state.types[vehicle.type].home != NONE
    return not has_home and state.stops[vehicle.start].progress == AHEAD


@inlined
def fixed_price(state: State, kind: VehicleType) -> float:
    """What an insertion is charged for one more vehicle."""
    return kind.fixed - state.settings.sunk[kind.tier]


@kernel
def may_start(state: State, type_index: int, site: int) -> bool:
    """Whether one more vehicle of a type may start at a site."""
    kind = state.types[type_index]
    cell = site * state.shape.families + kind.family
    return (
        (kind.home == NONE or kind.home == site)
        and may_call(state, type_index, site)
        and state.site_use[site].starts < state.sites[site].capacity
        and state.fleet_use[cell].amount < state.fleets[cell]
    )


@kernel
def may_end(state: State, type_index: int, site: int) -> bool:
    """Whether one more vehicle of a type may end at a site."""
    has_room = state.site_use[site].ends < state.sites[site].capacity
    return has_room and may_call(state, type_index, site)


@kernel
def homes_of(state: State, tier: int) -> tuple[int, int]:
    """The range of sites at which a tier's days start and end. Depots are numbered last."""
    shape = state.shape
    return (0, shape.zones) if tier == TRUCK else (shape.zones + shape.satellites, shape.sites)


@kernel
def count_homes(state: State, vehicle: Vehicle, step: int) -> None:
    """Add a vehicle to the counts of its type, its start and its end, or take it off them."""
    start, end = state.stops[vehicle.start].place, state.stops[vehicle.end].place
    family = state.types[vehicle.type].family
    edit(state, state.type_use[vehicle.type]).amount += step
    edit(state, state.type_use[len(state.types) + family]).amount += step
    if state.sites[start].kind == DEPOT:
        edit(state, state.site_use[start]).starts += step
        edit(state, state.site_use[end]).ends += step
        edit(state, state.fleet_use[start * state.shape.families + family]).amount += step


@kernel
def new_vehicle(state: State, type_index: int, start: int, end: int) -> int:
    """A vehicle with no trips."""
    index = take(state, state.vehicles, VEHICLES)
    vehicle, kind = edit(state, state.vehicles[index]), state.types[type_index]
    vehicle.type, vehicle.used, vehicle.pin, vehicle.origin = type_index, True, UNPINNED, NONE
    vehicle.metres, vehicle.busy, vehicle.trips = 0.0, 0.0, 0
    vehicle.timed_cost = vehicle.seconds = vehicle.delay = vehicle.nuisance = 0.0
    vehicle.free_from, vehicle.overrun_price = kind.shift_start, state.totals.overrun_price
    clear_day_limits(state, vehicle)
    vehicle.start = new_stop(state, START, start, index, NONE)
    vehicle.end = new_stop(state, END, end, index, NONE)
    join(state, vehicle.start, vehicle.end)
    count_homes(state, vehicle, 1)
    state.totals.vehicles[kind.tier] += 1
    state.totals.cost += kind.fixed
    return index


@kernel
def set_homes(state: State, index: int, start: int, end: int) -> None:
    """Move the start and the end of a vehicle's day."""
    vehicle = state.vehicles[index]
    count_homes(state, vehicle, -1)
    if state.stops[vehicle.start].place != start:
        move_to(state, vehicle.start, start)
    if state.stops[vehicle.end].place != end:
        move_to(state, vehicle.end, end)
    count_homes(state, vehicle, 1)


@kernel
def _rebalance(state: State, leaver: int, surplus: int, lacking: int) -> None:
    """Send another vehicle of the same family, which ends at `surplus`, to `lacking` instead."""
    family = state.types[state.vehicles[leaver].type].family
    for index in range(state.pools[VEHICLES].used):
        other = state.vehicles[index]
        is_kin = other.used and index != leaver and state.types[other.type].family == family
        if is_kin and state.stops[other.end].place == surplus:
            set_homes(state, index, state.stops[other.start].place, lacking)
            return


@kernel
def retire(state: State, index: int) -> None:
    """Take a vehicle with no trips out of use."""
    vehicle = edit(state, state.vehicles[index])
    kind = state.types[vehicle.type]
    start, end = state.stops[vehicle.start].place, state.stops[vehicle.end].place
    if kind.ends_at == ENDS_BALANCED and start != end:
        _rebalance(state, index, start, end)
    count_homes(state, vehicle, -1)
    discard(state, vehicle.start)
    discard(state, vehicle.end)
    state.totals.vehicles[kind.tier] -= 1
    state.totals.cost -= kind.fixed + vehicle.timed_cost
    state.totals.cost -= vehicle.seconds * state.settings.second_price
    vehicle.used = False
    give_back(state, vehicle, index, VEHICLES)


@kernel
def drive_price(state: State, kind: VehicleType, origin: int, target: int) -> float:
    """What a drive costs on empty roads. Of two that cost nothing, the quicker is cheaper."""
    metres, seconds = distant_leg(state, kind, origin, target)
    if seconds >= NEVER:
        return NEVER
    return metres * kind.per_metre + seconds * (kind.per_second + 1e-9)


@kernel
def nearest_end(state: State, type_index: int, place: int, fallback: int) -> int:
    """The cheapest site with room at which to end a day. `fallback` needs no room, or is NONE."""
    kind = state.types[type_index]
    best = fallback
    best_price = NEVER if fallback == NONE else drive_price(state, kind, place, fallback)
    first, last = homes_of(state, kind.tier)
    for site in range(first, last):
        if may_end(state, type_index, site):
            price = drive_price(state, kind, place, site)
            if price < best_price:
                best, best_price = site, price
    return best


@kernel
def nearest_depot(state: State, type_index: int, ends: tuple[int, int]) -> tuple[int, float]:
    """The depot that is the least detour between two places, or NONE; and that detour's price."""
    kind = state.types[type_index]
    best, best_price = NONE, NEVER
    for depot in range(*homes_of(state, FREIGHTER)):
        price = drive_price(state, kind, ends[0], depot) + drive_price(state, kind, depot, ends[1])
        if price < best_price and may_call(state, type_index, depot):
            best, best_price = depot, price
    return best, best_price - drive_price(state, kind, ends[0], ends[1])


@kernel
def follow_trips(state: State, index: int) -> None:
    """After a change to a vehicle's trips: retire it, or give a truck the homes that they imply."""
    vehicle = state.vehicles[index]
    kind = state.types[vehicle.type]
    if vehicle.trips == 0 and vehicle.pin == UNPINNED:
        retire(state, index)
    if kind.tier == FREIGHTER or vehicle.trips == 0 or vehicle.pin >= ROUTE_PINNED:
        return
    first, last = state.stops[vehicle.start], state.stops[vehicle.end]
    start = state.stops[first.next].place if starts_anywhere(state, vehicle) else first.place
    end = last.place
    if kind.ends_at == ENDS_ANYWHERE:
        end = nearest_end(state, vehicle.type, state.stops[last.prev].place, end)
    elif end == first.place:
        end = start
    elif start != first.place:
        _rebalance(state, index, first.place, start)
    if start != first.place or end != last.place:
        set_homes(state, index, start, end)

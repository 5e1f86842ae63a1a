"""The list of ways to insert one demand, from which the cheapest is taken first.

An offer grows in steps. The freighter's side is priced first, and the truck's side only when
that offer is the cheapest left. Dear families of ways, such as new vehicles, wait in the list
as one lower bound, and are priced only if nothing cheaper works.
"""

from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.compiler.pointers import (
    address_of,
    copy_bytes,
    row_address,
    row_size,
)
from daybefore._search.kernels.records.day import NEVER, VehicleType
from daybefore._search.kernels.records.plan import EARLIEST, LATEST, Vehicle
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Offer

FIND_POSITIONS, FIND_TRIPS, FIND_FREIGHTERS = range(3)
FIND_FEED, FIND_VISITS, FIND_TRUCK_TRIPS, FIND_TRUCKS, READY = range(3, 8)
NO_FEED, AT_VISIT, NEW_VISIT, NEW_TRUCK_TRIP, NEW_TRUCK = range(5)

CURRENT, _DISCARDED, FIRST_OFFER = range(3)
"""Rows of `State.offers`: the offer being worked on, a row for those not kept, then the list."""


@inlined
def _extreme(state: State, sign: float) -> int:
    best, best_price = FIRST_OFFER, NEVER * 10
    for index in range(FIRST_OFFER, state.control.offer_count):
        if sign * state.offers[index].price < best_price:
            best, best_price = index, sign * state.offers[index].price
    return best


@kernel
def add_offer(state: State, step: int, cost: float, pieces: int) -> Offer:
    """List a copy of the current offer, and return it to be filled in."""
    control, request = state.control, state.request
    price = cost
    if pieces < request.pieces:
        price = (max(cost, 0.0) + 1e-6) * request.pieces / pieces
    index = control.offer_count
    if cost > request.limit:
        index = _DISCARDED
    elif index < len(state.offers):
        control.offer_count += 1
    else:
        index = _extreme(state, -1.0)
        index = index if price < state.offers[index].price else _DISCARDED
    offer = state.offers[index]
    copy_bytes(row_address(offer), address_of(state.offers, CURRENT), row_size(offer))
    offer.step, offer.cost, offer.price, offer.pieces = step, cost, price, pieces
    return offer


@kernel
def add_bound(state: State, step: int, extra: float) -> None:
    """Have the current offer wait for a step that will add at least `extra` to its cost."""
    current = state.offers[CURRENT]
    if extra < NEVER:
        add_offer(state, step, current.cost + extra, current.pieces).cost = current.cost


@kernel
def take_cheapest(state: State) -> Offer:
    """Make the cheapest offer the current one, and strike it off the list."""
    current, row = state.offers[CURRENT], address_of(state.offers, _extreme(state, 1.0))
    state.control.offer_count -= 1
    copy_bytes(row_address(current), row, row_size(current))
    copy_bytes(row, address_of(state.offers, state.control.offer_count), row_size(current))
    return current


@kernel
def _nuisance_rate(state: State, kind: VehicleType, time: float) -> float:
    rate = 0.0
    for index in range(kind.first_nuisance, kind.first_nuisance + kind.nuisance_count):
        if state.windows[index].start <= time < state.windows[index].end:
            rate += state.windows[index].per_metre
    return rate


@kernel
def time_price(
    state: State, kind: VehicleType, metres: float, seconds: float, when: tuple[float, float]
) -> float:
    """An estimate of the hours and nuisance of a detour, made at some time in a span."""
    rate = min(_nuisance_rate(state, kind, when[0]), _nuisance_rate(state, kind, when[1]))
    return seconds * kind.per_second + max(metres, 0.0) * rate


@kernel
def stretch(state: State, vehicle: Vehicle, begin_by: float, done_at: float) -> float:
    """How much longer a day gets at least, if it must begin by one time and last until another."""
    start, end = state.stops[vehicle.start].at[LATEST], state.stops[vehicle.end].at[EARLIEST]
    return max(end, done_at) - min(start, begin_by) - max(vehicle.busy, end - start)


@inlined
def has_reserves(kind: VehicleType, vehicle: Vehicle, metres: float, seconds: float) -> bool:
    """Whether a vehicle's range and longest day leave room for a detour."""
    within_day = vehicle.busy + seconds <= kind.max_duration + 1e-6
    return within_day and vehicle.metres + metres <= kind.range + 1e-7

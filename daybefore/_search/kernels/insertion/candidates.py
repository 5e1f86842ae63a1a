"""The ways to insert one demand, from which the cheapest is taken first.

A candidate grows in steps. The freighter's side is priced first, and the truck's side only when
that candidate is the cheapest left. A dear family of ways, such as new vehicles, stands in the
list as one lower bound, and is priced only if nothing cheaper works.
"""

from enum import IntEnum, auto

from daybefore._search.kernels.basics.heap import pop, push, sort_by_key
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.compiler.pointers import (
    address_of,
    copy_bytes,
    row_address,
    row_size,
)
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.plan import BEGUN, DAY_PINNED, FINISHING, Stop, Vehicle
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Candidate


class Step(IntEnum):
    """What a candidate needs next. `best_first` has the kernel that does each."""

    FAR_POSITIONS = 0
    FREIGHTER_TRIPS = auto()
    NEW_FREIGHTERS = auto()
    TRUCK_STOPS = auto()
    TRUCK_DETOURS = auto()
    TRUCK_TRIPS = auto()
    NEW_TRUCKS = auto()
    READY = auto()


NO_TRUCK, AT_TRUCK_STOP, NEW_TRUCK_STOP, NEW_TRUCK_TRIP, NEW_TRUCK = range(5)
"""A candidate's `truck_way`."""

CURRENT, _TOO_DEAR, FIRST_CANDIDATE = range(3)
"""Rows of `State.candidates`: the one being worked on, a row for those not kept, then the list."""


@inlined
def _rank_new(state: State) -> None:
    control = state.control
    for position in range(control.ranked_count, control.candidate_count):
        state.ranking[position].key = state.candidates[state.ranking[position].number].price
        push(state.ranking, position)
    control.ranked_count = control.candidate_count


@kernel
def _drop_dearer_half(state: State) -> None:
    """Make room in a full list. Half of it is more than an insertion has the patience to try."""
    _rank_new(state)
    sort_by_key(state.ranking, state.control.candidate_count)
    state.control.candidate_count = state.control.ranked_count = len(state.ranking) // 2


@kernel
def add_candidate(state: State, step: int, cost: float, risk: float, pieces: int) -> Candidate:
    """List a copy of the current candidate at a further cost and risk. Returns it to fill in."""
    control, request, current = state.control, state.request, state.candidates[CURRENT]
    cost, risk = current.cost + cost, current.risk + risk
    price, index = cost + risk * state.settings.late_price, _TOO_DEAR
    if cost <= request.limit and price <= request.price_limit:
        if control.candidate_count == len(state.ranking):
            _drop_dearer_half(state)
        index = state.ranking[control.candidate_count].number
        control.candidate_count += 1
    if pieces < request.pieces:
        price = (max(price, 0.0) + 1e-6) * request.pieces / pieces
    candidate = state.candidates[index]
    copy_bytes(row_address(candidate), row_address(current), row_size(current))
    candidate.step, candidate.cost, candidate.risk = step, cost, risk
    candidate.price, candidate.pieces = price, pieces
    return candidate


@kernel
def add_bound(state: State, step: int, least_cost: float) -> None:
    """List a family of ways to go on from the current candidate, by the least that they add."""
    current = state.candidates[CURRENT]
    if least_cost < NEVER:
        add_candidate(state, step, least_cost, 0.0, current.pieces).cost = current.cost


@kernel
def clear_candidates(state: State) -> Candidate:
    """Empty the list. Returns the current candidate, which stands for nothing done so far."""
    state.control.candidate_count = state.control.ranked_count = 0
    current = state.candidates[CURRENT]
    current.cost, current.risk, current.pieces = 0.0, 0.0, state.request.pieces
    current.truck_way, current.trip = NO_TRUCK, NONE
    return current


@kernel
def take_cheapest(state: State) -> Candidate:
    """Make the cheapest candidate the current one, and strike it off the list."""
    _rank_new(state)
    control, current = state.control, state.candidates[CURRENT]
    index = pop(state.ranking, control.candidate_count)
    control.candidate_count = control.ranked_count = control.candidate_count - 1
    copy_bytes(row_address(current), address_of(state.candidates, index), row_size(current))
    return current


@inlined
def may_ride(state: State, vehicle: Vehicle, tier: int) -> bool:
    """Whether the pins let the requested demand ride a vehicle."""
    pinned = state.demands[state.request.demand].pinned_vehicle[tier]
    if pinned != NONE:
        return vehicle.origin == pinned
    return vehicle.pin != DAY_PINNED and vehicle.pin != FINISHING


@inlined
def may_join(state: State, loading: Stop, tier: int) -> bool:
    """Whether the requested demand may ride a trip. Once loaded, that takes only pickups."""
    demand = state.demands[state.request.demand]
    if demand.pinned_loading[tier] != NONE:
        return loading.origin == demand.pinned_loading[tier]
    is_open = loading.progress != BEGUN or demand.is_pickup
    return is_open and may_ride(state, state.vehicles[loading.vehicle], tier)


@inlined
def may_add_trip(state: State, vehicle: Vehicle, tier: int) -> bool:
    """Whether a vehicle of a tier may make one more trip, for the requested demand."""
    kind = state.types[vehicle.type]
    if not vehicle.used or kind.tier != tier or vehicle.trips >= kind.max_trips:
        return False
    is_loaded = state.demands[state.request.demand].pinned_loading[tier] != NONE
    return vehicle.pin < FINISHING and not is_loaded and may_ride(state, vehicle, tier)

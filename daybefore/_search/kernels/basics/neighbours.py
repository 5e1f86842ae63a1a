"""Each demand's nearest others, found without looking at all pairs.

Near demands are numbered together, and each begins a block: as many demands as the greatest power
of two that divides its number. A block that lies too far away is passed over at once.
"""

from daybefore._search.kernels.basics.travel import leg, leg_towards
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import NEVER, NONE, Demand, VehicleType
from daybefore._search.kernels.records.layout import Table
from daybefore._search.kernels.records.state import State

_WAITING_WEIGHT = 0.2


@kernel
def neighbour(state: State, seed: int, step: int, by_time: bool) -> int:
    """The demand that is `step`-th nearest to a seed; the seed itself comes first."""
    cell = seed * state.shape.neighbours + step
    return state.near_in_time[cell] if by_time else state.near_in_space[cell]


@inlined
def _clash(first: Demand, second: Demand, seconds: float) -> float:
    """The waiting or lateness of serving two demands in this order (Vidal et al., 2013)."""
    waiting = second.opens - (first.closes + first.service_s + seconds)
    lateness = first.opens + first.service_s + seconds - second.closes
    return _WAITING_WEIGHT * max(waiting, 0.0) + max(lateness, 0.0)


@inlined
def _rank(state: State, table: Table[int], row: int, keys: int, demand: int, key: float) -> None:
    """Enter a demand in a sorted row of a table. Its keys are borrowed from `State.pending`."""
    slot = state.shape.neighbours - 1
    if key >= state.pending[keys + slot].key:
        return
    while slot > 0 and state.pending[keys + slot - 1].key > key:
        state.pending[keys + slot].key = state.pending[keys + slot - 1].key
        table[row + slot] = table[row + slot - 1]
        slot -= 1
    state.pending[keys + slot].key, table[row + slot] = key, demand


@kernel
def _find_for(state: State, kind: VehicleType, index: int) -> None:
    width, demand, count = state.shape.neighbours, state.demands[index], state.shape.demands
    for slot in range(2 * width):
        state.pending[slot].key = 10 * NEVER
    profile, step = state.profiles[kind.profile], 0
    while step < count:
        # Starting from the demand itself gives those at one address different neighbours.
        other_index = index + step if index + step < count else index + step - count
        other = state.demands[other_index]
        there = back = leg(state, kind, demand.place, other.place)[1]
        nearest = there - other.radius * profile.detour * profile.seconds_per_metre
        if there < NEVER and nearest >= state.pending[2 * width - 1].key and other_index > 0:
            step += min(other_index & -other_index, count - other_index)
            continue
        # Most pairs are not among listed drives, and looking up the way back for each is slow.
        if profile.size > 0 or (profile.row_count > 0 and there < NEVER):
            back = leg_towards(state, kind, other.place, demand.place)[1]
        space = min(there, back) if step > 0 else -1.0
        _rank(state, state.near_in_space, index * width, 0, other_index, space)
        if space < state.pending[2 * width - 1].key:
            time = min(there + _clash(demand, other, there), back + _clash(other, demand, back))
            # A trip takes freight from another zone only if it meets another truck.
            if demand.zone != other.zone and NONE not in (demand.zone, other.zone):
                time += state.tuning.other_zone_s
            _rank(
                state, state.near_in_time, index * width, width, other_index, time if step else -1.0
            )
        step += 1


@kernel
def find_neighbours(state: State, type_index: int) -> None:
    """Fill both neighbour tables, by the driving times of one type."""
    for index in range(state.shape.demands):
        _find_for(state, state.types[type_index], index)

"""One iteration's move: which ruin to make, and where."""

from daybefore._search.kernels.basics.random_numbers import below, chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.removal import choose_trip, choose_visit, remove_chosen
from daybefore._search.kernels.editing.trips import is_served
from daybefore._search.kernels.moves.homes import trade_homes
from daybefore._search.kernels.moves.sourcing import change_source, detach_trucks, split_trip
from daybefore._search.kernels.moves.strings import choose_strings, neighbour
from daybefore._search.kernels.moves.tail_swap import cross_trips
from daybefore._search.kernels.moves.trip_exchange import (
    carrier_of,
    change_type,
    draw_vehicle,
    exchange_trips,
)
from daybefore._search.kernels.records.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import (
    CROSS,
    EXCHANGE_FREIGHTERS,
    EXCHANGE_TRUCKS,
    NEW_TRIP,
    REFEED,
    RESOURCE,
    RETYPE,
    SPLIT,
    STRINGS,
    TRUCK_STOP,
    WHOLE_TRIP,
)
from daybefore._search.kernels.time_bounds.propagation import retime
from daybefore._search.kernels.timetable.waiting_limits import close_gaps


@kernel
def draw_move(state: State) -> int:
    """A move, by the shares that the driver has set."""
    draw = uniform(state)
    for move in range(len(state.moves)):
        draw -= state.moves[move].share
        if draw < 0:
            return move
    return STRINGS


@kernel
def _restructure(state: State, move: int, seed: int) -> bool:
    """The moves that change trips and vehicles, rather than take demands out."""
    if move == REFEED:
        return detach_trucks(state, seed)
    if move == RESOURCE:
        return change_source(state, seed)
    if move == CROSS:
        return cross_trips(state, seed)
    if move == SPLIT:
        return split_trip(state, seed)
    if move in (EXCHANGE_FREIGHTERS, EXCHANGE_TRUCKS):
        return exchange_trips(state, seed, TRUCK if move == EXCHANGE_TRUCKS else FREIGHTER)
    tier = below(state, 2) if state.stops[seed].feed != NONE else FREIGHTER
    if move == RETYPE:
        return change_type(state, seed, tier)
    other, own = draw_vehicle(state, seed, tier), state.stops[carrier_of(state, seed, tier)].vehicle
    return other != NONE and trade_homes(state, own, other)


@kernel
def _choose_demands(state: State, move: int, seed: int) -> None:
    stop = state.stops[seed]
    if move == WHOLE_TRIP:
        choose_trip(state, state.trips[stop.trip].loading, NONE)
    elif move == TRUCK_STOP and stop.feed != NONE:
        choose_visit(state, stop.feed)
        if state.control.chosen_count > 3 * state.tuning.mean_removed:
            state.control.chosen_count = 0
            choose_trip(state, state.trips[stop.trip].loading, stop.feed)
        elif chance(state, 0.5):
            state.control.banned_site = state.stops[stop.feed].place
    if move in (STRINGS, NEW_TRIP):
        choose_strings(state, seed, 1.0)
    elif chance(state, 0.5):
        choose_strings(state, seed, 0.6)


@kernel
def ruin(state: State, move: int, seed: int) -> bool:
    """Make a move around a seed, which fills the pending and unfed lists. False if it fails."""
    if not is_served(state, seed) and move > NEW_TRIP:
        seed = neighbour(state, seed, below(state, min(state.shape.neighbours, 12)), True)
    if not is_served(state, seed):
        move = STRINGS
    _choose_demands(state, move, seed)
    remove_chosen(state, seed if move > TRUCK_STOP else NONE)
    if not retime(state):
        return False
    if move > TRUCK_STOP and not (_restructure(state, move, seed) and retime(state)):
        return False
    close_gaps(state, True)
    return True

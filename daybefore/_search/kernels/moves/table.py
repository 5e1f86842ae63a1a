"""The moves. To add one, write a kernel that takes a seed, and enter it here."""

from collections.abc import Callable
from typing import NamedTuple

from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import below, uniform
from daybefore._search.kernels.compiler.jit import kernel, switch
from daybefore._search.kernels.editing.trips import is_served
from daybefore._search.kernels.moves.homes import trade_homes
from daybefore._search.kernels.moves.ruins import (
    make_slack,
    remove_strings,
    remove_strings_for_new_trip,
    remove_truck_stop,
    remove_whole_trip,
)
from daybefore._search.kernels.moves.sourcing import change_source, change_trucks, split_trip
from daybefore._search.kernels.moves.tail_swap import swap_tails
from daybefore._search.kernels.moves.trip_exchange import (
    change_type,
    exchange_freighter_trips,
    exchange_truck_trips,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import retime
from daybefore._search.kernels.timetable.waiting_limits import enforce_wait_limits


class Move(NamedTuple):
    """A change around a seed. It may leave demands to insert, and customers with no truck."""

    make: Callable[[State, int], bool]
    share: float  # Of the iterations, against the other moves.
    share_with_one_tier: float
    needs: tuple[str, ...] = ()  # What a day must have for it to be of use; see `phases.tuning`.
    changes_trips: bool = True  # Otherwise it only takes demands out.


MOVES = (
    Move(remove_strings, 60, 60, changes_trips=False),
    Move(remove_strings_for_new_trip, 10, 2, changes_trips=False),
    Move(remove_whole_trip, 8, 1, changes_trips=False),
    Move(remove_truck_stop, 4, 0, ("trucks",), changes_trips=False),
    Move(change_trucks, 5, 0, ("trucks",)),
    Move(change_source, 10, 2, ("several sources",)),
    Move(split_trip, 4, 2, ("freighters with several trips",)),
    Move(swap_tails, 18, 20),
    Move(exchange_freighter_trips, 18, 6, ("freighters to exchange",)),
    Move(exchange_truck_trips, 3, 0, ("trucks", "trucks to exchange")),
    Move(change_type, 3, 2, ("vehicles to exchange",)),
    Move(trade_homes, 1, 1, ("limited homes",)),
)
_STRINGS, _STRINGS_FOR_NEW_TRIP = range(2)  # The two that need no served seed.
_CHANGES_TRIPS = tuple(move.changes_trips for move in MOVES)
_make = switch([move.make for move in MOVES])


@kernel
def draw_move(state: State) -> int:
    """A move's number, by the shares that the day gives them."""
    draw = uniform(state)
    for move in range(len(state.moves)):
        draw -= state.moves[move].share
        if draw < 0:
            return move
    return _STRINGS


@kernel
def make_move(state: State, move: int, seed: int) -> bool:
    """Make a move around a seed, or a served demand near it. False if it fails."""
    if not is_served(state, seed) and move > _STRINGS_FOR_NEW_TRIP:
        seed = neighbour(state, seed, below(state, min(state.shape.neighbours, 12)), True)
        move = move if is_served(state, seed) else _STRINGS
    if _CHANGES_TRIPS[move] and not make_slack(state, seed):
        return False
    if not (_make(state, move, seed) and retime(state)):
        return False
    enforce_wait_limits(state, True)
    return True

"""Moves that only take demands out. Each is given a seed: the demand around which it works."""

from daybefore._search.kernels.basics.random_numbers import chance
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import (
    choose_transfer,
    choose_trip,
    choose_visit,
    remove_chosen,
)
from daybefore._search.kernels.editing.trips import transfer_stop
from daybefore._search.kernels.moves.strings import choose_strings
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import retime


@kernel
def _remove(state: State) -> bool:
    remove_chosen(state, NONE)
    return True


@kernel
def _remove_with_some_strings(state: State, seed: int) -> bool:
    if chance(state, state.tuning.slack_rate):
        choose_strings(state, seed, 0.6)
    return _remove(state)


@kernel
def remove_strings(state: State, seed: int) -> bool:
    """Take out strings of neighbouring stops."""
    choose_strings(state, seed, 1.0)
    return _remove(state)


@kernel
def remove_strings_for_new_trip(state: State, seed: int) -> bool:
    """The same, and the first demand that is put back opens a trip."""
    state.control.opens_trip = True
    return remove_strings(state, seed)


@kernel
def remove_whole_trip(state: State, seed: int) -> bool:
    """Take out all that the seed's freighter trip carries."""
    choose_trip(state, state.stops[seed].trip)
    return _remove_with_some_strings(state, seed)


@kernel
def remove_truck_stop(state: State, seed: int) -> bool:
    """Take out all that the seed's truck stop moves, or if that is much, its one hand-over."""
    stop = state.stops[seed]
    if stop.truck_stop != NONE:
        choose_visit(state, stop.truck_stop)
        if state.control.chosen_count > 3 * state.tuning.mean_removed:
            state.control.chosen_count = 0
            choose_transfer(state, transfer_stop(state, stop), stop.truck_stop)
        elif chance(state, 0.5):
            state.control.banned_site = state.stops[stop.truck_stop].place
    return _remove_with_some_strings(state, seed)


@kernel
def make_slack(state: State, seed: int) -> bool:
    """Before a move that changes trips: at times, take out a few strings, but not the seed."""
    if chance(state, state.tuning.slack_rate):
        choose_strings(state, seed, 0.6)
    remove_chosen(state, seed)
    return retime(state)

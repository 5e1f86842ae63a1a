"""Listing customers for removal. Removing them at once would break the lists being walked."""

from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.removal import remove_demand
from daybefore._search.kernels.editing.trips import is_served, transfer_stop
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER
from daybefore._search.kernels.records.state import State


@kernel
def add_pending(state: State, demand: int, was_waiting: bool) -> None:
    """List a demand among those to insert."""
    if state.control.pending_count == len(state.pending):
        raise MemoryError("One iteration took out more demands than the search allows.")
    entry = state.pending[state.control.pending_count]
    entry.number, entry.was_waiting = demand, was_waiting
    state.control.pending_count += 1


@kernel
def choose(state: State, customer: int) -> None:
    """List a customer stop."""
    if state.control.chosen_count == len(state.chosen):
        raise MemoryError("One move chose more stops than the search allows.")
    state.chosen[state.control.chosen_count] = customer
    state.control.chosen_count += 1


@kernel
def choose_tail(state: State, after: int) -> None:
    """Choose the customers that follow a stop in its trip."""
    index = state.stops[after].next
    while state.stops[index].kind == CUSTOMER:
        choose(state, index)
        index = state.stops[index].next


@kernel
def choose_transfer(state: State, freighter_stop: int, truck_stop: int) -> None:
    """Choose the customers whose freight a freighter's stop moves: with one truck, or NONE, all."""
    index = state.stops[state.trips[state.stops[freighter_stop].trip].loading].next
    while state.stops[index].kind == CUSTOMER:
        stop = state.stops[index]
        if (truck_stop == NONE or truck_stop == stop.truck_stop) and transfer_stop(
            state, stop
        ) == freighter_stop:
            choose(state, index)
        index = stop.next


@kernel
def choose_visit(state: State, arrival: int) -> None:
    """Choose the customers whose freight a truck's stop moves."""
    index = state.stops[arrival].first_handover
    while index != NONE:
        choose_transfer(state, state.handovers[index].freighter_stop, arrival)
        index = state.handovers[index].next_of_arrival


@kernel
def choose_trip(state: State, trip: int) -> None:
    """Choose the customers whose freight a trip of either tier carries."""
    choose_tail(state, state.trips[trip].loading)
    visit = state.stops[state.trips[trip].loading].next
    while state.stops[visit].kind == ARRIVAL:
        choose_visit(state, visit)
        visit = state.stops[state.stops[visit].next].next


@kernel
def _note_ruined(state: State, trip: int) -> None:
    count = state.control.ruined_count
    if count < len(state.ruined) and (count == 0 or state.ruined[count - 1] != trip):
        state.ruined[count] = trip
        state.control.ruined_count += 1


@kernel
def remove_chosen(state: State, spared: int) -> None:
    """Move the chosen customers' demands, but for one, from the plan to the pending list."""
    for position in range(state.control.chosen_count):
        state.chosen[position] = state.stops[state.chosen[position]].demand
    for position in range(state.control.chosen_count):
        demand = state.chosen[position]
        if demand != spared and is_served(state, demand) and not state.demands[demand].locked:
            _note_ruined(state, state.stops[demand].trip)
            remove_demand(state, demand)
            add_pending(state, demand, False)
    state.control.chosen_count = 0

"""The main ruin: strings of neighbouring stops (Christiaens and Vanden Berghe, 2020)."""

from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import below, chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import choose
from daybefore._search.kernels.editing.loads import may_carry
from daybefore._search.kernels.records.day import FREIGHTER
from daybefore._search.kernels.records.plan import CUSTOMER
from daybefore._search.kernels.records.state import State


@kernel
def _choose_string(state: State, customer: int, longest: float) -> None:
    """Choose a string of a trip's stops around a customer. It may spare some in its middle."""
    items = state.trips[state.stops[customer].trip].items
    length, spared = min(items, int(1 + uniform(state) * min(items, longest))), 0
    if 1 < length < items and chance(state, state.tuning.split_string_rate):
        spared = 1
        while length + spared < items and chance(state, 0.8):
            spared += 1
    first = last = customer
    ahead = below(state, length + spared)
    for step in range(length + spared - 1):
        can_go_on = state.stops[state.stops[last].next].kind == CUSTOMER
        if can_go_on and (step < ahead or state.stops[state.stops[first].prev].kind != CUSTOMER):
            last = state.stops[last].next
        else:
            first = state.stops[first].prev
    spare_from = 1 + below(state, length - 1)
    for step in range(length + spared):
        if not spare_from <= step < spare_from + spared:
            choose(state, first)
        first = state.stops[first].next


@kernel
def choose_strings(state: State, seed: int, scale: float) -> None:
    """Choose one string from each of the trips nearest to a seed. `scale` shrinks the ruin."""
    tuning, served = state.tuning, state.shape.demands - state.totals.missing
    longest = max(1.0, min(tuning.longest_string, served / max(1, state.totals.trips[FREIGHTER])))
    most = max(1.0, 4 * scale * tuning.mean_removed / (1 + longest) - 1)
    strings, by_time = int(1 + uniform(state) * most), chance(state, tuning.by_time_rate)
    state.control.scan += 1
    for step in range(state.shape.neighbours):
        index = neighbour(state, seed, step, by_time)
        stop = state.stops[index]
        if stop.kind == CUSTOMER and state.trip_marks[stop.trip] != state.control.scan:
            state.trip_marks[stop.trip] = state.control.scan
            is_fit = may_carry(state, state.vehicles[stop.vehicle].type, seed)
            if not is_fit and chance(state, tuning.unfit_rate):
                continue
            _choose_string(state, index, longest)
            strings -= 1
            if strings == 0:
                break

"""The freighters' work in the busiest hours, which decides how many of them a day needs.

No single move saves a freighter, so the cost alone gives no reason to serve a demand early or late
in the day, when freighters stand idle. While the fleet is being reduced, each second of work has a
price that follows how busy its hour is. It is no part of a plan's cost.
"""

from daybefore._search.kernels.basics.journal import begin, edit
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import FREIGHTER, NEVER
from daybefore._search.kernels.records.plan import EARLIEST, FREE, LATEST, STOPS, Stop
from daybefore._search.kernels.records.state import State


@inlined
def _pressure_at(state: State, time: float) -> float:
    slot = (time - state.shape.first_slot_at) * state.shape.slots_per_second
    return state.pressure[int(min(max(slot, 0.0), len(state.pressure) - 1.0))]


@inlined
def peak_share(state: State, early: float, late: float) -> float:
    """How far work counts as done at the peak, if it can be done at either of two times."""
    return min(_pressure_at(state, early), _pressure_at(state, late))


@inlined
def peak_work(state: State, stop: Stop) -> float:
    """A stop's part of `Totals.peak_s`: its work, and the drive to it."""
    if stop.kind == FREE or state.types[state.vehicles[stop.vehicle].type].tier != FREIGHTER:
        return 0.0
    # A drive with no way fails in `retime`, and would only cost the sum its digits.
    seconds = (stop.drive if stop.drive < NEVER else 0.0) + stop.parking + stop.work
    return seconds * peak_share(state, stop.at[EARLIEST], stop.at[LATEST])


@inlined
def weigh_stop(state: State, index: int) -> None:
    """Bring a stop's part of `Totals.peak_s` up to date."""
    seconds = peak_work(state, state.stops[index])
    if seconds != state.peak_work[index].amount:
        state.totals.peak_s += seconds - state.peak_work[index].amount
        edit(state, state.peak_work[index]).amount = seconds


@kernel
def weigh_all(state: State) -> None:
    """Bring `Totals.peak_s` up to date, if it has a price. While it has none, it is not kept so."""
    begin(state)
    for index in range(state.pools[STOPS].used if state.settings.peak_price > 0 else 0):
        weigh_stop(state, index)


@kernel
def weigh_touched(state: State) -> None:
    """The same, for the stops that this change touched."""
    for position in range(state.control.touched_count if state.settings.peak_price > 0 else 0):
        weigh_stop(state, state.touched[position])


@kernel
def weigh_ruin(state: State) -> None:
    """The same, for only the stops that are gone or have another neighbour."""
    for position in range(state.control.touched_count if state.settings.peak_price > 0 else 0):
        index = state.touched[position]
        if state.marks[index].constrained or state.stops[index].kind == FREE:
            weigh_stop(state, index)

"""Days that run over their longest length, which a plan may have for a while at a price.

The price is a part of a vehicle's `timed_cost`. `phases.stretching` sets it, and says why.
"""

from daybefore._search.kernels.compiler.jit import inlined
from daybefore._search.kernels.records.plan import EARLIEST, LATEST, Vehicle
from daybefore._search.kernels.records.state import State


@inlined
def least_length(state: State, vehicle: Vehicle) -> float:
    """The least that a vehicle's day lasts on empty roads, by its earliest and latest times."""
    span = state.stops[vehicle.end].at[EARLIEST] - state.stops[vehicle.start].at[LATEST]
    return max(vehicle.busy, span)


@inlined
def overrun_cost(state: State, vehicle: Vehicle, seconds: float) -> float:
    """What a vehicle's day of that length counts for, beyond its pay."""
    return vehicle.overrun_price * max(0.0, seconds - state.types[vehicle.type].max_duration)


@inlined
def further_overrun_cost(state: State, vehicle: Vehicle, seconds: float) -> float:
    """How much more that is than at present."""
    now = overrun_cost(state, vehicle, least_length(state, vehicle))
    return max(0.0, overrun_cost(state, vehicle, seconds) - now)

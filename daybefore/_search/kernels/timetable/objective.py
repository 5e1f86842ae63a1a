"""What the search minimises, and how it ranks two plans."""

from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.handovers import is_idle
from daybefore._search.kernels.editing.stops import change_price
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    END,
    LOADING,
    VEHICLES,
    Totals,
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.timetable.forecast import update_exposure, update_forecast
from daybefore._search.kernels.timetable.peak import weigh_all, weigh_touched
from daybefore._search.kernels.timetable.time_costs import (
    BY_BOUNDS,
    EXACTLY,
    list_touched_vehicles,
    price_time,
)


@inlined
def objective(state: State) -> float:
    """The plan's cost, with the prices of the late stops that it expects and of its peak."""
    totals, settings = state.totals, state.settings
    return totals.cost + settings.late_price * totals.risk + settings.peak_price * totals.peak_s


@kernel
def vehicle_cost(state: State, vehicle: Vehicle) -> float:
    """A vehicle's part of `Totals.cost`, added up from its stops."""
    kind, stop, settings = state.types[vehicle.type], state.stops[vehicle.start], state.settings
    cost = kind.fixed + vehicle.timed_cost + vehicle.seconds * settings.second_price
    while stop.kind != END:
        stop = state.stops[stop.next]
        cost += stop.metres * kind.per_metre
        if stop.kind == LOADING:
            cost += kind.per_trip
        elif stop.kind == CUSTOMER:
            cost += change_price(state, stop.demand, vehicle.origin)
        elif stop.kind == ARRIVAL and is_idle(state, stop):
            cost += settings.idle_price
    return cost


@kernel
def recount_cost(state: State) -> None:
    """Add the plan's cost up afresh, which sheds the rounding errors of all changes so far."""
    state.totals.cost = 0.0
    for index in range(state.pools[VEHICLES].used):
        if state.vehicles[index].used:
            state.totals.cost += vehicle_cost(state, state.vehicles[index])
    weigh_all(state)


@kernel
def guide_insertions(state: State) -> None:
    """After a change that is kept, update what a delay would do to each touched vehicle."""
    if state.shape.has_forecast:
        list_touched_vehicles(state)
        for position in range(state.control.touched_vehicle_count):
            update_exposure(state, state.touched_vehicles[position])


@kernel
def price_plan(state: State) -> None:
    """Bring all that depends on the times up to date, after a change that is kept."""
    price_time(state, EXACTLY if state.settings.exact_timing else BY_BOUNDS)
    weigh_touched(state)
    update_forecast(state)
    guide_insertions(state)


@inlined
def _rank(state: State, totals: Totals) -> float:
    excess = max(0.0, totals.risk - state.settings.risk_limit)
    return totals.cost + state.settings.excess_price * excess


@kernel
def is_better(state: State, best: State) -> bool:
    """Whether a plan is valid, and ranks above another: by demands served, on time, then cost."""
    if state.totals.short_trips > 0 or state.totals.overrun_price > 0:
        return False
    for rank in range(len(state.missing)):
        if state.missing[rank].amount != best.missing[rank].amount:
            return state.missing[rank].amount < best.missing[rank].amount
    return _rank(state, state.totals) < _rank(state, best.totals) - 1e-7

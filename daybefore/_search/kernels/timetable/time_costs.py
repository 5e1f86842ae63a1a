"""The costs that depend on the clock: paid hours and nuisance.

On a small day they are priced by the planned times. On a large one that would drown each move's
gain in the noise of a hasty timetable, so each vehicle is priced by the best that its earliest
and latest times allow, and the days are shortened once, at the end.
"""

from daybefore._search.kernels.basics.journal import edit
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import VehicleType
from daybefore._search.kernels.records.plan import (
    BEGUN,
    DEPARTURE,
    EARLIEST,
    END,
    FREE,
    LATEST,
    PLANNED,
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.timetable.overruns import least_length, overrun_cost
from daybefore._search.kernels.timetable.planned_times import drive_times

ROUGHLY, BY_BOUNDS, EXACTLY = range(3)
"""How to price. ROUGHLY is BY_BOUNDS with the congestion and nuisance of the last pricing."""


@inlined
def hours_cost(kind: VehicleType, seconds: float) -> float:
    """What is paid for a day of that length, with its overtime."""
    overtime = max(0.0, seconds - kind.overtime_after)
    return seconds * kind.per_second + overtime * kind.per_overtime_second


@kernel
def nuisance_per_metre(state: State, kind: VehicleType, depart: float, arrive: float) -> float:
    """The mean nuisance price over a drive."""
    rate = 0.0
    for index in range(kind.first_nuisance, kind.first_nuisance + kind.nuisance_count):
        window = state.windows[index]
        inside = min(arrive, window.end) - max(depart, window.start)
        if inside > 0:
            rate += window.per_metre * inside / (arrive - depart)
    return rate


@kernel
def list_touched_vehicles(state: State) -> None:
    """Fill `State.touched_vehicles` from the touched stops."""
    control = state.control
    control.scan += 1
    control.touched_vehicle_count = 0
    for position in range(control.touched_count):
        stop = state.stops[state.touched[position]]
        if stop.kind != FREE and state.vehicle_marks[stop.vehicle] != control.scan:
            state.vehicle_marks[stop.vehicle] = control.scan
            state.touched_vehicles[control.touched_vehicle_count] = stop.vehicle
            control.touched_vehicle_count += 1


@kernel
def _drives(state: State, vehicle: Vehicle, label: int) -> tuple[float, float]:
    """What congestion adds to a vehicle's `busy`, and its nuisance, at one set of times."""
    kind, stop = state.types[vehicle.type], state.stops[vehicle.start]
    quickest, delay, nuisance = state.profiles[kind.profile].quickest, 0.0, 0.0
    if state.profiles[kind.profile].period_count == 0 and kind.nuisance_count == 0:
        return 0.0, 0.0
    while stop.kind != END:
        stop = state.stops[stop.next]
        if stop.kind != DEPARTURE:
            depart, arrive = drive_times(state, stop, label)
            delay += arrive - depart - stop.drive * quickest
            nuisance += stop.metres * nuisance_per_metre(state, kind, depart, arrive)
    return delay, nuisance


@kernel
def planned_day(state: State, vehicle: Vehicle) -> tuple[float, float]:
    """When a vehicle's day starts and ends, by the planned times."""
    start = state.stops[vehicle.start]
    begins = drive_times(state, state.stops[start.next], PLANNED)[0]
    if start.progress == BEGUN:
        begins = start.at[PLANNED]
    return begins, drive_times(state, state.stops[vehicle.end], PLANNED)[1]


@kernel
def price_vehicle(state: State, index: int, method: int) -> None:
    """Bring one vehicle's hours and nuisance up to date."""
    vehicle = edit(state, state.vehicles[index])
    kind = state.types[vehicle.type]
    if method == BY_BOUNDS:
        early, late = _drives(state, vehicle, EARLIEST), _drives(state, vehicle, LATEST)
        sooner = (early[0] - late[0]) * kind.per_second + early[1] - late[1] < 0
        vehicle.delay, vehicle.nuisance = early if sooner else late
    seconds = max(vehicle.busy + vehicle.delay, least_length(state, vehicle))
    if method == EXACTLY:
        vehicle.delay, vehicle.nuisance = _drives(state, vehicle, PLANNED)
        vehicle.day_start, vehicle.day_end = planned_day(state, vehicle)
        seconds = vehicle.day_end - vehicle.day_start
    cost = hours_cost(kind, seconds) + vehicle.nuisance + overrun_cost(state, vehicle, seconds)
    state.totals.cost += cost - vehicle.timed_cost
    state.totals.cost += (seconds - vehicle.seconds) * state.settings.second_price
    vehicle.timed_cost, vehicle.seconds = cost, seconds


@kernel
def price_time(state: State, method: int) -> None:
    """Bring the hours and nuisance of every touched vehicle up to date."""
    is_priced = state.settings.second_price > 0 or state.totals.overrun_price > 0
    if state.shape.timed or method == EXACTLY or is_priced:
        list_touched_vehicles(state)
        for position in range(state.control.touched_vehicle_count):
            price_vehicle(state, state.touched_vehicles[position], method)

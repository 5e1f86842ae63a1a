"""Rule 2: the times of a vehicle's day follow from its drives and its work."""

from collections.abc import Iterator

from daybefore._checker.day import Day, VehicleDay, Visit
from daybefore._checker.hours import span, spans
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.values import Window, clock

ROUNDING_S = 1.0

_RULE = Rule.DRIVING


def check_driving(day: Day) -> Iterator[Finding]:
    """Each drive takes its time, each stop holds its work, and each day fits its shift."""
    own_shifts = {(entry.id, entry.type): entry.shift for entry in day.problem.roster}
    for vehicle in day.vehicles:
        previous = None
        for visit in vehicle.visits:
            if previous is not None:
                yield from _check_arrival(previous, visit)
            yield from _check_stop(visit)
            previous = visit
        yield from _check_day(vehicle, "the horizon", day.problem.horizon)
        if vehicle.type.shift is not None:
            yield from _check_day(vehicle, "its shift", vehicle.type.shift)
        if (shift := own_shifts.get((vehicle.id, vehicle.type.id))) is not None:
            yield from _check_day(vehicle, "its shift in the roster", shift)


def _check_arrival(previous: Visit, visit: Visit) -> Iterator[Finding]:
    if visit.drive is None:
        yield visit.finding(_RULE, f"There is no way here from {previous.place.id}.")
        return
    delay_s = visit.stop.arrive - visit.drive.arrival
    if not -TIME_TOLERANCE_S <= delay_s <= ROUNDING_S + TIME_TOLERANCE_S:
        yield visit.finding(
            _RULE,
            f"It arrives at {clock(visit.stop.arrive)}, but the drive from {previous.place.id} "
            f"ends at {clock(visit.drive.arrival)}.",
        )


def _check_stop(visit: Visit) -> Iterator[Finding]:
    stop, parking_s = visit.stop, visit.parking_s
    if stop.start < stop.arrive + parking_s - TIME_TOLERANCE_S:
        ready = "has parked" if parking_s else "arrives"
        yield visit.finding(
            _RULE,
            f"It starts at {clock(stop.start)}, "
            f"before it {ready} at {clock(stop.arrive + parking_s)}.",
        )
    done = visit.work_end
    if stop.depart < done - TIME_TOLERANCE_S:
        message = f"It departs at {clock(stop.depart)}, before its work ends at {clock(done)}."
        yield visit.finding(_RULE, message)


def _check_day(vehicle: VehicleDay, name: str, window: Window) -> Iterator[Finding]:
    for visit, excess_s in (
        (vehicle.visits[0], window.start - vehicle.start),
        (vehicle.visits[-1], vehicle.end - window.end),
    ):
        if excess_s > TIME_TOLERANCE_S:
            hours = span(vehicle.start, vehicle.end)
            yield visit.finding(_RULE, f"Its day, {hours}, is outside {name}, {spans([window])}.")

"""Breaks: each lies where a vehicle is free (rule 2), and none that is due is missed (rule 7)."""

from collections.abc import Iterator
from itertools import pairwise

from daybefore._checker.day import Day, VehicleDay
from daybefore._checker.hours import span
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.plan import Break
from daybefore._format.problem import BreakRule


def check_breaks(day: Day) -> Iterator[Finding]:
    """Every listed break can be taken, and together they meet the type's rules."""
    for vehicle in day.vehicles:
        for fault in _misplaced(vehicle):
            yield Finding(Rule.DRIVING.value, fault, vehicle.id)
        for rule in vehicle.type.breaks:
            for fault in _missed(vehicle, rule):
                yield Finding(Rule.LIMITS.value, fault, vehicle.id)


def _misplaced(vehicle: VehicleDay) -> Iterator[str]:
    for earlier, later in pairwise(vehicle.breaks):
        if later.start <= earlier.end:
            yield f"{_named(later)} must come after the one before it, and apart from it."
    for rest in vehicle.breaks:
        if rest.end < rest.start - TIME_TOLERANCE_S:
            yield f"{_named(rest)} ends before it starts."
        elif not _lies_in(rest, vehicle.start, vehicle.end):
            yield f"{_named(rest)} is outside its day, {span(vehicle.start, vehicle.end)}."
        elif not any(_lies_in(rest, *free) for free in _free_times(vehicle)):
            yield f"{_named(rest)} is not inside one stay, clear of its parking and its work."
        elif any(rest.start < first.work_end - TIME_TOLERANCE_S for first in vehicle.loadings[:1]):
            yield f"{_named(rest)} comes before its first loading, and so is no rest."


def _free_times(vehicle: VehicleDay) -> Iterator[tuple[float, float]]:
    for visit in vehicle.visits:
        yield visit.stop.arrive + visit.parking_s, visit.stop.start
        yield visit.work_end, visit.stop.depart


def _missed(vehicle: VehicleDay, rule: BreakRule) -> Iterator[str]:
    least_s = rule.duration_s - TIME_TOLERANCE_S
    long_enough = [rest for rest in vehicle.breaks if rest.end - rest.start >= least_s]
    if rule.every_s is not None:
        begins = [vehicle.start, *(rest.end for rest in long_enough)]
        ends = [*(rest.start for rest in long_enough), vehicle.end]
        for begin, end in zip(begins, ends, strict=True):
            if end - begin > rule.every_s + TIME_TOLERANCE_S:
                yield (
                    f"From {span(begin, end)} it has no break of {rule.duration_s:g} s, "
                    f"and needs one every {rule.every_s:g} s."
                )
    elif rule.start is not None and rule.end is not None:
        earliest, latest = rule.start - TIME_TOLERANCE_S, rule.end + TIME_TOLERANCE_S
        is_due = vehicle.start < rule.end - TIME_TOLERANCE_S and vehicle.end > latest
        if is_due and not any(earliest <= rest.start <= latest for rest in long_enough):
            window = span(rule.start, rule.end)
            yield f"It needs a break of {rule.duration_s:g} s that starts from {window}."


def _lies_in(rest: Break, start: float, end: float) -> bool:
    return start - TIME_TOLERANCE_S <= rest.start and rest.end <= end + TIME_TOLERANCE_S


def _named(rest: Break) -> str:
    return f"Its break from {span(rest.start, rest.end)}"

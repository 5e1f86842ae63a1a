"""Which stops have begun: by the clock, and by the riders' marks where there are any."""

from collections.abc import Mapping

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem, Satellite
from daybefore._from_now.calls import Call, at_satellites, calls_of
from daybefore._from_now.situation import Situation, vehicles_of
from daybefore._from_now.timetable import Care, Timetable

Marks = Mapping[str, Mapping[int, float | None]]
"""For some vehicles: the positions of stops that are over, and when each was, if that is known."""

_NOTICED_S = 1.0


def progress_by_clock(plan: Plan, now: float) -> Situation:
    """How the day stands if all has gone by the plan."""
    situation = Situation(now=now)
    for vehicle in vehicles_of(plan):
        if begun := sum(stop.start <= now for stop in vehicle.stops):
            situation.begun[vehicle.id] = begun
            if begun < len(vehicle.stops) and vehicle.stops[begun - 1].depart <= now:
                situation.left.add(vehicle.id)
    return situation


def progress_by_marks(problem: Problem, plan: Plan, now: float, marks: Marks) -> Situation:
    """How the day stands if each vehicle has gone on from its last mark at the planned pace.

    A marked stop has begun, even ahead of its time. After a late mark, stops that the clock has
    passed may not have, and nor may those of the vehicles that wait for this one.
    """
    planned = calls_of(problem, plan)
    marked = {name: max(stops) + 1 for name, stops in marks.items() if stops}
    _include_partners(planned, marked)
    expected = _expected(problem, plan, marks, marked)
    by_clock = progress_by_clock(expected.plan, now).begun
    begun = {name: max(marked.get(name, 0), by_clock.get(name, 0)) for name in marked | by_clock}
    _include_partners(planned, begun)
    situation = Situation(now=now, begun=begun)
    for name, count in begun.items():
        last, day = planned[name][count - 1], expected.days[name]
        if last.is_last:
            continue
        if last.stop.depart <= now and not any(_awaited(last, begun)):
            situation.left.add(name)
            free_from = day[count].stop.arrive + day[count].parking_s
            is_late = day[count].stop.arrive > planned[name][count].stop.arrive + _NOTICED_S
        else:
            free_from = day[count - 1].stop.start + last.work_s
            is_late = free_from > last.stop.depart + _NOTICED_S
        if is_late:
            situation.free_from[name] = free_from
    return situation


def _expected(problem: Problem, plan: Plan, marks: Marks, marked: dict[str, int]) -> Timetable:
    timetable = Timetable(problem, plan, Situation(now=0, begun=marked), Care.NOTHING)
    for name, stops in marks.items():
        if stops and (over_at := stops.get(marked[name] - 1)) is not None:
            call = timetable.days[name][marked[name] - 1]
            if over_at > call.stop.depart:
                call.stop.start = max(call.stop.start, over_at - call.work_s)
    timetable.settle()
    return timetable


def _awaited(call: Call, begun: dict[str, int]) -> list[Call]:
    """The hand-overs that are still to begin, and that a truck cannot leave a stop without."""
    is_buffer = isinstance(call.place, Satellite) and call.place.storage_s > 0
    return [
        other
        for other in (call.partners if call.is_truck else ())
        if other.position >= begun.get(other.vehicle.id, 0)
        and (not is_buffer or other.gives_to(call))
    ]


def _include_partners(days: dict[str, list[Call]], begun: dict[str, int]) -> None:
    """Add the stops that must have begun for the others to have."""
    while True:
        implied = []
        for call in at_satellites(days):
            count = begun.get(call.vehicle.id, 0)
            if call.position + 1 < count:
                implied += _awaited(call, begun)
            if call.position < count and not call.is_truck:
                implied += [truck for truck in call.partners if truck.gives_to(call)]
        news = [call for call in implied if call.position >= begun.get(call.vehicle.id, 0)]
        if not news:
            return
        for call in news:
            begun[call.vehicle.id] = max(begun.get(call.vehicle.id, 0), call.position + 1)

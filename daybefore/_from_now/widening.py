"""More room for freight on its way that has lost its vehicle or its satellite."""

from daybefore._format.problem import Problem
from daybefore._from_now.easing import AnyWindow, editable

STEPS_S = (600, 1800, 5400, 6 * 3600)
"""The search puts no price on lateness, so it is given more of it only when less has failed."""


def widened(problem: Problem, late: set[str], by_s: float) -> Problem:
    """A copy in which some demands may come later, and each stay and day may last longer."""
    problem = editable(problem)
    problem.horizon = _longer(problem.horizon, by_s)
    for demand in problem.demands:
        if demand.id in late and demand.windows:
            demand.windows = [_longer(window, by_s) for window in demand.windows]
    for satellite in problem.satellites:
        for field in ("max_stay_s", "max_wait_s", "storage_s"):
            limit_s = getattr(satellite, field)
            if limit_s or (limit_s is not None and field != "storage_s"):
                setattr(satellite, field, limit_s + by_s)
    for kind in [*problem.truck_types, *problem.freighter_types]:
        kind.shift = kind.shift and _longer(kind.shift, by_s)
        kind.max_duration_s = kind.max_duration_s and kind.max_duration_s + by_s
    for entry in problem.roster:
        entry.shift = entry.shift and _longer(entry.shift, by_s)
    return problem


def with_longer_calendars(problem: Problem, by_s: float) -> Problem:
    """A copy in which each satellite closes later."""
    problem = editable(problem)
    for satellite in problem.satellites:
        if calendar := sorted(satellite.open or (), key=lambda each: (each.start, each.end)):
            reopens = [*(each.start for each in calendar[1:]), calendar[-1].end + by_s]
            satellite.open = [
                _longer(each, min(by_s, until - each.end))
                for each, until in zip(calendar, reopens, strict=True)
            ]
    return problem


def with_bays_of(source: Problem, problem: Problem) -> Problem:
    """A copy of a problem, with another's bays. Time can be found, but room cannot."""
    problem, fields = editable(problem), ("truck_bays", "freighter_bays")
    for satellite, usual in zip(problem.satellites, source.satellites, strict=True):
        for field in fields:
            setattr(satellite, field, getattr(usual, field))
    return problem


def _longer(window: AnyWindow, by_s: float) -> AnyWindow:
    return window.model_copy(update={"end": window.end + by_s})

"""Rule 6: a satellite's calendar and its bays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from daybefore._format.problem import Satellite
from daybefore._ortools.cp_sat import Variable
from daybefore._ortools.day import Day
from daybefore._ortools.exact.rounding import ticks_down, ticks_up


class Stay(NamedTuple):
    """A vehicle's time at a satellite, if it is there at all."""

    satellite: Satellite
    arrive: Variable
    depart: Variable
    present: Variable


def keep_calendars(model: cp_model.CpModel, day: Day, stays: Sequence[Stay]) -> None:
    """Each stay lies inside one window of its satellite's calendar."""
    for stay in stays:
        choices = []
        for span in day.spans(stay.satellite.open):
            inside = model.new_bool_var("")
            model.add(stay.arrive >= ticks_up(span.start)).only_enforce_if(inside)
            model.add(stay.depart <= ticks_down(span.end)).only_enforce_if(inside)
            choices.append(inside)
        model.add_exactly_one([*choices, ~stay.present])


def share_bays(model: cp_model.CpModel, day: Day, stays: Sequence[Stay], field: str) -> None:
    """(5) for `truck_bays` and (6) for `freighter_bays`, at every instant and not by period."""
    longest = ticks_up(day.horizon.end)
    for satellite in day.problem.satellites:
        here = [stay for stay in stays if stay.satellite is satellite]
        windows = day.bays(satellite, field)
        if min((bays for _, bays in windows), default=math.inf) >= len(here):
            continue
        intervals = [
            model.new_optional_interval_var(
                stay.arrive, model.new_int_var(0, longest, ""), stay.depart, stay.present, ""
            )
            for stay in here
        ]
        heights = [1] * len(here)
        capacity = int(min(len(here), max(bays for _, bays in windows)))
        # A window with fewer bays is one in which something else holds the rest.
        free_from = 0
        for span, bays in sorted(windows):
            start, end = max(free_from, ticks_down(span.start)), ticks_up(span.end)
            if bays < capacity and start < end:
                intervals.append(model.new_fixed_size_interval_var(start, end - start, ""))
                heights.append(capacity - int(bays))
                free_from = end
        model.add_cumulative(intervals, heights, capacity)

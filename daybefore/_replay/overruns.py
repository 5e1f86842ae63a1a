"""Which stays and shifts pass their limits on each replayed day."""

import math
from itertools import product
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from daybefore._plans.hours import Period, Tier, periods, span_at, spans
from daybefore._replay.driving import GRACE_S, Replay, Replayer
from daybefore._replay.events import Floats, Moment

Flags = NDArray[np.bool_]


class Limits:
    """The limits of one plan's stays at satellites, and of its vehicles' days."""

    def __init__(self, replayer: Replayer) -> None:
        day, row = replayer.day, replayer.events.row
        stays: list[tuple[float, ...]] = []
        self._yards: list[tuple[slice, list[Period], Tier]] = []
        for satellite, tier in product(day.problem.satellites, get_args(Tier)):
            visits = [visit for visit in day.stays[satellite.id] if visit.tier == tier]
            calendar = periods(satellite, day.problem.horizon)
            if visits and any(period.bays[tier] < math.inf for period in calendar):
                self._yards.append((slice(len(stays), len(stays) + len(visits)), calendar, tier))
            hours = spans(satellite.open, day.problem.horizon)
            longest_s = _limit(satellite.max_stay_s if tier == "truck" else satellite.max_wait_s)
            stays += [
                (row[at], *span_at(hours, at.stop.start), longest_s, tier == "freighter")
                for at in visits
            ]
        columns = np.array(stays, float).reshape(-1, 5).T[:, :, None]
        rows, self._opens, self._closes, self._longest_s, self._work_is_free = columns
        self._stays = rows[:, 0].astype(np.intp)

        routes = day.routes.values()
        self.last_stops = np.array([row[route.visits[-1]] for route in routes], np.intp)
        self._day_ends = np.array(
            [
                min(day.shift(one).end, one.span.start + _limit(one.type.max_duration_s))
                for one in routes
            ]
        )

    def passed(self, replay: Replay) -> dict[str, Flags]:
        """For each kind of limit, a row for each stay or vehicle, and a column for each day."""
        arrive, start, done, depart = (replay.of(moment)[self._stays] for moment in Moment)
        no_bay = np.zeros(arrive.shape, bool)
        for stays, calendar, tier in self._yards:
            no_bay[stays] = _finds_no_bay(arrive[stays], depart[stays], calendar, tier)
        stay_s = depart - arrive - self._work_is_free * (done - start)
        return {
            "bays": no_bay,
            "calendars": (arrive < self._opens - GRACE_S) | (depart > self._closes + GRACE_S),
            "stays": stay_s > self._longest_s + GRACE_S,
            "shifts": replay.of(Moment.ARRIVE)[self.last_stops] > self._day_ends[:, None] + GRACE_S,
        }


def _limit(most_s: float | None) -> float:
    return math.inf if most_s is None else most_s


def _finds_no_bay(arrive: Floats, depart: Floats, calendar: list[Period], tier: Tier) -> Flags:
    """Whether each vehicle, as it arrives, is one more than the bays. Outside the calendar, the
    bays are those of the window before, or else of the first."""
    free_again = depart - GRACE_S
    needs_bay = arrive < free_again
    order = np.argsort(np.concatenate([free_again, arrive]), axis=0, kind="stable")
    steps = np.concatenate([-needs_bay.astype(int), needs_bay])
    present = np.empty_like(steps)
    np.put_along_axis(present, order, np.take_along_axis(steps, order, 0).cumsum(axis=0), 0)
    opens = [period.span.start for period in calendar]
    period = np.maximum(np.searchsorted(opens, arrive + GRACE_S, side="right") - 1, 0)
    bays = np.array([one.bays[tier] for one in calendar])[period]
    too_many: Flags = needs_bay & (present[len(arrive) :] > bays)
    return too_many

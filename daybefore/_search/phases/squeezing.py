"""Bringing a large fleet of freighters down quickly.

A ruin can only make room for a missing demand that is near it, so the soft search is quickest
while many are missing. Taking out one vehicle after another would spend most of the time waiting
for the last few. Here a share of the demands may be missing, which falls to nothing. Freighters
are taken out while fewer are missing than that, and given back while many more are.

It is the heat that makes room. Absence is dear from the start, and grows dearer only slowly for a
demand that waits: one that would pay any price wrecks the trips around it.
"""

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.kernels.records.day import FREIGHTER, TRUCK
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.solution import Solution

# At the start, and when the allowance is gone.
_FIRST_PRICE, _LAST_PRICE = 2.2, 8.0  # Of absence, as multiples of what a demand costs.
_FIRST_GROWTH, _LAST_GROWTH = 0.03, 0.07  # Of that price, each time that a demand finds no place.

_FIRST_ALLOWANCE = 0.07  # Of the demands.
_PACE = 12  # In each hundredth of the cycle, so many hundredths of the fleet may go.
_ITERATIONS_TO_WORK_OFF = 120  # For each demand. With fewer, the allowance is down to half that.
_TOLERANCE = 2.0  # How many times the allowance may be missing, before a vehicle is given back.
_LEEWAY = 12  # So many more may be missing at first, and none at the end.
_WORTH = 0.6  # Of a freighter's demands, about so many stay missing when it goes.
_LATE_AS_MISSING = 2.0  # A freighter saves fewer late stops than it serves demands.
_LOOK_EVERY = 0.04  # Of the cycle.
# Shares of the allowance's time that are left: when the last freighter goes, and a truck may come.
_LAST_DROP, _FIRST_TRUCK = 0.15, 0.3
# Shares of the demands that a freighter is worth. Each is a try without the trips that carry fewer.
_LIGHT_TRIPS = (0.2, 0.7)
_PATIENCE_WITH_TRIPS = 0.03  # Of the cycle.


class Squeeze:
    """Steers the number of freighters by how many demands are missing."""

    def __init__(self, soft: SoftSearch, fleets: Fleets, goal: int) -> None:
        """`goal` is how many demands may stay missing."""
        self._soft, self._fleets, self._goal = soft, fleets, goal
        self._engine = engine = soft.annealer.engine
        self._current, self._demands = engine.current, len(engine.day.problem.demands)
        self._spare, self._last_whole = engine.new_solution(), engine.new_solution()
        self._last_whole.copy_from(self._current)

    def carry_out(self, until: float, end: float) -> None:
        """The allowance is gone at a share `until` of the cycle, and all is served by `end`."""
        annealer = self._soft.annealer
        self._engine.workspace["absences"][:] = 0
        self._engine.cap_fleets(self._fleets.sizes())
        start = looked = dropped = annealer.progress()
        fewest = float(self._demands)
        ease = min(1.0, annealer.budget() / self._demands / _ITERATIONS_TO_WORK_OFF)
        first_allowance = _FIRST_ALLOWANCE * self._demands * (1 + ease) / 2
        while (now := annealer.progress()) < end and start < until:
            left = max(0.0, (until - now) / (until - start))
            allowance, lacking = first_allowance * left**1.5, self._lacking()
            if lacking <= 0 and not left:
                break
            fewest = min(fewest, lacking)
            most = int(_PACE * (now - dropped) * self._fleets.sizes()[FREIGHTER])
            if left > _LAST_DROP and self._take_away(allowance - lacking, most):
                looked, dropped, fewest = now, now, self._demands
            elif now > looked + _LOOK_EVERY:
                leeway = min(_LEEWAY, self._worth() / 2) * (end - now) / (end - start)
                if (excess := fewest - _TOLERANCE * allowance - leeway) > 0:
                    self._give_back(excess, may_add_truck=left < _FIRST_TRUCK)
                looked, fewest = now, self._demands
            self._search(min(1.5, (now - start) / (until - start)), end)
        self._end_with(self._last_whole)
        self.shed_light_trips(end)

    def _search(self, done: float, end: float) -> None:
        """One step, when a share `done` of the allowance's time is gone. That may be above 1."""
        growth = _FIRST_GROWTH * (_LAST_GROWTH / _FIRST_GROWTH) ** (done**3)
        with self._engine.retuned(absence_growth=growth):
            self._soft.search(1, end, _FIRST_PRICE * (_LAST_PRICE / _FIRST_PRICE) ** done)

    def _lacking(self) -> float:
        """The demands that are missing, and what the stops that are too often late count for."""
        missing = int(self._current.totals["missing"]) - self._goal
        return missing + _LATE_AS_MISSING * self._soft.excess_risk()

    def _worth(self) -> float:
        return _WORTH * self._demands / max(1, self._fleets.sizes()[FREIGHTER])

    def _take_away(self, room: float, most: int) -> bool:
        """Take out as many freighters as there is room for the demands of. Whether any went."""
        is_whole = self._lacking() <= 0
        count = min(most, max(int(room / self._worth()), int(is_whole)))
        if count < 1 or (count := min(count, self._fleets.surplus(FREIGHTER))) < 1:
            return False
        if is_whole:
            self._last_whole.copy_from(self._current)
        self._fleets.shrink(FREIGHTER, count)
        return True

    def _give_back(self, excess: float, *, may_add_truck: bool) -> None:
        """Allow more freighters, or one more truck if most of the missing demands need that."""
        caps = self._current.settings["vehicle_cap"].tolist()
        self._spare.copy_from(self._current)
        with self._engine.aside(vehicle_cap=[caps[TRUCK], UNLIMITED]):
            self._spare.perform(Task.FILL)
        if self._spare.totals["missing"] - self._goal <= self._lacking() / 2:
            caps[FREIGHTER] += max(1, int(excess / self._worth()))
        else:
            caps[TRUCK] += may_add_truck
        self._engine.cap_fleets(caps)
        self._current.perform(Task.FILL)

    def _end_with(self, before: Solution) -> None:
        """Serve the rest at any price, or go back to an earlier plan if that is better."""
        current = self._current
        self._engine.cap_fleets()
        self._soft.end()
        self._soft.complete(current)
        if (*before.rank()[:-1], before.objective()) < (*current.rank()[:-1], current.objective()):
            current.copy_from(before)

    def shed_light_trips(self, end: float) -> None:
        """Do without the truck trips that carry only a few demands, if that is cheaper.

        A demand that waits long buys itself a trip, which a freighter given back makes needless.
        """
        engine, before, soft = self._engine, self._spare, self._soft
        for share in _LIGHT_TRIPS:
            before.copy_from(self._current)
            has_time = soft.annealer.progress() < end
            if has_time and self._fleets.empty_light_truck_trips(share * self._worth()):
                engine.cap_fleets(before.totals["vehicles"].tolist())
                engine.configure(no_new_truck_trips=True)
                price = _LAST_PRICE * soft.scale
                soft.reinsert_missing(self._goal, end, _PATIENCE_WITH_TRIPS, price)
                engine.configure(no_new_truck_trips=False)
                self._end_with(before)

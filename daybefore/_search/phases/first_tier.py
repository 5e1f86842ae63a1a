"""Finding the trucks' trips: how few will do, from which zones, and when.

Hand-overs hold each trip in its place, so the search's own moves seldom change that. Here a whole
trip is emptied, and the demands that lack a truck get the first chance to open another. A short
soft search shows what that is worth. It works best while the freighters have time to spare.
"""

import math

import numpy as np

from daybefore._search.kernels.records.day import FREIGHTER, TRUCK
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.solution import Solution

_TRUCKS_PER_STAKE = 12  # A large fleet loses several trucks or trips at once.
_FREIGHTERS_PER_STAKE = 5
# Shares of a tier's hours that its vehicles work. Fuller truck days leave freighters waiting.
_EASY_DAY, _FULL_TRUCK_DAY = 0.47, 0.7
_PATIENCE, _LITTLE_PATIENCE = 20, 3  # Trials in a row with little gain.
_PATIENCE_PER_TRIP = 3  # The same, once the number of trucks is settled.
# The share of this phase for doing without a truck of a busy fleet. If that fails, the fleet
# that stays still needs time to find good trips.
_HARD_DROPS_UNTIL = 0.55

# A late stop counts for several, since the freighters must make up for it once they are few.
_RISK_IN_SCORE = 3.0

# As multiples of what a demand costs.
_ABSENCE_PRICE = 3.0
_MISSING_IN_SCORE = 5.0
_LACKING_TRIP = 50.0
_REDEEMABLE = 60.0  # A loss that further search may yet make up.

# A demand that stays missing gains weight, until a trial that serves it instead of others wins.
_WEIGHT_GROWTH, _MOST_WEIGHT_KEPT, _ABSENCES_PER_WEIGHT = 1.5, 3, 5

# Shares of the demands that are missing.
_HARDLY_ANY, _FEW, _MANY = 0.005, 0.02, 0.04


class FirstTier:
    """An outer search, each step of which is a trial of other truck trips."""

    def __init__(self, soft: SoftSearch, fleets: Fleets, goal: int, until: float) -> None:
        """`goal` is how many demands may stay missing. It ends at a share `until` of the cycle."""
        self._soft, self._fleets, self._goal, self._until = soft, fleets, goal, until
        self._engine = engine = soft.annealer.engine
        self._current, self._demands = engine.current, len(engine.day.problem.demands)
        self._before_trial, self._before_drop = engine.new_solution(), engine.new_solution()
        self._weights = np.ones(self._demands)

    def reshape(self) -> None:
        """Take trucks away while their freight finds others, and then look for cheaper trips."""
        if not len(self._fleets.free_truck_trips()):
            return
        while self._has_time() and (count := self._trucks_to_drop()) > 0:
            if self._stake() == 1:
                self._drop_idle_freighters()
            if not self._drop_trucks(count):
                self._take_trucks_back()
                break
            np.minimum(self._weights, _MOST_WEIGHT_KEPT, out=self._weights)
        self._weights[:] = _MOST_WEIGHT_KEPT  # What no trip serves now will need one of its own.
        self._engine.cap_fleets(self._fleets.sizes())
        fruitless, patience = 0, _PATIENCE_PER_TRIP * len(self._fleets.free_truck_trips())
        while self._has_time() and fruitless < patience:
            fruitless = 0 if self._try_other_trips(must_serve=True) else fruitless + 1
        self._engine.cap_fleets()
        self._soft.end()

    def _has_time(self, share: float = 1.0) -> bool:
        return self._soft.annealer.progress() < share * self._until

    def _missing(self) -> int:
        """The demands that are missing. While a zone lacks a trip, they are never hardly any."""
        lacking = self._fleets.lacking_trips(self._current) * math.ceil(_HARDLY_ANY * self._demands)
        return int(self._current.totals["missing"]) - self._goal + lacking

    def _stake(self) -> int:
        return 1 + self._fleets.sizes()[TRUCK] // _TRUCKS_PER_STAKE

    def _score(self, plan: Solution) -> float:
        """The cost, with the missing demands by weight. The freighters are to be reduced later."""
        freighters = plan.totals["vehicles"][FREIGHTER] * self._engine.day.least_fixed(FREIGHTER)
        missing = self._weights[~plan.served()].sum() * _MISSING_IN_SCORE * self._soft.scale
        missing += self._fleets.lacking_trips(plan) * _LACKING_TRIP * self._soft.scale
        risk = _RISK_IN_SCORE * plan.settings["late_price"] * plan.totals["risk"]
        return float(plan.totals["cost"] - freighters + missing + risk + plan.peak_cost())

    def _trucks_to_drop(self) -> int:
        """The trials cannot tell what a large fleet's last few trucks save the freighters later."""
        count = min(self._stake(), self._fleets.surplus(TRUCK))
        if self._stake() > 1 and self._current.peak_cost():
            return min(count, self._fleets.idle(TRUCK, _FULL_TRUCK_DAY))
        return count

    def _drop_idle_freighters(self) -> None:
        """With any number of idle freighters to make up for it, one truck too many would go."""
        fleets = self._fleets
        if count := min(
            fleets.idle(FREIGHTER, _EASY_DAY), fleets.surplus(FREIGHTER) // _FREIGHTERS_PER_STAKE
        ):
            fleets.shrink(FREIGHTER, count)
            self._soft.complete(self._current)

    def _drop_trucks(self, count: int) -> bool:
        """Whether fewer trucks can serve all, and for less."""
        current, fruitless = self._current, 0
        self._before_drop.copy_from(current)
        self._before_trial.copy_from(current)
        self._fleets.shrink(TRUCK, count)
        self._settle()
        while True:
            missing = self._missing()
            is_whole = missing < max(1, _HARDLY_ANY * self._demands)
            if is_whole and self._score(current) < self._score(self._before_drop):
                return True
            is_far = is_whole or missing > _MANY * self._demands
            patience = _LITTLE_PATIENCE if is_far else _PATIENCE
            is_hard = not self._fleets.idle(TRUCK, _FULL_TRUCK_DAY)
            if not self._has_time(_HARD_DROPS_UNTIL if is_hard else 1) or fruitless >= patience:
                return False
            if missing < _FEW * self._demands:
                self._weights[~current.served()] *= _WEIGHT_GROWTH
            self._try_other_trips(must_serve=is_whole)
            fruitless = 0 if self._missing() < 0.8 * missing else fruitless + 1

    def _take_trucks_back(self) -> None:
        """Serve the rest at any price, or go back to the plan before the drop if that is better."""
        self._soft.complete(self._current)
        if self._missing() > 0 or self._score(self._before_drop) < self._score(self._current):
            self._current.copy_from(self._before_drop)

    def _try_other_trips(self, *, must_serve: bool) -> bool:
        """One trial, which is undone unless it is a gain."""
        current, was_served, was_missing = self._current, self._current.served(), self._missing()
        self._before_trial.copy_from(current)
        self._fleets.empty_truck_trips(self._stake())
        current.fill_without(was_served)
        self._settle()
        may_stay = not must_serve or self._missing() <= max(0, was_missing)
        is_cheaper = self._score(current) < self._score(self._before_trial)
        if self._missing() <= 0 < was_missing or (may_stay and is_cheaper):
            return True
        current.copy_from(self._before_trial)
        return False

    def _settle(self) -> None:
        """Search softly for two short spells, and for up to two more while that may pay."""
        soft, current = self._soft, self._current
        self._engine.workspace["absences"][:] = (self._weights - 1) * _ABSENCES_PER_WEIGHT
        iterations = min(3000, max(750, 3 * self._demands // 2))
        for spell in range(1, 5):
            soft.search(iterations, self._until, _ABSENCE_PRICE)
            current.perform(Task.FILL)
            loss = self._score(current) - self._score(self._before_trial)
            if spell > 1 and (self._missing() <= 0 or loss > _REDEEMABLE * soft.scale / spell):
                return

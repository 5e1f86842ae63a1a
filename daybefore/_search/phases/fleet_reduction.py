"""Taking vehicles out of a plan one at a time. No single move pays for that."""

from daybefore._search.kernels.records.day import FREIGHTER, TRUCK
from daybefore._search.phases import tuning
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.soft_search import SoftSearch

_TRIES_PER_TIER = 3
_CLOSE = 0.4  # A try that left out less of one vehicle's demands than this is worth repeating.
# What time spent on trucks counts for. They are hard to shed once the freighters have no slack.
_TRUCKS_EFFORT = 0.3


class FleetReduction:
    """Takes a vehicle away, and has the soft search fit its freight into the rest."""

    def __init__(self, soft: SoftSearch, fleets: Fleets, goal: int) -> None:
        """`goal` is how many demands may stay missing."""
        self._soft, self._fleets, self._goal = soft, fleets, goal
        self._engine = engine = soft.annealer.engine
        self._before, self._demands = engine.new_solution(), len(engine.day.problem.demands)

    def shed_vehicles(self, until: float) -> None:
        """Go on while that works, on both tiers in turn."""
        annealer = self._soft.annealer
        tries = dict.fromkeys((TRUCK, FREIGHTER), _TRIES_PER_TIER)
        effort = dict.fromkeys(tries, 0.0)
        while any(tries.values()) and (began := annealer.progress()) < until:
            tier = min((tier for tier in tries if tries[tier]), key=effort.__getitem__)
            if self._fleets.surplus(tier) < 1:
                tries[tier] = 0
                continue
            close = self._close(tier)
            left_over = self.drop(tier, until, tuning.PATIENCE_TO_SHRINK)
            effort[tier] += (annealer.progress() - began) * (_TRUCKS_EFFORT if tier == TRUCK else 1)
            if left_over:
                tries[tier] = tries[tier] - 1 if left_over < close else 0

    def _close(self, tier: int) -> float:
        return _CLOSE * self._demands / self._fleets.sizes()[tier]

    def drop(self, tier: int, until: float, patience: float) -> int:
        """Try to do with one vehicle fewer. Returns 0, or about how many demands found no place."""
        engine, before, soft = self._engine, self._before, self._soft
        current, close = engine.current, self._close(tier)
        before.copy_from(current)
        self._fleets.shrink(tier, 1)
        left_over = soft.reinsert_missing(self._goal, until, patience, hopeless_from=close)
        engine.cap_fleets()
        if left_over:
            soft.complete(current)
            is_dearer = current.objective() > before.objective()
            if is_dearer or current.totals["missing"] > self._goal or soft.excess_risk():
                engine.adopt(before)
        return left_over

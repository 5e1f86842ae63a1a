"""Fitting a few new demands into the vehicles that a plan already has.

A try mostly succeeds soon or never, so there are many short ones. Each searches softly around what
is missing, and is undone unless it serves all.
"""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from daybefore._search.kernels.records.day import FREIGHTER, NONE, TRUCK
from daybefore._search.phases import tuning
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.pins.leeway import Leeway

ITERATIONS_PER_VEHICLE = 150_000

# Any absence is dear, and grows dearer only slowly. At the usual prices a demand that has waited
# long pushes out several others, and under promises those seldom find another place.
_ABSENCE_PRICE = 12.0  # As a multiple of what a demand costs.
_TUNING = {
    "absence_growth": 0.002,
    "iterations_per_focus": 10,
    "waiting_focus_rate": 1.0,
    "waiting_seed_rate": 0.7,
    "mean_removed": 6,
    "patience": 60,
    "trips_scanned": 12,
    "vehicles_scanned": 30,
}
_HEATS = (0.3, 0.6, 1.0)  # The tries take these temperatures in turn.
_COOLING = {0: 4 * tuning.COLD, 1.0: tuning.COLD}
_TRY, _TIDYING, _TRUCKS_UNTIL = 0.02, 0.08, 0.4  # Shares of the budget.
_STRICT_TRIES = 6  # So many must fail before a promise gives way.


class MakingRoom:
    """Takes out the vehicles that inserting new demands has added."""

    def __init__(self, soft: SoftSearch, fleets: Fleets, sizes: Sequence[int]) -> None:
        """`sizes` are those of the fleets before the insertions."""
        self._soft, self._fleets, self._sizes = soft, fleets, sizes
        self._engine = engine = soft.annealer.engine
        self._before, self._best_before = engine.new_solution(), engine.new_solution()
        self._goal, self._leeway = int(engine.best.totals["missing"]), Leeway(engine.day)

    def carry_out(self) -> None:
        """Go on until the fleets are as they were, or the budget is gone."""
        fleets, annealer = self._fleets, self._soft.annealer
        for tier, until in ((TRUCK, _TRUCKS_UNTIL), (FREIGHTER, 1.0)):
            failures = 0
            # A try may take no iteration, so the budget alone would not bound them.
            for _ in range(round(until / _TRY) + fleets.sizes()[tier] - self._sizes[tier]):
                has_new = fleets.sizes()[tier] > self._sizes[tier] and fleets.surplus(tier) > 0
                if not has_new or annealer.spent() >= until:
                    break
                failures += not self._try_without_one(tier, failures)

    def _try_without_one(self, tier: int, failures: int) -> bool:
        """Whether all could be served with one vehicle fewer."""
        engine = self._engine
        self._before.copy_from(engine.current)
        self._best_before.copy_from(engine.best)
        engine.workspace["absences"][:] = 0
        self._fleets.shrink(tier, 1)
        if tier == TRUCK:  # A further freighter is the lesser evil, and gets its turn next.
            engine.cap_fleets(np.add(self._fleets.sizes(), (0, 1)).tolist())
        self._begin(_TRY, {0: _HEATS[failures % len(_HEATS)]})
        with engine.retuned(**_TUNING):
            has_room = self._serve_all(may_lift=failures >= _STRICT_TRIES)
        engine.cap_fleets()
        if has_room:
            self._leeway.keep()
            self._soft.complete(engine.current)
            self._tidy_up()
        else:
            self._leeway.undo()
            engine.current.copy_from(self._before)
            engine.best.copy_from(self._best_before)
        engine.current.control["focus"] = NONE
        return has_room

    def _begin(self, share: float, temperatures: dict[float, float]) -> None:
        annealer = self._soft.annealer
        annealer.begin_cycle(min(1.0, annealer.spent() + share), temperatures, self._soft.scale)

    def _serve_all(self, *, may_lift: bool) -> bool:
        """Whether the soft search serves all before the try is over."""
        engine, soft = self._engine, self._soft
        engine.configure(goal=self._goal)
        while not (is_whole := soft.has_reached(self._goal)) and soft.annealer.progress() < 1:
            if may_lift:
                self._leeway.lift(~engine.current.served())
            soft.search(1, 1.0, _ABSENCE_PRICE)
        soft.end()
        return is_whole

    def _tidy_up(self) -> None:
        """Cool the parts of the plan that a try has disturbed: those where a demand was missing."""
        engine, annealer = self._engine, self._soft.annealer
        centres = np.flatnonzero(engine.workspace["absences"])
        self._begin(_TIDYING, _COOLING)
        with engine.retuned(iterations_per_focus=0):
            for centre in cycle(centres):
                if annealer.progress() >= 1:
                    break
                engine.current.control["focus"] = centre
                annealer.step()

"""Cooling a plan whose vehicles may work for longer than they are allowed to, at a price.

Where most days are as long as they may be, hardly any change fits, and the plan sets long before it
is cold. So a day may run over. Each vehicle has a price of its own for that, which rises while it
runs over and falls while it does not. The days that are hard to shorten thus come to push their
stops onto the others, and these stay free to take them.
"""

import numpy as np

from daybefore._search.encoding.tables import Array
from daybefore._search.engine import Engine
from daybefore._search.kernels.records.day import NEVER, TOLERANCE_S, TRUCK
from daybefore._search.kernels.records.plan import EARLIEST, LATEST, UNPINNED
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.solution import Solution

_LEAST_PRICE = 2.5  # Of a second too many, as a multiple of what a second of work costs.
_MOST_GROWTH = 1000.0
_NEW_VEHICLE = 1.5  # Times the usual price. Else a day would escape its own by changing vehicle.
_RESPONSE = 100.0  # A price can grow by a factor of e so many times in the spell.
_FIRST_SHARE_OVER = 0.5  # For how much of the time a day may run over. It falls to nothing.
_GRACE = 0.05  # Of the cycle: how long the last days that run over get, once that share is gone.
_KEEP_EVERY = 0.05  # Of the cycle.

_FULL_DAY, _FULL_DAYS = 0.9, 0.3  # Shares: of its limit that a full day lasts, and of such days.


def suits_stretching(engine: Engine) -> bool:
    """Whether many of the current plan's days are nearly as long as they may be.

    A day's length must also be its own affair: not that of trucks, pins or a share on time. And no
    demand may be waiting for a place, since it would take one at any price.
    """
    plan = engine.current
    vehicles, times = plan.vehicles(), plan.stops()["at"]
    is_used = vehicles["used"]
    is_pinned = (vehicles["pin"][is_used] != UNPINNED).any()
    if plan.totals["vehicles"][TRUCK] or is_pinned or engine.day.problem.on_time:
        return False
    if plan.totals["missing"] > engine.day.tables["demands"]["hopeless"].sum():
        return False
    fleet = vehicles[is_used]
    spans = times[fleet["end"], EARLIEST] - times[fleet["start"], LATEST]
    is_full = np.maximum(fleet["busy"], spans) > _FULL_DAY * _limits(plan)[is_used]
    return bool(is_full.sum() > _FULL_DAYS * len(fleet))


def _limits(plan: Solution) -> Array:
    """For each vehicle, its longest day."""
    return np.asarray(plan.tables["types"]["max_duration"][plan.vehicles()["type"]])


def _overruns(plan: Solution) -> Array:
    vehicles = plan.vehicles()
    return np.asarray((vehicles["seconds"] - _limits(plan)).clip(0) * vehicles["used"])


class Stretch:
    """One such spell, which ends with every day within its limit again."""

    def __init__(self, soft: SoftSearch, goal: int) -> None:
        """`goal` is how many demands may stay missing."""
        self._soft, self._goal, self._engine = soft, goal, soft.annealer.engine
        self._current, self._spare = self._engine.current, self._engine.new_solution()
        vehicles = self._current.vehicles()
        work_s = vehicles["busy"][vehicles["used"]].sum() / max(1, self._current.served().sum())
        self._least_price = _LEAST_PRICE * soft.scale / max(1.0, work_s)

    def cool(self, until: float) -> None:
        """No day is meant to run over from a share `until` of the cycle."""
        annealer, current = self._soft.annealer, self._current
        start = last = kept_at = annealer.progress()
        self._lift_limits()
        while (now := annealer.progress()) < until + _GRACE and start < until:
            is_over = _overruns(current) > TOLERANCE_S
            if now >= until and not is_over.any():
                break
            allowed = _FIRST_SHARE_OVER * max(0.0, (until - now) / (until - start))
            self._steer(min(1.0, _RESPONSE * (now - last) / (until - start)) * (is_over - allowed))
            if now > kept_at + _KEEP_EVERY:  # Else the best plan would lag far behind.
                self._spare.copy_from(current)
                self._enforce_limits(self._spare)
                kept_at = now
            last = now
            annealer.step()
        self._enforce_limits(current)
        self._soft.reinsert_missing(self._goal, (3 + until) / 4)
        self._soft.fall_back_if_worse()

    def _lift_limits(self) -> None:
        current, vehicles = self._current, self._current.vehicles()
        current.totals["overrun_price"] = vehicles["overrun_price"] = self._least_price
        # The limit of a day with breaks is lifted with those.
        vehicles["max_duration"][~vehicles["breaks_placed"]] = NEVER
        current.perform(Task.MAKE_VALID)

    def _steer(self, growth: Array) -> None:
        """Multiply each vehicle's price by e to the power of its `growth`."""
        current, least, vehicles = self._current, self._least_price, self._current.vehicles()
        prices = (vehicles["overrun_price"] * np.exp(growth)).clip(least, _MOST_GROWTH * least)
        self._reprice(current, prices)
        if vehicles["used"].any():
            usual = np.exp(np.log(prices[vehicles["used"]]).mean())
            current.totals["overrun_price"] = _NEW_VEHICLE * usual

    def _reprice(self, plan: Solution, prices: Array | float) -> None:
        vehicles = plan.vehicles()
        change = (prices - vehicles["overrun_price"]) * _overruns(plan)
        vehicles["timed_cost"] += change
        vehicles["overrun_price"] = prices
        plan.totals["cost"] += change.sum()

    def _enforce_limits(self, plan: Solution) -> None:
        """Cut the days that run over, and put their demands elsewhere."""
        vehicles = plan.vehicles()
        self._reprice(plan, 0.0)
        plan.totals["overrun_price"] = 0.0
        vehicles["max_duration"] = np.minimum(vehicles["max_duration"], _limits(plan))
        plan.perform(Task.MAKE_VALID)
        self._soft.complete(plan)

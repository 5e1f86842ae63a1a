"""Reaching a share on time, at the least cost.

The kernels forecast how many stops will be late, and put a price on each. That price rises or
falls until the forecast meets a limit. Now and then the best plan is replayed, and the limit is
corrected by what the forecast got wrong. The plan that is returned has been replayed.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from daybefore._format.plan import Plan
from daybefore._plans.pricing import plan_rank
from daybefore._search.engine import Engine
from daybefore._search.kernels.records.plan import CUSTOMER, LOADING
from daybefore._search.phases import tuning
from daybefore._solving.on_time import with_share_on_time

# The share of the late stops allowed that is kept in hand. It doubles each time that a plan which
# met the limit fails its replay, and halves each time that one passes.
_LEAST_MARGIN, _MOST_MARGIN = 0.03, 0.4
_FIRST_PRICE = 8.0  # Of a late stop, as a multiple of what a demand costs.
_LEAST_PRICE = 0.01
_EXCESS_PRICE = 1.5  # Of a late stop beyond the limit, as a multiple of the price of any other.
_MOST_PRICE = 1000.0  # As a multiple of what a vehicle costs.
_RESPONSE = 10  # The price changes by a factor of e in about so many iterations for each demand.
_CAUTIONS = (1.0, 30.0, 1e6)
_ALL_CAUTIONS_UP_TO = 100  # Demands. On a larger day with no paid hours, one timetable is as good.


class Replayed(NamedTuple):
    """A finished plan, with how it ranks and how many of its stops are late in a replay."""

    rank: tuple[float, ...]
    late: float
    plan: Plan


class Punctuality:
    """Steers an engine towards its day's `on_time`. `finish` makes a file of the best plan."""

    def __init__(self, engine: Engine, finish: Callable[[float], Plan]) -> None:
        self._engine, self._finish = engine, finish
        day = engine.day
        self._target = day.problem.on_time or 0.0
        types, demands = day.tables["types"][day.first_freighter :], day.tables["demands"]
        metres = float(demands["remoteness"].mean())
        guess = float((metres * types["per_metre"] + 300 * types["per_second"]).max()) + 1e-3
        self._price, self._scale = _FIRST_PRICE * guess, guess
        self._most_price = _MOST_PRICE * (day.dearest_vehicle() + 10 * guess)
        self._bias, self._margin, self._iterations = 1.0, _LEAST_MARGIN, 0
        self._replayed: tuple[float, float] | None = None
        self.kept: Replayed | None = None
        """The best of the plans that have been replayed."""
        self.is_strict = False
        """Whether the best plan is one that meets the limit, at any cost."""
        self._set_price(self._price)
        engine.configure(usual_lag=100.0, usual_spread=300.0)
        self._set_limit(len(demands))

    def _set_limit(self, stops: int) -> None:
        allowed = max(1 - self._target, 1e-4) * stops
        self._engine.configure(risk_limit=(1 - self._margin) * allowed / self._bias)

    def steer(self) -> None:
        """After a step of the search, move the price of lateness towards what meets the limit."""
        engine, current = self._engine, self._engine.current
        done, self._iterations = engine.iterations() - self._iterations, engine.iterations()
        if current.settings["absence_price"] > 0:
            # With demands missing the risk says little, and a rising price would keep them out.
            price = tuning.reduction_late_price(engine.day, engine.cost_scale())
            self._set_price(price if self.is_reached() else max(price, self._price))
            return
        ratio = float(current.totals["risk"] + 1e-9) / float(current.settings["risk_limit"])
        error = min(max(4 * math.log(ratio), -1.0), 1.0)
        rate = min(1.0, done / (_RESPONSE * len(engine.day.problem.demands)))
        self._price *= math.exp(rate * error)
        self._price = min(max(self._price, _LEAST_PRICE * self._scale), self._most_price)
        self._set_price(self._price * math.exp(error / 3))

    def _set_price(self, price: float) -> None:
        """While fleets are reduced, the best plan may be one that is only nearly on time."""
        excess_price = self._most_price if self.is_strict else _EXCESS_PRICE * price
        self._engine.configure(late_price=price, excess_price=excess_price)

    def correct(self) -> None:
        """Replay the best plan, keep it if it is the best so far, and correct the limit."""
        best = self._engine.best
        if self._replayed == (state := (float(best.totals["cost"]), float(best.totals["risk"]))):
            return
        self._replayed, replays = state, self._replay_best()
        self.kept = self._better(replays)
        stops, forecasts = best.stops(), best.tables["forecasts"]
        loadings = forecasts[: len(stops)][stops["kind"] == LOADING]
        if len(loadings):
            self._engine.configure(
                usual_lag=np.median(loadings["lag"]), usual_spread=np.median(loadings["spread"])
            )
        allowed = (1 - self._target) * max(1, int((stops["kind"] == CUSTOMER).sum()))
        # Far below what is allowed, neither figure says much about the other.
        bias = (replays[0].late + 0.05 * allowed + 1e-4) / (state[1] + 0.05 * allowed + 1e-4)
        self._bias = self._bias**0.3 * bias**0.7
        self._adjust_margin(has_passed=replays[-1].rank[-2] == 0)
        self._set_limit(max(1, int((stops["kind"] == CUSTOMER).sum())))

    def _adjust_margin(self, *, has_passed: bool) -> None:
        best = self._engine.best
        was_trusted = best.totals["risk"] <= 1.15 * best.settings["risk_limit"]
        if has_passed:
            self._margin = max(_LEAST_MARGIN, self._margin / 2)
        elif self.is_strict and was_trusted:
            self._margin = min(_MOST_MARGIN, 2 * self._margin)
            self._price = min(1.5 * self._price, self._most_price)

    def is_reached(self) -> bool:
        """Whether a plan that was replayed reaches the share."""
        return self.kept is not None and self.kept.rank[-2] == 0

    def best_plan(self) -> Plan:
        """The best plan by the replay. Asking does not change the course of the search."""
        best = self._engine.best
        if self.kept and self._replayed == (float(best.totals["cost"]), float(best.totals["risk"])):
            return self.kept.plan
        return self._better(self._replay_best()).plan

    def _better(self, replays: list[Replayed]) -> Replayed:
        return min([*filter(None, [self.kept]), *replays], key=lambda replayed: replayed.rank)

    def _replay_best(self) -> list[Replayed]:
        """The best plan with ever more cautious timetables, until one reaches the share."""
        day, replays = self._engine.day, []
        is_worth_it = day.shape["timed"] or day.shape["demands"] <= _ALL_CAUTIONS_UP_TO
        is_worth_it = is_worth_it or self._engine.best.settings["keep_times"]
        for caution in _CAUTIONS if is_worth_it else _CAUTIONS[:1]:
            plan = with_share_on_time(day.problem, self._finish(caution))
            rank = plan_rank(day.problem, plan)
            customers = sum(stop.kind == "customer" for v in plan.freighters for stop in v.stops)
            share = plan.street.on_time if plan.street else 1.0
            replays.append(Replayed(rank, (1 - share) * customers, plan))
            if share >= self._target:
                break
        return replays

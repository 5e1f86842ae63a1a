"""The soft search, in which demands may go missing for a while.

A missing demand has a price that grows while it finds no place, so that the hard ones push out
the easy ones (after the absence counters of Christiaens and Vanden Berghe). That gets a plan
over the walls that full vehicles and narrow windows put between it and a better one.
"""

import math

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.kernels.records.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases import tuning
from daybefore._search.phases.annealing import Annealer
from daybefore._search.solution import Solution

# Prices fade by 1/e in so many iterations for each demand.
_MEMORY_WHILE_REINSERTING = 1000
_MEMORY_WHILE_COOLING = 50
_USUALLY_MISSING = 0.005


class SoftSearch:
    """Runs the soft search. `scale` is what one demand costs, fixed costs aside."""

    def __init__(self, annealer: Annealer, scale: float) -> None:
        self.annealer, self._engine, self.scale = annealer, annealer.engine, scale
        self._demands = len(self._engine.day.problem.demands)
        self._spare, self._completed_at = self._engine.new_solution(), 0.0
        self._first_risk = float(self._engine.current.totals["risk"])

    def serve_missing(self, until: float) -> None:
        """Try to serve every demand that is not proven hopeless."""
        engine = self._engine
        hopeless = int(engine.day.tables["demands"]["hopeless"].sum())
        if engine.current.totals["missing"] <= hopeless:
            return
        engine.current.perform(Task.FILL)
        extra = 4 * engine.day.dearest_vehicle() + float(engine.current.settings["late_price"])
        if self.reinsert_missing(
            hopeless, until, tuning.PATIENCE_TO_SERVE, extra_price=extra, only_serving=True
        ):
            self.complete(engine.current)
            engine.adopt(engine.best)

    def reinsert_missing(
        self,
        goal: int,
        until: float,
        patience: float = 1.0,
        extra_price: float = 0.0,
        hopeless_from: float = math.inf,
        *,
        only_serving: bool = False,
    ) -> int:
        """Search until no more than `goal` demands are missing.

        Gives up when the cycle has come to `until`, or a share `patience` of it brings no gain.
        Returns 0 on success, and otherwise about the fewest demands too many that were missing.
        With `hopeless_from` demands missing, it gives up sooner. Success needs the share on time
        to be within reach too, unless `only_serving`.
        """
        engine, annealer = self._engine, self.annealer
        price = tuning.ABSENCE_PRICE * self.scale + extra_price
        engine.configure(goal=goal, absence_price=price + self._surcharge())
        fewest, deadline = 2.0 * self._demands, until
        while not (reached := self.has_reached(goal, only_serving=only_serving)):
            if annealer.progress() >= deadline:
                break
            self._step(_MEMORY_WHILE_REINSERTING)
            excess = int(engine.current.totals["missing"]) - goal + self.excess_risk()
            if excess < 0.8 * fewest:
                wait = patience * (tuning.HOPELESS_PATIENCE if excess >= hopeless_from else 1)
                fewest, deadline = excess, min(until, annealer.progress() + wait)
        self.end()
        return 0 if reached else max(1, round(fewest))

    def search(self, iterations: int, until: float, price: float) -> None:
        """Make about so many iterations, with a price of absence as a multiple of `scale`."""
        annealer, last = self.annealer, self.annealer.done() + iterations
        self._engine.configure(absence_price=price * self.scale + self._surcharge())
        while annealer.done() < last and annealer.progress() < until:
            self._step(_MEMORY_WHILE_REINSERTING)

    def end(self) -> None:
        """Make the search strict again."""
        self._engine.configure(goal=NONE, absence_price=0.0)

    def cool(self, goal: int, until: float) -> None:
        """Cool softly, and end with no more than `goal` demands missing.

        The price rises or falls so that, two thirds of the time, hardly any demand is missing.
        """
        engine, price = self._engine, tuning.ABSENCE_PRICE
        # A price that has grown high would buy back a vehicle that was hard to shed.
        fleets, dear = engine.current.totals["vehicles"].tolist(), self.dear_tiers()
        engine.cap_fleets(
            [fleet if tier in dear else UNLIMITED for tier, fleet in enumerate(fleets)]
        )
        while self.annealer.progress() < until:
            engine.configure(absence_price=price * self.scale + self._surcharge())
            self._step(_MEMORY_WHILE_COOLING)
            too_many = engine.current.totals["missing"] > goal + _USUALLY_MISSING * self._demands
            price = min(max(1.0, price * 1.1 ** (too_many - 1 / 3)), 1e4)
        if self.reinsert_missing(goal, (1 + until) / 2):
            self.complete(engine.current)
        engine.cap_fleets()
        self.fall_back_if_worse()

    def fall_back_if_worse(self) -> None:
        """Go on from the best plan, if the current one has ended up well behind it."""
        engine = self._engine
        *counts, _ = engine.best.rank()
        if (*engine.current.rank()[:-1], engine.current.objective()) > (
            *counts,
            1.01 * engine.best.objective(),
        ):
            engine.adopt(engine.best)

    def dear_tiers(self) -> list[int]:
        """The tiers on which no vehicle can be had for the cost of a few demands."""
        dear = tuning.DEAR_VEHICLE * self.scale
        return [tier for tier in (TRUCK, FREIGHTER) if self._engine.day.least_fixed(tier) > dear]

    def complete(self, solution: Solution) -> None:
        """Put a plan's missing demands back at any price, and make it valid."""
        with self._engine.aside(vehicle_cap=UNLIMITED, sunk=0.0, no_new_truck_trips=False):
            solution.perform(Task.FILL)
            solution.perform(Task.MAKE_VALID)
        self._engine.best.keep_if_better(solution)

    def _surcharge(self) -> float:
        """A missing demand is never late and adds nothing to the peak. That must not pay."""
        day, current = self._engine.day, self._engine.current
        served = max(1, self._demands - int(current.totals["missing"]))
        late = tuning.ABSENT_AS_LATE * tuning.reduction_late_price(day, self.scale)
        return current.peak_cost() / served + late * bool(day.problem.on_time)

    def excess_risk(self) -> float:
        """The late stops of the current plan, beyond those that cooling it can be hoped to save."""
        current = self._engine.current
        allowed = max(tuning.HOT_RISK * current.settings["risk_limit"], self._first_risk)
        return max(0.0, float(current.totals["risk"] - allowed))

    def has_reached(self, goal: int, *, only_serving: bool = False) -> bool:
        """Whether no more than `goal` demands are missing, with the share on time within reach."""
        totals = self._engine.current.totals
        is_served = bool(totals["missing"] <= goal and not totals["short_trips"])
        return is_served and (only_serving or not self.excess_risk())

    def _step(self, memory: float) -> None:
        engine, annealer = self._engine, self.annealer
        done = annealer.done()
        annealer.step()
        engine.workspace["absences"] *= math.exp(
            (done - annealer.done()) / (memory * self._demands)
        )
        if annealer.spent() > self._completed_at + 0.02:
            # A large plan is seldom whole in the soft search, so the best plan would lag behind.
            self._completed_at = annealer.spent()
            self._spare.copy_from(engine.current)
            self.complete(self._spare)

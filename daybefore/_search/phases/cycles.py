"""The order of the phases: each cycle heats the plan, reduces its fleets, and cools it."""

from daybefore._search.engine import Engine
from daybefore._search.kernels.records.day import FREIGHTER
from daybefore._search.phases import tuning
from daybefore._search.phases.annealing import Annealer
from daybefore._search.phases.first_tier import FirstTier
from daybefore._search.phases.fleet_reduction import FleetReduction
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.replays import Replays
from daybefore._search.phases.soft_search import SoftSearch
from daybefore._search.phases.squeezing import Squeeze
from daybefore._search.phases.stretching import Stretch, suits_stretching

_FRUITLESS_CYCLES = 40


def set_insertion_prices(engine: Engine, scale: float) -> None:
    """Set the prices that steer insertions, as multiples of what a demand costs."""
    engine.configure(
        handover_price=tuning.HANDOVER_PRICE * scale, far_price=tuning.FAR_PRICE * scale
    )


class Cycles:
    """The cycles of one search. It has `replays` if its day has a share on time."""

    def __init__(self, engine: Engine, fleets: Fleets, replays: Replays | None) -> None:
        self._engine, self._fleets, self._replays, self._count = engine, fleets, replays, 0

    def spend(self, annealer: Annealer, heat: float) -> None:
        """Go on until the annealer's budget is gone, or many cycles in a row have found nothing."""
        engine = self._engine
        # A short run first, to learn the search's speed and the costs of a decent plan.
        while annealer.spent() < 0.02 and annealer.done() < 20 * len(engine.day.problem.demands):
            annealer.step()
        fruitless, length = 0, tuning.cycle_iterations(engine.day)
        while annealer.spent() < 1 and fruitless < _FRUITLESS_CYCLES:
            left, best = 1 - annealer.spent(), engine.best.rank()
            cycles = max(1, round(left * annealer.budget() / length))
            self._cycle(annealer, 1 - left + left / cycles, heat)
            fruitless = 0 if engine.best.rank() < best else fruitless + 1

    def _cycle(self, annealer: Annealer, until: float, heat: float) -> None:
        """Heat the current plan, and cool it until a share of the budget is spent."""
        engine, replays, scale = self._engine, self._replays, self._engine.cost_scale()
        annealer.begin_cycle(until, tuning.temperatures(engine.day, heat), scale)
        set_insertion_prices(engine, scale)
        if replays:
            replays.punctuality.is_strict = False
        soft = SoftSearch(annealer, scale)
        soft.serve_missing(tuning.FLEETS_UNTIL)
        each = len(engine.day.problem.demands) / max(1, self._fleets.sizes()[FREIGHTER])
        peak_price = tuning.peak_price(engine.day, each * scale)
        with engine.pricing_the_peak(peak_price), self._fleets.keeping_needed_trips():
            self._reduce_fleets(soft, goal=int(engine.current.totals["missing"]))
        if replays:
            replays.punctuality.is_strict = True
        annealer.cool()
        if replays and until < 1:
            replays.replay(annealer.job)

    def _reduce_fleets(self, soft: SoftSearch, goal: int) -> None:
        day, fleets, budget = self._engine.day, self._fleets, soft.annealer.budget()
        FirstTier(soft, fleets, goal, tuning.first_tier_until(day, budget)).reshape()
        self._count += 1
        if fleets.surplus(FREIGHTER) >= tuning.SQUEEZE_FROM:
            Squeeze(soft, fleets, goal).carry_out(tuning.SQUEEZE_UNTIL, tuning.SOFT_UNTIL)
        elif not soft.dear_tiers() and suits_stretching(self._engine):
            FleetReduction(soft, fleets, goal).shed_vehicles(tuning.FLEETS_UNTIL_IF_SHORT)
            Stretch(soft, goal).cool(tuning.STRETCH_UNTIL)
        elif self._replays or budget < tuning.cycle_iterations(day):
            # The strict search gains more quickly than the soft one, so a short cycle hurries on to
            # it. So does one with a price on lateness, which is soft enough.
            FleetReduction(soft, fleets, goal).shed_vehicles(tuning.FLEETS_UNTIL_IF_SHORT)
        else:
            FleetReduction(soft, fleets, goal).shed_vehicles(tuning.FLEETS_UNTIL)
            # Where a vehicle is cheap, either search may do better, so both get turns.
            if soft.dear_tiers() or self._count % 2 == 0:
                soft.cool(goal, tuning.SOFT_UNTIL)

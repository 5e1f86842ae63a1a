"""Fitting a few new demands into the vehicles that a plan already has."""

from collections.abc import Sequence

from daybefore._search.kernels.records.day import FREIGHTER, TRUCK
from daybefore._search.phases.fleet_reduction import FleetReduction
from daybefore._search.phases.fleets import Fleets
from daybefore._search.phases.soft_search import SoftSearch

ITERATIONS_PER_VEHICLE = 100_000
TEMPERATURE = 0.4

# Any absence is dear, and grows dearer only slowly. At the usual prices a demand that has waited
# long pushes out several others, and under promises those seldom find another place.
_ABSENCE_PRICE = 10.0  # As a multiple of what a demand costs.
_TUNING = {
    "absence_growth": 0.002,
    "iterations_per_focus": 0,
    "waiting_seed_rate": 0.7,
    "mean_removed": 12,
    "patience": 200,
    "trips_scanned": 25,
    "vehicles_scanned": 30,
}
_TRIES = 25  # A try mostly succeeds soon or never, so there are many short ones.


def shed_new_vehicles(soft: SoftSearch, fleets: Fleets, sizes: Sequence[int]) -> None:
    """Try to get back to fleets of the given sizes, searching only around what is missing."""
    engine = soft.annealer.engine
    reduction = FleetReduction(soft, fleets, goal=int(engine.best.totals["missing"]))
    with engine.retuned(**_TUNING):
        for tier, until in ((TRUCK, 0.5), (FREIGHTER, 1.0)):
            for _ in range(_TRIES + fleets.sizes()[tier] - sizes[tier]):
                has_new = fleets.sizes()[tier] > sizes[tier] and fleets.surplus(tier) > 0
                if not has_new or soft.annealer.progress() >= until:
                    break
                if reduction.drop(tier, until, 1 / _TRIES, _ABSENCE_PRICE * soft.scale):
                    reduction.undo()
                else:
                    soft.complete(engine.current)
                engine.workspace["absences"][:] = 0

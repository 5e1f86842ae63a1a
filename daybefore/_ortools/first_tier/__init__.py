"""Redesigns the trucks' days for fixed freighter trips, using the slack in the loading times."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._format.problem import Problem
from daybefore._ortools.arcs.trucks import Lot
from daybefore._ortools.cp_sat import (
    Effort,
    found,
    learn_from_conflicts_only,
    new_solver,
    solve_model,
)
from daybefore._ortools.day import Day, part_size, total_size
from daybefore._ortools.first_tier.loadings import Loading, loadings_by_freighter
from daybefore._ortools.first_tier.model import FirstTierModel
from daybefore._search import repair
from daybefore._solving.job import Job
from daybefore._solving.pricing import plan_rank

_MOST_LOTS = 24
_EFFORT = Effort(work=0.25)
_ITERATIONS_PER_TRY = 500
_LEAST_S = 0.2


def redesign_trucks(problem: Problem, plan: Plan, job: Job) -> Plan | None:
    """A better plan, or None. Each try plans a few trucks afresh."""
    day, dice, best = Day(problem), random.Random(job.seed), plan
    tries = 2 * len(plan.trucks) - 1
    if job.iteration_limit is not None:
        tries = min(tries, math.ceil(job.iteration_limit / _ITERATIONS_PER_TRY))
    for _ in range(tries):
        if job.remaining_s() < _LEAST_S:
            break
        if draft := _redesign_some(day, best, dice, job):
            quiet = replace(job, iteration_limit=20, on_progress=lambda progress: None)
            best = min(best, repair(problem, draft, quiet), key=lambda p: plan_rank(problem, p))
    return None if best is plan else best


def _redesign_some(day: Day, plan: Plan, dice: random.Random, job: Job) -> Plan | None:
    chosen, stops = [], 0
    for truck in dice.sample(plan.trucks, len(plan.trucks)):
        calls = sum(1 for stop in truck.stops if stop.unload)
        if stops + calls <= _MOST_LOTS:
            chosen.append(truck)
            stops += calls
    if not chosen:
        return None
    freighters = loadings_by_freighter(day, plan)
    lots = list(_Lots(day, plan, freighters).of(chosen, _MOST_LOTS - stops, dice))
    others = [truck for truck in plan.trucks if not any(truck is own for own in chosen)]
    tier = FirstTierModel(day, lots, others, freighters)
    present = tier.keep(chosen)
    tier.model.minimize(tier.cost)
    for arc in present:
        tier.model.add_hint(arc, True)
    solver = new_solver(job, _EFFORT)
    learn_from_conflicts_only(solver)
    if not found(solve_model(solver, tier.model, job)) or all(map(solver.value, present)):
        return None
    return tier.read(plan, solver.value)


class _Lots:
    """Cuts trucks' freight into lots."""

    def __init__(self, day: Day, plan: Plan, freighters: Sequence[Sequence[Loading]]) -> None:
        self._day, self._parts = day, {part.id: part for part in plan.parts}
        self._loading_of = {i: at for own in freighters for at in own for i in at.stop.load}

    def of(self, trucks: Sequence[Vehicle], spare: int, dice: random.Random) -> Iterator[Lot]:
        """One lot for each stop. Up to `spare` more come from cutting stops by freighter trip."""
        stops = [stop for truck in trucks for stop in truck.stops if stop.unload]
        cut = [[stop.unload] for stop in stops]
        for number in dice.sample(range(len(stops)), len(stops)):
            by_trip = defaultdict(list)
            for item in stops[number].unload:
                by_trip[self._loading_of[item]].append(item)
            has_parts = any(item in self._parts for item in stops[number].unload)
            if len(by_trip) - 1 <= spare and not has_parts:
                cut[number], spare = list(by_trip.values()), spare - len(by_trip) + 1
        for stop, lots in zip(stops, cut, strict=True):
            yield from (self._lot(stop, items) for items in lots)

    def _lot(self, stop: Stop, items: list[str]) -> Lot:
        satellite, demands, sizes = self._day.satellites[stop.place], [], []
        for item in items:
            part = self._parts.get(item)
            demands.append(self._day.demands[part.demand if part else item])
            sizes.append(part_size(demands[-1], (part or demands[-1]).pieces))
        loadings = [self._loading_of[item] for item in items]
        arrive_by = min(at.window.end for at in loadings) - satellite.sorting_s
        leave_from = max(
            at.window.start - (satellite.storage_s or -at.kind.load_s) for at in loadings
        )
        size = total_size(sizes)
        return Lot(items, demands, size, [satellite], arrive_by + 1, leave_from - 1, stop.arrive)

"""Choosing the cheapest known trips and truck days that serve each demand once.

All at once, the model is too hard for the seconds at hand. So the trucks are chosen first, by
branching on the linear program, and then CP-SAT chooses among the trips that promise most.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from daybefore._ortools.cp_sat import Effort
from daybefore._ortools.recombination.model import PathModel
from daybefore._ortools.recombination.pool import Pool
from daybefore._search.encoding.trip_pool import KnownTrip
from daybefore._solving.job import Job

_TRIPS_WHILE_BRANCHING = 4000
_MOST_BRANCHES = 150
_MOST_FLEETS = 3
_LONGEST_SOLVE_S = 4  # A request to stop waits for it.
_ITERATIONS_PER_UNIT_OF_WORK = 150_000
_GAIN = 1e-6

_Fleet = tuple[list[int], list[tuple[float, KnownTrip]]]
"""How many trucks drive each known day, and the trips by promise with those."""


@dataclass(frozen=True)
class Choice:
    """The chosen trips, how many trucks drive each known day, and the model's cost."""

    trips: list[KnownTrip]
    copies: list[int]
    cost: float


def select(pool: Pool, job: Job, sizes: Sequence[int]) -> Choice | None:
    """The best choice that the job's limits allow, if that is cheaper than the best plan."""
    relaxed = PathModel(pool, pool.trips)
    if not relaxed.solve(_effort(job)):
        return None
    to_beat, best = pool.best_cost - _GAIN, None
    fleets: list[_Fleet] = [([], relaxed.by_promise())]
    if pool.trucks:
        trips = [trip for bound, trip in fleets[0][1] if bound < to_beat]
        relaxed = PathModel(pool, trips[:_TRIPS_WHILE_BRANCHING])
        fleets = list(itertools.islice(_fleets(pool, relaxed, job), _MOST_FLEETS))
    tried = set()
    for most, (number, (fleet, promising)) in itertools.product(sizes, enumerate(fleets)):
        trips = [trip for bound, trip in promising[:most] if bound < to_beat]
        if not trips or (number, len(trips)) in tried or job.remaining_s() <= 0:
            continue
        tried.add((number, len(trips)))
        model = PathModel(pool, list(dict.fromkeys([*trips, *pool.best_trips])), fleet)
        if model.solve(_effort(job)) and model.cost() < to_beat:
            best, to_beat = Choice(model.chosen(), fleet, model.cost()), model.cost() - _GAIN
    return best


def _effort(job: Job) -> Effort:
    if job.iteration_limit is None:
        return Effort(seconds=min(_LONGEST_SOLVE_S, job.remaining_s()))
    work = job.iteration_limit / _ITERATIONS_PER_UNIT_OF_WORK
    return Effort(job.remaining_s(), min(max(work, 0.02), _LONGEST_SOLVE_S))


def _fleets(pool: Pool, relaxed: PathModel, job: Job) -> Iterator[_Fleet]:
    """Whole numbers of trucks, roughly the best bound first."""
    order, last_cost = itertools.count(), -math.inf
    branches = [(0.0, next(order), [(0, len(pool.demands))] * len(pool.trucks))]
    while branches and next(order) < 3 * _MOST_BRANCHES:
        bound, _, bounds = heapq.heappop(branches)
        relaxed.bound_copies(bounds)
        if not relaxed.solve(_effort(job), again=True) or relaxed.cost() > pool.best_cost - _GAIN:
            continue
        cost, copies = relaxed.cost(), relaxed.copies()
        fraction, day = max(
            ((abs(n - round(n)), day) for day, n in enumerate(copies)), default=(0, 0)
        )
        if fraction > 1e-5:
            fewest, most = bounds[day]
            for part in ((fewest, math.floor(copies[day])), (math.ceil(copies[day]), most)):
                heapq.heappush(
                    branches, (cost, next(order), [*bounds[:day], part, *bounds[day + 1 :]])
                )
        elif cost > bound + _GAIN:
            heapq.heappush(branches, (cost, next(order), bounds))  # Others may be cheaper.
        elif cost > last_cost + _GAIN:  # Fleets of equal cost are mostly mirror images.
            last_cost = cost
            yield [round(n) for n in copies], relaxed.by_promise()

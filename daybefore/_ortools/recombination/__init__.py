"""Recombining the trips that a search has seen: the path model of §3.1, over a pool."""

from collections.abc import Sequence

from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Problem
from daybefore._ortools.recombination.assembly import assemble
from daybefore._ortools.recombination.pool import Pool
from daybefore._ortools.recombination.selection import select
from daybefore._search.encoding.trip_pool import KnownTrip
from daybefore._solving.job import Job


def recombine(
    problem: Problem,
    best: Plan,
    trips: Sequence[KnownTrip],
    trucks: Sequence[Vehicle],
    job: Job,
    sizes: Sequence[int],
) -> Plan | None:
    """A draft of a plan that serves what `best` does for less, from known trips and truck days.

    The model leaves bays aside and only approximates how trips fit into days, so the draft
    must go through the search's repair. `sizes` are how many trips CP-SAT gets, in one try
    after another.
    """
    pool = Pool(problem, best, trips, [*best.trucks, *trucks])
    choice = select(pool, job, sizes)
    return None if choice is None else assemble(pool, choice, job.seed)

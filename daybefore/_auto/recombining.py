"""Searching in rounds, and recombining the trips seen so far between them."""

from dataclasses import replace

from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Problem
from daybefore._plans.pricing import tie_per_km
from daybefore._search.encoding.trip_pool import collected_trips
from daybefore._search.search import Search
from daybefore._solving.job import Job

_MOST_DEMANDS, _MOST_DEMANDS_ONE_TIER = 250, 700
_MOST_TRIPS = 14_000
_TRIPS_PER_SECOND = 3_000
# Each round's shares of what is left of the budget: for searching, then for recombining.
_ROUNDS = ((0.27, 0.27), (0.45, 0.7))
_TRIPS_FOR_CP_SAT = (500, 1500, 4000)
_ITERATIONS_PER_DEMAND_BETWEEN_LOOKS = 40


def suits_recombination(problem: Problem) -> bool:
    """Whether a trip's cost is its own, and one truck's day can feed many different trips."""
    return (
        len(problem.demands) <= (_MOST_DEMANDS if problem.satellites else _MOST_DEMANDS_ONE_TIER)
        and not tie_per_km(problem)
        and all(satellite.storage_s > 0 for satellite in problem.satellites)
        and all(
            kind.max_trips == 1 or kind.cost.fixed == kind.cost.per_hour == 0
            for kind in problem.freighter_types
        )
    )


def search_and_recombine(search: Search, job: Job) -> None:
    """The search goes on from each plan that the model puts together."""
    trucks = _TruckDays(search)
    for searching, recombining in _ROUNDS:
        search.improve(search.budget_left().share(searching), trucks.look)
        step = replace(job.share(recombining), iteration_limit=job.iteration_limit)
        go_on_from(search, _recombined(search, trucks.seen, step))


def go_on_from(search: Search, draft: Plan | None) -> None:
    """Mend what the model has put together, if anything, and keep it if it is better."""
    if draft:
        search.start_from(draft)
        search.mend(search.budget_left())
        search.engine.adopt(search.engine.best)


def _recombined(search: Search, trucks: list[Vehicle], job: Job) -> Plan | None:
    most = _MOST_TRIPS if job.iteration_limit is not None else _TRIPS_PER_SECOND * job.remaining_s()
    if job.remaining_s() < 0.1:
        return None
    from daybefore._ortools.recombination import recombine

    trips = collected_trips(search.engine, int(min(most, _MOST_TRIPS)))
    if not trips:
        return None
    return recombine(search.day.problem, search.plan(), trips, trucks, job, _TRIPS_FOR_CP_SAT)


class _TruckDays:
    """The trucks of the plans that the search passes through."""

    def __init__(self, search: Search) -> None:
        self._search, self._next_look = search, 0
        self.seen: list[Vehicle] = []

    def look(self) -> None:
        """Note the current plan's trucks, unless that was done a moment ago."""
        problem, iterations = self._search.day.problem, self._search.engine.iterations()
        if problem.truck_types and iterations >= self._next_look:
            self.seen += self._search.current_plan().trucks
            pause = _ITERATIONS_PER_DEMAND_BETWEEN_LOOKS * max(len(problem.demands), 100)
            self._next_look = iterations + pause

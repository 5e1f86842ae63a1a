"""Recombining on a day with no trucks, where the model takes a second or less.

It can then follow each of several short rounds. Hot rounds come first, and find plans that are
unlike each other. Warm ones heat the best plan only so far that its new trips still fit with the
old ones, so that the model can keep what was good in both.
"""

from itertools import chain, zip_longest

from daybefore._auto.budget import expected_s
from daybefore._auto.recombining import go_on_from
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._search.encoding.trip_pool import KnownTrip, collected_trips, forget_trips
from daybefore._search.search import Search
from daybefore._solving.job import Job

# Each round's length, and its share of the usual heat.
_HOT_ROUND, _WARM_ROUND = (2, 1.2), (1, 0.55)
_PAIR_S, _MOST_PAIRS = 0.035, 3  # For each demand, the least time for one round of each kind.
_RECOMBINING_SHARE = 0.18  # Of a warm round. A hot one keeps back as much time.
_TRIPS, _TRIPS_FOR_CP_SAT = 5000, (1500,)


def search_in_short_rounds(search: Search, job: Job) -> None:
    """The search goes on from each plan that the model puts together."""
    from daybefore._ortools.recombination import recombine

    engine, problem = search.engine, search.day.problem
    pairs = max(1, int(min(_MOST_PAIRS, expected_s(job) / (_PAIR_S * len(problem.demands)))))
    rounds = [_HOT_ROUND] * pairs + [_WARM_ROUND] * (pairs + 1)
    trips: list[KnownTrip] = []
    for number, (length, heat) in enumerate(rounds):
        whole = search.budget_left().share(length / sum(left for left, _ in rounds[number:]))
        search.improve(whole.share(1 - _RECOMBINING_SHARE / length), heat=heat)
        plan = search.plan()
        trips = _merged(problem, plan, collected_trips(engine, _TRIPS), trips)
        forget_trips(engine)
        if trips and whole.remaining_s() > 0:
            go_on_from(search, recombine(problem, plan, trips, [], whole, _TRIPS_FOR_CP_SAT))
        engine.adopt(engine.best)


def _merged(
    problem: Problem, best: Plan, new: list[KnownTrip], old: list[KnownTrip]
) -> list[KnownTrip]:
    """The best plan's trips, and then new and old ones in turn. Of two alike, the cheaper stays."""
    numbers = {demand.id: number for number, demand in enumerate(problem.demands)}
    stops = (stop for freighter in best.freighters for stop in freighter.stops)
    loads = {frozenset(numbers[name] for name in stop.load) for stop in stops}
    cheapest: dict[object, KnownTrip] = {}
    for trip in filter(None, chain(*zip_longest(new, old))):
        key = (trip.type, trip.site, frozenset(trip.demands))
        if key not in cheapest or trip.cost < cheapest[key].cost:
            cheapest[key] = trip
    return sorted(cheapest.values(), key=lambda trip: frozenset(trip.demands) not in loads)[:_TRIPS]

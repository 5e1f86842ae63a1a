"""The replay against a plain one, which reads plans with the checker and gets the same factors."""

import numpy as np
import pytest

from daybefore import read_problem, simulate, solve
from daybefore._checker.day import visits_of
from daybefore._checker.integrity import look_up
from daybefore._checker.travel import drive
from daybefore._replay.driving import Replayer
from daybefore._replay.facts import Moment
from tests.days import random_day
from tests.random_crews import with_crew


def plain_replay(problem, plan, factors):
    """Each stop's start and departure, by going over all vehicles until no time moves."""
    day, _ = look_up(problem, plan)
    visits = list(visits_of(day.vehicles))
    factor = dict(zip(visits, factors.reshape(-1, 4).astype(float), strict=True))
    start, done, depart = (dict.fromkeys(visits, 0.0) for _ in range(3))

    def met(visit, mine, theirs):
        names = set(getattr(visit.stop, mine)) if visit.stop.kind == "satellite" else set()
        there = (other for other in visits if other.place is visit.place and other is not visit)
        return [other for other in there if names & set(getattr(other.stop, theirs))]

    def begins(vehicle, visit, ready):
        place, stop = visit.place, visit.stop
        if stop.kind == "customer":
            windows = place.windows or [problem.horizon]
            holding = (one for one in windows if one.start - 0.001 <= stop.start <= one.end + 0.001)
            return max(ready, next(holding, windows[0]).start)
        waits = [] if stop.kind == "depot" else [stop.start]
        if vehicle in day.freighters and stop.kind == "satellite":
            waits += [start[truck] + place.sorting_s for truck in met(visit, "load", "unload")]
            waits += [start[truck] for truck in met(visit, "unload", "load") if not place.storage_s]
        return max([ready, *waits])

    def leaves(vehicle, visit, ready):
        if vehicle in day.freighters or visit.stop.kind != "satellite":
            return ready
        others = met(visit, "load", "unload")
        others += [] if visit.place.storage_s else met(visit, "unload", "load")
        return max([ready, *(done[other] for other in others)])

    before = None
    while before != depart:
        before = dict(depart)
        for vehicle in day.vehicles:
            profile, last, rests = (
                problem.profiles[vehicle.type.profile],
                None,
                list(vehicle.breaks),
            )

            def resting_s(until, rests=rests):
                taken = [rest for rest in rests if rest.end <= until + 0.001]
                del rests[: len(taken)]
                return sum(rest.end - rest.start for rest in taken)

            for visit in vehicle.visits:
                driving, parking, working, _ = factor[visit]
                start[visit] = visit.stop.start
                if last is not None:
                    way = drive(profile, last.place.location, visit.place.location, depart[last])
                    arrive = depart[last] + (way.arrival - depart[last]) * driving
                    ready = arrive + visit.parking_s * parking + resting_s(visit.stop.start)
                    start[visit] = begins(vehicle, visit, ready)
                done[visit] = start[visit] + visit.work_s * working
                depart[visit] = leaves(vehicle, visit, done[visit] + resting_s(visit.stop.depart))
                last = visit
    return list(start.values()), list(depart.values())


@pytest.mark.parametrize("seed", range(30))
def test_a_random_day_is_replayed_as_the_rules_say(seed):
    problem = read_problem(with_crew(random_day(seed), seed))
    plan = solve(problem, method="search", iteration_limit=30)
    replayer = Replayer(problem, plan)
    replay, factors = replayer.run(2, seed), replayer._factors(2, np.random.default_rng(seed))
    for column in range(2):
        start, depart = plain_replay(problem, plan, factors[:, column])
        assert replay.of(Moment.START)[:, column] == pytest.approx(start, abs=0.01)
        assert replay.of(Moment.DEPART)[:, column] == pytest.approx(depart, abs=0.01)
    assert simulate(problem, plan, days=2, seed=seed).on_time == pytest.approx(replay.on_time)

"""A random day, planned, on which random things go wrong at a random time."""

import random
from dataclasses import dataclass

from daybefore import Plan, Problem, check, read_problem, solve, solve_from_now
from tests.from_now.rules import SAME_S, assert_from_now, vehicles
from tests.random_crews import with_crew
from tests.random_days import random_day


@dataclass
class Mishap:
    before: Problem
    start: Plan
    problem: Problem
    now: float
    out: list[str]
    held: dict[str, float]

    def planned_again(self):
        """The new plan and its problem, once every rule has been asserted on them."""
        events = {"now": self.now, "out": self.out, "held": self.held}
        result = solve_from_now(
            self.problem, self.start, start_problem=self.before, iteration_limit=600, **events
        )
        assert_from_now(self.problem, self.start, result, **events)
        return result

    def followed_by_another(self, seed):
        """The next mishap of the day, on the plan that came of this one."""
        dice, (plan, eased) = random.Random(f"next {seed}"), self.planned_again()
        now, names = self.now + dice.choice([0, 300, 1800, 5400]), list(vehicles(plan))
        out = {*self.out, *dice.sample(names, min(len(names), dice.choice([0, 1])))}
        held = {name: until for name, until in self.held.items() if until > now}
        held |= dict.fromkeys(dice.sample(names, min(len(names), 1)), now + 1200)
        return Mishap(eased, plan, self.problem, now, sorted(out), held)

    def planned_again_with_marks(self, seed):
        """Some vehicles have marked one stop, up to half an hour before or after its time."""
        dice, marks = random.Random(seed), {}
        for name, vehicle in vehicles(self.start).items():
            position, stop = dice.choice(list(enumerate(vehicle.stops)))
            at = stop.depart + dice.uniform(-1800, 1800)
            if (stop.load or stop.unload) and 0 <= at <= self.now:
                marks[name] = {position: at}
        events = {"now": self.now, "out": self.out, "held": self.held, "marks": marks}
        plan, eased = solve_from_now(
            self.problem, self.start, start_problem=self.before, iteration_limit=600, **events
        )
        assert check(eased, plan).valid
        for name, vehicle in vehicles(plan).items():
            old = vehicles(self.start)[name].stops if name in vehicles(self.start) else []
            planned = [(stop.place, stop.start, stop.load) for stop in old]
            marked = max(marks.get(name, [-1]))
            for position, stop in enumerate(vehicle.stops):
                if position <= marked or stop.start < self.now - SAME_S:
                    assert (stop.place, stop.start, stop.load) == planned[position], name
        return plan, eased


def random_mishap(seed):
    dice = random.Random(seed)
    whole = random_day(seed, demands=dice.choice([8, 14, 24]))
    whole = read_problem(with_crew(whole, seed)) if seed % 2 else whole
    usual = [demand for demand in whole.demands if dice.random() > 0.1]
    before = whole.model_copy(update={"demands": usual})
    start = solve(before, method="search", iteration_limit=300, seed=seed)
    names = list(vehicles(start))
    times = [stop.start for each in vehicles(start).values() for stop in each.stops]
    now = max(0, round(dice.choice(times or [0]) + dice.uniform(-600, 600), 1))

    day = whole.model_dump(exclude_none=True)
    day["demands"] = [demand for demand in day["demands"] if dice.random() > 0.1]
    if day["satellites"] and dice.random() < 0.3:
        closing = {"from": 0, "to": now}
        dice.choice(day["satellites"])["open"] = dice.choice([[], [closing]])
    out = dice.sample(names, min(len(names), dice.choice([0, 0, 1, 1, 2])))
    late = dice.sample(names, min(len(names), dice.choice([0, 1, 1, 2])))
    held = {name: now + dice.choice([120, 900, 2700, 9000]) for name in late}
    return Mishap(before, start, read_problem(day), now, out, held)

"""Days that are planned with one set of values, and replayed with another."""

import random
from datetime import date, timedelta

from app.network.local_time import DayClock
from app.outcomes.marks import Mark
from daybefore import Problem, read_problem, solve
from daybefore._replay import replayer
from daybefore._replay.events import Moment
from tests.days import demand, place, small_day, window

FIRST_DAY = date(2027, 3, 1)
DELAYS = {"drive": 0.3, "work": 0.35, "pace": 0.12}
BIKE_KMH, TRUCK_KMH, SERVICE, LOADING = 14, 30, 1.4, 1.25


def planned_day(orders=120, service=True):
    """Bikes at 18 km/h and trucks at 36, in a town 6 km across where every third has a window."""
    dice, demands = random.Random(1), []
    for number in range(orders):
        x, y = (round(dice.uniform(-3000, 3000)) for _ in range(2))
        opens = dice.randrange(7 * 3600, 11 * 3600, 1800)
        windows = {"windows": [window(opens, opens + 5400)]} if number % 3 == 0 else {}
        service_s = dice.choice([60, 120, 240]) if service else 0
        demands.append(demand(f"d{number}", x, y, service_s=service_s, **windows))
    satellites = [place(name, x, 0, storage_s=7200) for name, x in (("w", -1500), ("e", 1500))]
    day = small_day(demands=demands, satellites=satellites, horizon=window(6 * 3600, 14 * 3600))
    day["freighter_types"][0] |= {"parking_s": 30, "load_s": 240, "max_trips": 2}
    day["freighter_types"][0]["cost"] |= {"per_hour": 20}
    problem = read_problem(day | {"date": str(FIRST_DAY), "timezone": "Europe/Rome"})
    return problem, solve(problem, method="search", iteration_limit=200)


def street_of(problem, parking_s=30):
    """The same day as it really is."""
    true = problem.model_dump(exclude_none=True) | {"delays": DELAYS}
    true["profiles"] = {"road": {"speed_kmh": TRUCK_KMH}, "lane": {"speed_kmh": BIKE_KMH}}
    for each in true["demands"]:
        each["service_s"] *= SERVICE
    true["freighter_types"][0] |= {"load_s": 240 * LOADING, "parking_s": parking_s}
    return Problem.model_validate(true)


def replayed_marks(street, plan, days, seed=0):
    """For each day: its clock, and the marks of riders who mark every stop as they finish it."""
    driver = replayer(street, plan)
    for number, times in enumerate(driver.run(days, seed).of(Moment.DONE).T):
        clock, marks = DayClock(FIRST_DAY + timedelta(days=number), "Europe/Rome"), {}
        for visit, at_s in zip(driver.visits, map(round, times), strict=True):
            if visit.stop.load or visit.stop.unload:
                mark = Mark("done", clock.moment(at_s), at_s)
                marks.setdefault(visit.vehicle.id, {})[visit.position] = mark
        yield clock, marks

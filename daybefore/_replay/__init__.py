"""Replays a plan under delays, by the model in docs/dispatching/delays.md.

What needs NumPy is imported on first use, since it would slow the start of every command.
"""

from typing import TYPE_CHECKING

from daybefore._checker import check
from daybefore._format.errors import InputError
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._format.reading import PlanSource, ProblemSource, read_plan, read_problem
from daybefore._replay.simulation import Simulation

if TYPE_CHECKING:
    from daybefore._replay.driving import Replayer

MOST_DAYS = 1_000_000


def simulate(
    problem: ProblemSource, plan: PlanSource, *, days: int = 1000, seed: int = 0
) -> Simulation:
    """Drive a valid plan on many days with random delays, and say how it fares.

    One seed always gives the same figures. Raises InputError where the plan is not valid.
    """
    if isinstance(days, bool) or not isinstance(days, int) or not 1 <= days <= MOST_DAYS:
        raise InputError([f"The number of days must be a whole number from 1 to {MOST_DAYS:,}."])
    problem, plan = read_problem(problem), read_plan(plan)
    if findings := check(problem, plan).findings:
        raise InputError(["Only a valid plan can be replayed.", *map(str, findings)])
    return simulate_valid(problem, plan, days, seed)


def simulate_valid(problem: Problem, plan: Plan, days: int, seed: int = 0) -> Simulation:
    """`simulate`, for a plan that the checker has passed already."""
    return simulation_of(replayer(problem, plan), days, seed)


def simulation_of(driver: "Replayer", days: int, seed: int = 0) -> Simulation:
    """`simulate`, for a caller that also needs the plan as the replayer has read it."""
    from daybefore._replay.summary import summarise

    return summarise(driver, days, seed)


def replayer(problem: Problem, plan: Plan) -> "Replayer":
    """Make a valid plan ready for replays that give every time of every day."""
    from daybefore._replay.driving import Replayer

    return Replayer(problem, plan)


def affordable_days(plan: Plan) -> int:
    """1,000 days, or fewer where the plan is so large that they would take over a second or two."""
    stops = sum(len(vehicle.stops) for vehicle in plan.trucks + plan.freighters)
    return min(1000, max(50, 2_000_000 // max(1, stops)))

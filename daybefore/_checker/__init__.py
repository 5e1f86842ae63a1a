"""Judges a plan by the nine rules. It shares no code with any solver."""

from daybefore._checker.breaks import check_breaks
from daybefore._checker.cost import check_stated_cost, total_cost
from daybefore._checker.coverage import check_coverage
from daybefore._checker.driving import check_driving
from daybefore._checker.handover import check_handovers
from daybefore._checker.integrity import look_up
from daybefore._checker.limits import check_limits
from daybefore._checker.satellites import check_satellites
from daybefore._checker.trips import check_freighters, check_trucks
from daybefore._checker.verdict import Verdict
from daybefore._format.reading import PlanSource, ProblemSource, read_plan, read_problem


def check(problem: ProblemSource, plan: PlanSource) -> Verdict:
    """Find every rule that a plan breaks, and compute its cost.

    Raises InputError where the problem or the plan cannot be read.
    """
    day, unknown_ids = look_up(read_problem(problem), read_plan(plan))
    cost = total_cost(day)
    findings = [
        # First, because an id that does not exist is the cause of whatever follows from it.
        *unknown_ids,
        *check_coverage(day),
        *check_driving(day),
        *check_trucks(day),
        *check_freighters(day),
        *check_handovers(day),
        *check_satellites(day),
        *check_limits(day),
        *check_breaks(day),
        *check_stated_cost(day, cost),
    ]
    return Verdict(findings, cost)

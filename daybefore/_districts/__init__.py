"""Planning a large day district by district, on one thread or on many machines.

See docs/large-days.md. Importing this package does not load NumPy; cutting a day does.
"""

from daybefore._districts.sizing import district_count, region_count
from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._search import nothing_served
from daybefore._solving.job import Job, Planner


def run(problem: Problem, job: Job, planner: Planner) -> Plan:
    """Plan a day with a method: in districts where that pays, and otherwise whole."""
    is_afresh = job.start is None and job.pins == Pins() and not job.underway
    is_small = region_count(problem, job) == district_count(problem, job) == 1
    if is_small or not is_afresh or nothing_served(problem):
        return planner(problem, job)
    from daybefore._districts.planning import plan_in_districts

    return plan_in_districts(problem, job, planner)

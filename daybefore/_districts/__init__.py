"""Planning a day district by district, on one thread or on many machines.

See docs/large-days.md. Importing this package does not load NumPy; cutting a day does.
"""

from daybefore._districts.sizing import district_count
from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._search import nothing_served
from daybefore._solving.job import Job, Planner

_FINISHING_S_PER_DEMAND = 0.00012  # To write a plan out, and to check it.


def run(problem: Problem, job: Job, planner: Planner) -> Plan:
    """Plan a day with a method: in districts or by rivals where that pays, and otherwise whole."""
    is_afresh = job.start is None and job.pins == Pins() and not job.underway
    is_shared = job.threads > 1 or job.helpers or district_count(problem, job) > 1
    if is_afresh and is_shared and not nothing_served(problem):
        from daybefore._districts.planning import plan_in_districts

        if plan := plan_in_districts(problem, job, planner):
            return plan
    return planner(problem, job.earlier_by(_FINISHING_S_PER_DEMAND * len(problem.demands)))

"""A plan's share on time, as the replay measures it, and why it falls short."""

import numpy as np

from daybefore._format.plan import Plan, Street
from daybefore._format.problem import Problem
from daybefore._replay.__init__ import affordable_days
from daybefore._replay.driving import Replayer

_STOPS_NAMED = 10
_DAYS_TO_BLAME = 200


def with_share_on_time(problem: Problem, plan: Plan) -> Plan:
    """A valid plan, with `street` as `simulate` gives it, if the problem asks for that."""
    if problem.on_time is None and problem.delays is None:
        return plan if plan.street is None else plan.model_copy(update={"street": None})
    share = Replayer(problem, plan).on_time(affordable_days(plan), seed=0)
    return plan.model_copy(update={"street": Street(on_time=share)})


def shortfall_notes(problem: Problem, plan: Plan) -> list[str]:
    """Where a plan does not reach `on_time`, a sentence that names the stops most at fault."""
    if plan.street is None or plan.street.on_time >= (problem.on_time or 0):
        return []
    replayer, late_days = Replayer(problem, plan), 0
    for replay in replayer.batches(_DAYS_TO_BLAME):
        late_days += (replay.lateness > 0).sum(axis=1)
    chances = np.asarray(late_days) / _DAYS_TO_BLAME
    at_fault = np.argsort(-chances, kind="stable")[
        : (chances > 1 - (problem.on_time or 0)).sum() or 1
    ]
    named = [
        f"{replayer.visits[replayer.customers[n]].stop.place} ({chances[n]:.0%})"
        for n in at_fault[:_STOPS_NAMED]
    ]
    more = f", and {len(at_fault) - len(named)} more" if len(at_fault) > len(named) else ""
    return [
        f"The plan is {plan.street.on_time:.1%} on time, short of the {problem.on_time:.1%} that "
        f"`on_time` asks for. These stops are late on the most days: {', '.join(named)}{more}."
    ]

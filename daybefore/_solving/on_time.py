"""A plan's share on time, as the replay measures it, and why it falls short.

The replay is imported on first use, so that `import daybefore` does not load NumPy.
"""

from daybefore._format.plan import Plan, Street
from daybefore._format.problem import Problem
from daybefore._replay import affordable_days

_STOPS_NAMED = 10
_DAYS_TO_BLAME = 200


def with_share_on_time(problem: Problem, plan: Plan) -> Plan:
    """A valid plan, with `street` as `simulate` gives it, if the problem asks for that."""
    if problem.on_time is None and problem.delays is None:
        return plan if plan.street is None else plan.model_copy(update={"street": None})
    from daybefore._replay.driving import Replayer

    share = Replayer(problem, plan).on_time(affordable_days(plan), seed=0)
    return plan.model_copy(update={"street": Street(on_time=share)})


def shortfall_notes(problem: Problem, plan: Plan) -> list[str]:
    """Where a plan does not reach `on_time`, a sentence that names the stops most at fault."""
    if plan.street is None or plan.street.on_time >= (problem.on_time or 0):
        return []
    from daybefore._replay.driving import Replayer

    replayer, allowed = Replayer(problem, plan), 1 - (problem.on_time or 0)
    late_days = [(days.lateness > 0).sum(axis=1) for days in replayer.batches(_DAYS_TO_BLAME)]
    chances = [sum(counts) / _DAYS_TO_BLAME for counts in zip(*late_days, strict=True)]
    places = [replayer.visits[row].stop.place for row in replayer.customers]
    ranked = sorted(zip(chances, places, strict=True), key=lambda stop: -stop[0])
    at_fault = [stop for stop in ranked if stop[0] > allowed] or ranked[:1]
    named = [f"{place} ({chance:.0%})" for chance, place in at_fault[:_STOPS_NAMED]]
    more = f", and {len(at_fault) - len(named)} more" if len(at_fault) > len(named) else ""
    return [
        f"The plan is {plan.street.on_time:.1%} on time, short of the {problem.on_time:.1%} that "
        f"`on_time` asks for. These stops are late on the most days: {', '.join(named)}{more}."
    ]

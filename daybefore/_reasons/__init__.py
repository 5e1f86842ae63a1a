"""Why a demand is unserved: a proof that no plan can serve it, or else that it did not fit."""

import math
from collections.abc import Sequence

from daybefore._format.plan import Unserved
from daybefore._format.problem import Problem
from daybefore._plans.hours import periods

DID_NOT_FIT = "did_not_fit"
_OUT_OF_TIME = "The time limit ended before its part of the city was planned."


def out_of_time(demand_ids: Sequence[str]) -> list[Unserved]:
    """The entries of demands that a solve did not come to."""
    words = {"reason": DID_NOT_FIT, "detail": _OUT_OF_TIME, "remedy": "Raise the time limit."}
    return [Unserved(demand=name, **words) for name in demand_ids]


def with_reasons(problem: Problem, entries: Sequence[Unserved]) -> list[Unserved]:
    """The entries, explained afresh. For those that a solve did not come to, there is no time."""
    untried = [entry for entry in entries if entry.detail == _OUT_OF_TIME]
    return explain(problem, [e.demand for e in entries if e.detail != _OUT_OF_TIME]) + untried


def explain(problem: Problem, demand_ids: Sequence[str]) -> list[Unserved]:
    """Give each demand that a plan leaves out its reason, and say what would help."""
    if not demand_ids:
        return []
    # The proofs need NumPy, which would slow the start of every command.
    from daybefore._reasons.proofs import Prover

    prover, remedy = Prover(problem), _more_room(problem)
    demands = {demand.id: demand for demand in problem.demands}
    entries = []
    for name in demand_ids:
        if (reason := prover.impossibility(demands[name])) is None:
            detail = "It did not fit in this plan, though nothing was found that rules it out."
            entries.append(Unserved(demand=name, reason=DID_NOT_FIT, detail=detail, remedy=remedy))
        else:
            detail = f"It cannot be served at all, because {reason.why}."
            entries.append(
                Unserved(demand=name, reason=reason.code, detail=detail, remedy=reason.remedy)
            )
    return entries


def _more_room(problem: Problem) -> str:
    """What might make room, of the things that this day limits."""
    fleets = [*problem.truck_types, *problem.freighter_types]
    calendar = [period for one in problem.satellites for period in periods(one, problem.horizon)]
    limited = {
        "more vehicles": any(fleet.count is not None for fleet in fleets)
        or any(depot.capacity is not None or depot.fleet is not None for depot in problem.depots),
        "more bays": any(min(period.bays.values()) < math.inf for period in calendar),
        "a larger roster or longer shifts": bool(problem.roster),
        "shorter breaks": any(fleet.breaks for fleet in fleets),
        "a lower `min_load`": any(truck.min_load for truck in problem.truck_types),
    }
    options = [option for option, applies in limited.items() if applies]
    options += ["wider windows", "a higher priority"]
    return f"Try {', '.join(options)}, or a longer time limit."

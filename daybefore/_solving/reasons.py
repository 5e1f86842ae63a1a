"""Why a demand is unserved."""

from collections.abc import Iterable

from daybefore._format.plan import Unserved
from daybefore._format.problem import Problem

DID_NOT_FIT = "did_not_fit"


def explain(problem: Problem, demand_ids: Iterable[str]) -> list[Unserved]:
    """Give each demand that a plan leaves out its reason."""
    detail = "It did not fit in this plan."
    return [Unserved(demand=name, reason=DID_NOT_FIT, detail=detail) for name in demand_ids]

"""A plan in a few lines."""

from collections.abc import Iterator

from daybefore import Plan, Problem
from daybefore._for_service.planning import TierFigures, figures

UNSERVED_SHOWN = 5


def plan_summary(problem: Problem, plan: Plan) -> str:
    """Served, vehicles, km and cost; then what is unserved, and the solver's own remarks."""
    totals = figures(problem, plan)
    tiers = [_tier(totals.trucks, "truck")] if problem.truck_types else []
    tiers.append(_tier(totals.freighters, "freighter"))
    lines = [
        f"Served    {totals.served:,} of {_count(totals.demands, 'demand')}",
        f"Vehicles  {', '.join(tiers)}",
        f"Distance  {totals.km:,.1f} km",
        f"Cost      {totals.cost:,.2f}",
        *_remarks(plan),
        *(
            f"Unserved  {entry.demand} ({entry.reason}): {entry.detail}"
            for entry in plan.unserved[:UNSERVED_SHOWN]
        ),
    ]
    if totals.unserved > UNSERVED_SHOWN:
        lines.append(f"Unserved  {totals.unserved - UNSERVED_SHOWN:,} more, in the plan file")
    return "\n".join(lines)


def _tier(tier: TierFigures, noun: str) -> str:
    return f"{_count(tier.vehicles, noun)} ({_count(tier.trips, 'trip')})"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _remarks(plan: Plan) -> Iterator[str]:
    """Another tool's plan may use these extra fields for anything, so their shape is tested."""
    if plan.street is not None:
        yield f"On time   {plan.street.on_time:.1%} of customer stops, under delays"
    match getattr(plan, "solver", None):
        case {"bound": float(bound), "gap": float(gap), "proven": bool(proven)}:
            proof = "proven optimal" if proven else "not proven optimal"
            yield f"Bound     {bound:,.2f} (gap {gap:.2%}, {proof})"
    match getattr(plan, "notes", None):
        case list(notes):
            yield from (f"Note      {note}" for note in notes)

"""What differs between two plans, demand by demand."""

from collections import Counter
from datetime import date, datetime
from typing import Literal

from pydantic import Field
from sqlalchemy.orm import Session

from app.core.bodies import View
from app.core.errors import Conflict
from app.core.paging import Page, Paging
from app.network.local_time import DayClock
from app.runs.reading import get_run, load_plan, load_problem
from app.schedules.publishing import published_run_id
from daybefore import Plan, Problem
from daybefore._for_service.formats import Demand
from daybefore._for_service.planning import PlannedDay

NOTICED_S = 60
"""A smaller shift is no change: nobody is told a time to the second."""
MOVED_FAR_S = 15 * 60

Kind = Literal["added", "removed", "now_served", "now_unserved", "moved", "rerouted"]


class PlannedDelivery(View):
    """How a demand, or one part of it, reaches its customer."""

    eta: datetime
    """The start of service."""
    freighter: str
    """The freighter that serves the customer."""
    truck: str | None
    """The truck that carries it, if any does."""
    satellite: str | None
    """Where the two meet."""


class Change(View):
    """One demand that two plans treat differently."""

    id: str = Field(description="The demand's id in the frozen problem, which pins use.")
    demand: str = Field(description="Its id as submitted.")
    carrier: str | None
    """Whose demand it is."""
    customer: str | None
    """The carrier's label for the customer."""
    change: Kind = Field(description="`moved`: another time. `rerouted`: only another way.")
    shift_s: float | None = Field(description="How much later it is served; negative if sooner.")
    before: list[PlannedDelivery]
    """Its deliveries in the other run."""
    after: list[PlannedDelivery]
    """Its deliveries in this run."""


class PlanChanges(Page[Change]):
    """The demands that changed, with counts over all pages."""

    run: int
    """This run's id."""
    against: int
    """The other run's id."""
    counts: dict[Kind, int]
    """How many demands had each kind of change."""
    moved_over_15_minutes: int
    """How many are served more than 15 minutes sooner or later."""
    cost_before: float
    """The cost of the other run's plan."""
    cost_after: float
    """The cost of this run's plan."""


def list_changes(
    session: Session, run_id: int, against: int | None = None, paging: Paging | None = None
) -> PlanChanges:
    """Compare a run's plan with another's: by default its start, or else the published plan."""
    run = get_run(session, run_id)
    if run.day is None:
        raise Conflict(f"Run {run_id} belongs to a study. Only a day's runs can be compared.")
    against = against or run.start_run_id or published_run_id(session, run.day)
    if against is None:
        raise Conflict(f"Run {run_id} started from no plan, and none is published. Give `against`.")
    if get_run(session, against).day != run.day:
        raise Conflict(f"Runs {run_id} and {against} are not runs of one day.")
    old, new = load_plan(session, against), load_plan(session, run_id)
    changes = compare_plans(load_problem(session, against), old, load_problem(session, run_id), new)
    return PlanChanges(
        **dict((paging or Paging(limit=len(changes))).slice(changes)),
        run=run_id,
        against=against,
        counts=Counter(change.change for change in changes),
        moved_over_15_minutes=sum(abs(change.shift_s or 0) > MOVED_FAR_S for change in changes),
        cost_before=old.cost,
        cost_after=new.cost,
    )


def compare_plans(old_day: Problem, old: Plan, new_day: Problem, new: Plan) -> list[Change]:
    """The changes: first the demands that came or went, then the largest shifts."""
    before, after = _deliveries(old_day, old), _deliveries(new_day, new)
    demands = {demand.id: demand for demand in (*old_day.demands, *new_day.demands)}
    changes = [_change(demand, before.get(id), after.get(id)) for id, demand in demands.items()]
    return sorted(
        filter(None, changes),
        key=lambda change: (change.shift_s is not None, -abs(change.shift_s or 0), change.id),
    )


def _deliveries(problem: Problem, plan: Plan) -> dict[str, list[PlannedDelivery]]:
    """Each demand's deliveries in time order. An unserved demand has none."""
    clock = DayClock(problem.date or date(2000, 1, 1), problem.timezone or "UTC")
    found: dict[str, list[PlannedDelivery]] = {demand.id: [] for demand in problem.demands}
    for way in PlannedDay(problem, plan).journeys.values():
        eta = clock.moment(round(way.eta_s))
        found[way.demand.id].append(
            PlannedDelivery(
                eta=eta, freighter=way.freighter, truck=way.truck, satellite=way.satellite
            )
        )
    return found


def _change(
    demand: Demand, before: list[PlannedDelivery] | None, after: list[PlannedDelivery] | None
) -> Change | None:
    kind: Kind
    shift_s = None
    if before is None or after is None:
        kind = "added" if before is None else "removed"
    elif before and after:
        ends = (after[end].eta.timestamp() - before[end].eta.timestamp() for end in (0, -1))
        shift_s = max(ends, key=abs)
        kind = "moved" if abs(shift_s) >= NOTICED_S else "rerouted"
        if kind == "rerouted" and _ways(before) == _ways(after):
            return None
    elif before or after:
        kind = "now_served" if after else "now_unserved"
    else:
        return None
    return Change(
        id=demand.id,
        demand=demand.reference or demand.id,
        carrier=demand.carrier,
        customer=demand.customer,
        change=kind,
        shift_s=shift_s,
        before=before or [],
        after=after or [],
    )


def _ways(deliveries: list[PlannedDelivery]) -> list[tuple[str | None, ...]]:
    return [(delivery.truck, delivery.satellite, delivery.freighter) for delivery in deliveries]

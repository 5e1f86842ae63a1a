"""A day's network and demands as one problem, which later edits do not touch."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from app.demands.days import hold_day
from app.demands.fit import Fit
from app.demands.rows import content_of, frozen_id, is_admitted, read_rows, rows_query
from app.demands.schemas import Fields
from app.demands.tables import DemandRow
from app.network.one_day import network_on
from app.network.store import load_network
from daybefore import Plan, Problem, read_problem
from daybefore._for_service.formats import FieldPath


@dataclass(frozen=True)
class FrozenDay:
    """All that a run is given."""

    problem: Problem
    streets: dict[str, dict[str, Any]]
    """The OSRM settings of each profile whose matrices the run must fetch."""
    faults: dict[str, str]
    """Why some demands no longer fit the network, by their ids in the problem."""


def freeze_day(session: Session, day: date) -> FrozenDay:
    """Make the day's problem.

    A demand that a change to the network has outdated stays in it, with no window. So the others
    are planned, and it is reported wherever unserved demands are.
    """
    hold_day(session, day)
    network = load_network(session)
    fit = Fit(network)
    demands, faults = [], {}
    for key, row in read_rows(session, rows_query(day, DemandRow.carried_to.is_(None))).items():
        if not is_admitted(row):
            continue
        demand = content_of(row) | {
            "id": frozen_id(*key),
            "carrier": row["carrier"] or None,
            "reference": row["id"],
        }
        if misfits := list(fit.misfits(demand)):
            causes = "; ".join(cause for _, cause in misfits).removesuffix("?")
            faults[frozen_id(*key)] = f"It cannot be served at all, because {causes}."
            _make_unservable(demand, [path for path, _ in misfits])
        demands.append(demand)
    streets = {
        name: profile.osrm.model_dump()
        for name, profile in network.profiles.items()
        if profile.osrm is not None
    }
    return FrozenDay(read_problem(network_on(network, day) | {"demands": demands}), streets, faults)


def name_faults(plan: Plan, faults: dict[str, str]) -> None:
    """Give outdated demands their true reason, where the solver saw only a lack of windows."""
    for unserved in plan.unserved:
        if unserved.demand in faults:
            unserved.reason = "outdated"
            unserved.detail = faults[unserved.demand]
            unserved.remedy = "Correct the demand or the network, and plan again."


def _make_unservable(demand: Fields, misfits: list[FieldPath]) -> None:
    demand["windows"] = []
    for field, *_ in misfits:
        if field == "location":
            demand["location"] = {"index": 0}
        else:
            demand.pop(str(field), None)

"""A day's network and demands as one problem, which later edits do not touch."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from app.addresses.book import with_places
from app.demands.days import hold_day
from app.demands.fit import Fit
from app.demands.rows import CONTENT, Row, content_of, frozen_id, is_admitted, read_rows, rows_query
from app.demands.schemas import PERSONAL, Fields
from app.demands.tables import DemandRow
from app.network.one_day import network_on
from app.network.schemas import Network
from app.network.store import load_network
from daybefore import Plan, Problem, read_problem
from daybefore._for_service.formats import FieldPath

_ONLY_FOR_THE_RIDER = (*PERSONAL, "parcels")
_COLUMNS = [
    DemandRow.__table__.columns[name]
    for name in ("carrier", "id", "late", "decision", *CONTENT)
    if name == "address" or name not in _ONLY_FOR_THE_RIDER
]
"""What freezing reads of a demand. Its address may say where it is."""
_UNPLACED = "Its address is not placed on the map yet, so it has no location."


@dataclass(frozen=True)
class FrozenDay:
    """All that a run is given."""

    problem: Problem
    streets: dict[str, dict[str, Any]]
    """The OSRM settings of each profile whose matrices the run must fetch."""
    faults: dict[str, str]
    """Why some demands are unplaced or no longer fit the network, by their ids in the problem."""


@dataclass(frozen=True)
class DayAsItStands:
    """All that a day's problem is made of."""

    day: date
    network: Network
    rows: list[Row]
    """The demands that belong to the day."""


def freeze_day(session: Session, day: date) -> FrozenDay:
    """Make the day's problem, and keep others from changing the day until the commit."""
    hold_day(session, day)
    return freeze(read_day(session, day))


def read_day(session: Session, day: date) -> DayAsItStands:
    """Read what freezing needs. Nothing else may enter a problem, or `stale` would miss it."""
    query = rows_query(day, DemandRow.carried_to.is_(None)).with_only_columns(*_COLUMNS)
    rows = read_rows(session, query).values()
    admitted = [row for row in rows if is_admitted(row)]
    return DayAsItStands(day, load_network(session), with_places(session, admitted))


def freeze(given: DayAsItStands) -> FrozenDay:
    """Make a problem of a day."""
    demands, faults = frozen_demands(given)
    return FrozenDay(problem_with(given, demands), street_servers(given.network), faults)


def frozen_demands(given: DayAsItStands) -> tuple[list[Fields], dict[str, str]]:
    """A day's demands as a problem file has them, and the `faults` of `FrozenDay`.

    A demand that is unplaced, or that a change to the network has outdated, stays in it with no
    window. So the others are planned, and it is reported wherever unserved demands are.
    """
    network = given.network
    fit = Fit(network)
    demands = []
    faults: dict[str, str] = {}
    for row in given.rows:
        demand: Fields = content_of(row | dict.fromkeys(_ONLY_FOR_THE_RIDER)) | {
            "id": frozen_id(row["carrier"], row["id"]),
            "carrier": row["carrier"] or None,
            "reference": row["id"],
        }
        if "service_s" in demand and network.service_factor != 1:
            demand["service_s"] = round(demand["service_s"] * network.service_factor)
        if misfits := list(fit.misfits(demand)):
            causes = "; ".join(cause for _, cause in misfits).removesuffix("?")
            faults[demand["id"]] = f"It cannot be served at all, because {causes}."
            _make_unservable(demand, [path for path, _ in misfits])
        if "location" not in demand:
            faults[demand["id"]] = _UNPLACED
            _make_unservable(demand, [("location",)])
        demands.append(demand)
    return demands, faults


def problem_with(given: DayAsItStands, demands: list[Fields]) -> Problem:
    """The day's problem, with all or some of its `frozen_demands`."""
    return read_problem(network_on(given.network, given.day) | {"demands": demands})


def street_servers(network: Network) -> dict[str, dict[str, Any]]:
    """The `streets` of `FrozenDay`."""
    return {
        name: profile.osrm.model_dump()
        for name, profile in network.profiles.items()
        if profile.osrm is not None
    }


def name_faults(plan: Plan, faults: dict[str, str]) -> None:
    """Give the demands of `faults` their true reason. The solver saw only a lack of windows."""
    for unserved in plan.unserved:
        if unserved.demand not in faults:
            continue
        unserved.detail = faults[unserved.demand]
        if unserved.detail == _UNPLACED:
            unserved.reason = "unplaced"
            unserved.remedy = "Place it on the day's list of addresses, and plan again."
        else:
            unserved.reason = "outdated"
            unserved.remedy = "Correct the demand or the network, and plan again."


def _make_unservable(demand: Fields, misfits: list[FieldPath]) -> None:
    demand["windows"] = []
    for field, *_ in misfits:
        if field == "location":
            demand["location"] = {"index": 0}
        else:
            demand.pop(str(field), None)

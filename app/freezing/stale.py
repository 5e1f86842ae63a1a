"""Whether a run still fits its day: how a problem frozen now would differ from the run's."""

import hashlib
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from pydantic_core import from_json, to_json
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.demands.rows import frozen_id
from app.demands.tables import DemandRow
from app.freezing.day import DayAsItStands, frozen_demands, problem_with, read_day, street_servers
from app.freezing.differences import Fields, differences, listed
from app.network.store import network_revision
from app.runs.reading import plan_json
from app.runs.tables import Run, RunProblem
from app.streets.places import time_matrices
from daybefore import InputError, Problem
from daybefore._for_service.formats import Demand
from daybefore._for_service.planning import seldom_collecting

LARGE_DAY = 5000
"""Demands. Just reading so many again at every poll of a run would slow its search."""
LARGE_DAY_PATIENCE_S = 30
MOST_REMEMBERED = 500

_DEFAULTS = {
    name: each.default for name, each in Demand.model_fields.items() if not each.is_required()
}


@dataclass(frozen=True)
class Staleness:
    """What has happened to a day since a run froze it."""

    changes: list[str] = field(default_factory=list)
    carry_overs: list[str] = field(default_factory=list)
    """The demands that have moved to a later day, which is no cause to plan again."""

    @property
    def sentences(self) -> list[str]:
        """All of it. It is empty for a run that is up to date."""
        return self.changes + self.carry_overs


@dataclass(frozen=True)
class _Remembered:
    staleness: Staleness
    digest: bytes
    """Of all that the answer rests on."""
    had_plan: bool
    """Whether the run had succeeded. Only then do its changes say what the plan uses."""
    trusted_until: float


_remembered: dict[tuple[object, ...], _Remembered] = {}


@seldom_collecting()
def staleness(session: Session, run: Run) -> Staleness:
    """Compare a run with its day. It takes no lock and writes nothing, so reads may call it."""
    revision = network_revision(session)
    if run.day is None or revision is None:
        return Staleness()
    key, has_plan = (run.id, run.created_at, revision), run.status == "succeeded"
    known, is_active = _remembered.get(key), run.status in ("queued", "running")
    if known and known.staleness.changes and known.had_plan != has_plan:
        known = None
    if known and is_active and time.monotonic() < known.trusted_until:
        return known.staleness
    day = read_day(session, run.day)
    digest = hashlib.sha256(to_json(day.rows)).digest()
    found = known.staleness if known and known.digest == digest else _compare(session, run, day)
    is_polled = is_active and len(day.rows) >= LARGE_DAY
    if len(_remembered) >= MOST_REMEMBERED:
        _remembered.clear()
    trusted_until = time.monotonic() + LARGE_DAY_PATIENCE_S if is_polled else 0
    _remembered[key] = _Remembered(found, digest, has_plan, trusted_until)
    return found


def _compare(session: Session, run: Run, day: DayAsItStands) -> Staleness:
    stored = session.get(RunProblem, run.id, populate_existing=True)
    if stored is None:
        return Staleness()  # It failed before it had a problem.
    document = from_json(stored.frozen or stored.document)
    document["demands"], demands = _unlike(document.get("demands", []), frozen_demands(day)[0])
    try:
        problem = problem_with(day, demands)
    except InputError as error:
        return Staleness([f"The day can no longer be planned. {error.faults[0]}"])
    old, new = Problem.model_validate(document).model_dump(), problem.model_dump()
    if run.on_time is not None:
        new["on_time"] = run.on_time
    _as_streets_were_named(old, new, stored, problem, street_servers(day.network))
    moved = select(DemandRow.carrier, DemandRow.id).where(
        DemandRow.day == run.day, DemandRow.carried_to.is_not(None)
    )
    carried = {frozen_id(*key) for key in session.execute(moved)}
    carry_overs = [demand["id"] for demand in old["demands"] if demand["id"] in carried]
    old["demands"] = [demand for demand in old["demands"] if demand["id"] not in carried]
    is_same_network = old | {"demands": None} == new | {"demands": None}
    return Staleness(
        differences(old, new, () if is_same_network else set(_in_use(session, run))),
        list(listed("demand", carry_overs, "has been carried over to a later day")),
    )


def _unlike(old: list[Fields], new: list[Fields]) -> tuple[list[Fields], list[Fields]]:
    """Both lists of demands, less those that are written alike in both.

    That is nearly all of them, and making models of them would take most of the time.
    """
    before = {demand["id"]: demand for demand in old}
    alike = {
        demand["id"]
        for demand in new
        if _DEFAULTS | demand == _DEFAULTS | before.get(demand["id"], {})
    }
    old, new = ([one for one in each if one["id"] not in alike] for each in (old, new))
    return old, new


def _as_streets_were_named(
    old: Fields, new: Fields, stored: RunProblem, now: Problem, servers_now: Fields
) -> None:
    """Compare street profiles by their servers, and not by what a worker has fetched since."""
    has_matrices = stored.has_matrices and stored.frozen is None
    for problem, servers in ((old, stored.streets or {}), (new, servers_now)):
        for name, server in servers.items():
            congestion = problem["profiles"][name]["congestion"]
            speeds = problem["profiles"][name] if not has_matrices else {}
            problem["profiles"][name] = speeds | {"osrm": server, "congestion": congestion}
    if not has_matrices:
        return
    # Fetching gave every place a matrix row. Only a row of the network's own matrices is kept.
    has_own_rows = bool(time_matrices(now))
    for section in ("zones", "satellites", "depots", "demands"):
        given = {place["id"]: place["location"]["index"] for place in new[section]}
        for place in old[section]:
            if not has_own_rows or given.get(place["id"]) is None:
                place["location"]["index"] = given.get(place["id"])


def _in_use(session: Session, run: Run) -> Iterator[tuple[str, str]]:
    """The places and vehicles of a run's plan, each with its section of the problem."""
    if run.status != "succeeded":
        return
    plan = from_json(plan_json(session, run.id))
    for section, fleet in (("truck_types", "trucks"), ("freighter_types", "freighters")):
        for vehicle in plan.get(fleet, []):
            yield from ((section, vehicle["type"]), ("roster", vehicle["id"]))
            places = (stop for stop in vehicle["stops"] if stop["kind"] != "customer")
            yield from ((f"{stop['kind']}s", stop["place"]) for stop in places)

"""Excerpts of a run, so that one sheet of a large day opens without reading the whole day.

An excerpt has its own vehicle's or satellite's stops, and every other stop at which their freight
changes hands. It is no valid plan and has no distances: it serves only to make that one sheet.
"""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import func, insert, select
from sqlalchemy.orm import Session

from app.runs.excerpt_tables import ExcerptRow, SheetKind
from app.runs.reading import load_plan, load_problem
from daybefore import Plan, Problem
from daybefore._for_service.formats import Profile, Stop, Vehicle
from daybefore._for_service.planning import PlannedDay, Visit

_NO_MATRICES = Profile(speed_kmh=1)


def store_excerpts(session: Session, run_id: int, day: PlannedDay) -> None:
    """Store one for each vehicle, satellite and rider on the roster, unless the run has them."""
    if last_arrival_s(session, run_id) is not None:
        return
    cutter = _Cutter(day)
    rows = []
    for kind, name, visits in _sheets(day):
        problem, plan = cutter.cut(name, visits)
        rows.append(
            {
                "run_id": run_id,
                "kind": kind,
                "name": name,
                "ends_s": visits[-1].stop.arrive if visits else 0,
                "problem": problem.model_dump_json(exclude_none=True).encode(),
                "plan": plan.model_dump_json().encode(),
            }
        )
    if rows:
        session.connection().execute(insert(ExcerptRow), rows)


def load_excerpt(
    session: Session, run_id: int, kind: SheetKind, name: str
) -> tuple[Problem, Plan] | None:
    """One sheet's excerpt. A run has none until it is published, or if release 0.1.0 did that."""
    row = session.get(ExcerptRow, (run_id, kind, name))
    if row is None:
        return None
    return Problem.model_validate_json(row.problem), Plan.model_validate_json(row.plan)


def load_for_sheet(
    session: Session, run_id: int, kind: SheetKind, name: str
) -> tuple[Problem, Plan]:
    """One sheet's excerpt, or else the run's whole files."""
    if excerpt := load_excerpt(session, run_id, kind, name):
        return excerpt
    plan = load_plan(session, run_id)
    return load_problem(session, run_id), plan


def last_arrival_s(session: Session, run_id: int) -> float | None:
    """When the plan's last vehicle is back. None if the run has no excerpts."""
    return session.scalar(select(func.max(ExcerptRow.ends_s)).where(ExcerptRow.run_id == run_id))


def _sheets(day: PlannedDay) -> Iterator[tuple[SheetKind, str, list[Visit]]]:
    for name, route in day.routes.items():
        yield "vehicle", name, route.visits
    for entry in day.problem.roster:
        if entry.id not in day.routes:
            yield "vehicle", entry.id, []
    for name, visits in day.stays.items():
        yield "satellite", name, visits


class _Cutter:
    """Cuts excerpts from one day, each in a time that grows only with its own size."""

    def __init__(self, day: PlannedDay) -> None:
        self._day = day
        self._order = {name: row for row, name in enumerate(day.routes)}
        self._parts = {part.id: part for part in day.plan.parts}
        self._roster = {entry.id: entry for entry in day.problem.roster}

    def cut(self, name: str, own: list[Visit]) -> tuple[Problem, Plan]:
        day = self._day
        items = {item for visit in own for item in (*visit.stop.load, *visit.stop.unload)}
        visits = {*own, *(visit for item in items for visit in day.journeys[item].visits)}
        stops: dict[str, list[Stop]] = defaultdict(list)
        places: dict[str, dict[str, object]] = defaultdict(dict)
        for visit in sorted(visits, key=lambda at: (self._order[at.vehicle.id], at.position)):
            stops[visit.vehicle.id].append(_with_only(visit.stop, items))
            places[visit.stop.kind][visit.stop.place] = visit.place
        fleets: dict[str, list[Vehicle]] = {"truck": [], "freighter": []}
        for vehicle, kept in stops.items():
            route = day.routes[vehicle]
            fleets[route.tier].append(route.vehicle.model_copy(update={"stops": kept}))
        if not own:
            places["satellite"] = {one.id: one for one in day.problem.satellites if one.id == name}
        problem = {
            "profiles": dict.fromkeys(day.problem.profiles, _NO_MATRICES),
            "zones": list(places["zone"].values()),
            "satellites": list(places["satellite"].values()),
            "depots": list(places["depot"].values()),
            "demands": list(places["customer"].values()),
            "roster": [self._roster[name]] if name in self._roster else [],
        }
        plan = {
            "trucks": fleets["truck"],
            "freighters": fleets["freighter"],
            "parts": [self._parts[item] for item in sorted(items) if item in self._parts],
            "unserved": [],
        }
        return day.problem.model_copy(update=problem), day.plan.model_copy(update=plan)


def _with_only(stop: Stop, items: set[str]) -> Stop:
    if items.issuperset(stop.load) and items.issuperset(stop.unload):
        return stop
    load, unload = ([item for item in of if item in items] for of in (stop.load, stop.unload))
    return stop.model_copy(update={"load": load, "unload": unload})

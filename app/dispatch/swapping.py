"""Two vehicles change rounds. The result is a run of its own, which the checker has passed."""

import math
from datetime import date

from pydantic import ConfigDict, Field, field_validator
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core import clock
from app.core.bodies import Body
from app.core.errors import Conflict, Invalid
from app.network.examples import ROSTER_ENTRY
from app.network.one_day import network_on
from app.network.schemas import Network, ShortId
from app.network.store import load_network
from app.outcomes.marks import marks_of
from app.outcomes.published import published_day
from app.runs.reading import get_run, load_plan, load_problem
from app.runs.tables import Run, RunProblem, StoredPlan
from app.schedules.publishing import current_publication
from app.streets.shapes import read_shapes
from app.streets.tables import RoadShapes
from app.webhooks.outbox import announce_run
from daybefore import Pins, Plan, Problem, check
from daybefore._for_service.formats import Vehicle
from daybefore._for_service.formats import problem as records
from daybefore._for_service.planning import (
    PlannedDay,
    Route,
    Situation,
    affordable_days,
    figures,
    route_cost,
)


class Swap(Body):
    """Whose rounds to swap."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"vehicles": ["F1", ROSTER_ENTRY["id"]]}]}
    )

    vehicles: list[ShortId] = Field(
        min_length=2,
        max_length=2,
        description="Two ids of the plan or the roster. One of them may have no round yet.",
    )

    @field_validator("vehicles")
    @classmethod
    def _differ(cls, vehicles: list[str]) -> list[str]:
        if vehicles[0] == vehicles[1]:
            raise ValueError("choose two different vehicles")
        return vehicles


def swap_rounds(session: Session, run_id: int, swap: Swap, actor: str) -> Run:
    """Store a run in which each of two vehicles has the other's round, at the same times."""
    source = get_run(session, run_id)
    if source.day is None:
        raise Conflict(f"Run {run_id} belongs to a study. Only a day's rounds can be swapped.")
    problem, plan = load_problem(session, run_id), load_plan(session, run_id)
    one, other = swap.vehicles
    takers = {one: other, other: one}
    _refuse_once_begun(session, source, source.day, swap.vehicles)
    network = load_network(session)
    at_work = network_on(network, source.day).get("roster", [])
    _update_roster(problem, list(map(records.RosterEntry.model_validate, at_work)), takers)
    _hand_over(problem, plan, _rounds(network, problem, plan, takers), takers)
    verdict = check(problem, plan)
    if not verdict.valid:
        raise Conflict(f"{one!r} and {other!r} cannot swap rounds. {verdict.findings[0].message}")
    run = _store(session, source, problem, plan, takers, actor)
    record(session, actor, "run.swap", str(run.id), run=run_id, vehicles=swap.vehicles)
    return run


def _refuse_once_begun(session: Session, source: Run, day: date, names: list[str]) -> None:
    """What a vehicle has done cannot become another's. A run from now shares out what is left."""
    publication = current_publication(session, day)
    marks = marks_of(session, published_day(session, publication)) if publication else {}
    stood = Situation.model_validate(source.from_now or {"now": 0})
    for name in names:
        if marks.get(name) or stood.begun.get(name):
            raise Conflict(f"The round of {name!r} has begun. Plan again from now instead.")
        if name in stood.out or name in stood.held:
            raise Conflict(f"{name!r} is out or held in run {source.id}. Plan again from now.")


def _update_roster(
    problem: Problem, at_work: list[records.RosterEntry], takers: dict[str, str]
) -> None:
    """Give the two their hours as they are now, so that an absent rider's round can go on."""
    named = {entry.type for entry in problem.roster}
    entries = {entry.id: entry for entry in problem.roster if entry.id not in takers}
    entries |= {entry.id: entry for entry in at_work if entry.id in takers}
    order = {entry.id: position for position, entry in enumerate(at_work)}
    problem.roster = sorted(entries.values(), key=lambda entry: order.get(entry.id, math.inf))
    for fleet in (*problem.truck_types, *problem.freighter_types):
        if fleet.id in named - {entry.type for entry in problem.roster}:
            fleet.count = 0


def _rounds(
    network: Network, problem: Problem, plan: Plan, takers: dict[str, str]
) -> list[Vehicle]:
    """The one or two rounds that change hands. Each must have somebody at work to take it."""
    rounds = {each.id: each for each in (*plan.trucks, *plan.freighters) if each.id in takers}
    named = {entry.id for entry in network.roster}
    for name in takers.keys() - rounds.keys() - named:
        raise Invalid(f"{name!r} is neither in this plan nor on the roster.")
    if not rounds:
        raise Conflict("Neither of them has a round in this plan.")
    for name in {takers[giver] for giver in rounds} & named:
        if all(entry.id != name for entry in problem.roster):
            raise Conflict(f"{name!r} is off on {problem.date}, and cannot take a round.")
    return list(rounds.values())


def _hand_over(problem: Problem, plan: Plan, rounds: list[Vehicle], takers: dict[str, str]) -> None:
    entries = {entry.id: entry for entry in problem.roster}
    types = {vehicle.id: vehicle.type for vehicle in rounds}
    types |= {entry.id: entry.type for entry in problem.roster}
    truck_types = {fleet.id for fleet in problem.truck_types}
    if len({types[name] in truck_types for name in takers if name in types}) > 1:
        raise Conflict("A truck and a freighter cannot swap rounds.")
    for vehicle in rounds:
        vehicle.id = takers[vehicle.id]
        vehicle.type = types[vehicle.id]
    for route in PlannedDay(problem, plan).freighters:
        if route.id in takers and route.id in entries and (home := entries[route.id].home):
            _start_from(problem, route, home)
    routes = PlannedDay(problem, plan).routes.values()
    plan.cost = sum(sum(route_cost(route)) for route in routes)


def _start_from(problem: Problem, route: Route, home: str) -> None:
    """Move the two ends of a freighter's day to its rider's depot. All between them stays."""
    first, second, last_but_one, last = (route.visits[at] for at in (0, 1, -2, -1))
    if first.stop.place == home:
        return
    depot = next(depot.location for depot in problem.depots if depot.id == home)
    there, back = second.place.location, last_but_one.place.location
    if math.inf in (route.travel.metres(depot, there), route.travel.metres(back, depot)):
        raise Conflict(f"{route.id!r} has no way between the depot {home!r} and that round.")
    ends = [(first.stop, route.travel.departure(depot, there, second.stop.arrive))]
    if last.stop.place == first.stop.place:
        ends.append((last.stop, route.travel.arrival(back, depot, last_but_one.stop.depart)))
    for stop, time in ends:
        stop.place = home
        stop.arrive = stop.start = stop.depart = time


def _store(
    session: Session, source: Run, problem: Problem, plan: Plan, takers: dict[str, str], actor: str
) -> Run:
    numbers = figures(problem, plan, affordable_days(plan)).model_dump(mode="json")
    run = Run(
        day=source.day,
        status="succeeded",
        options=source.options,
        start_run_id=source.id,
        pins=source.pins and _swapped(Pins.model_validate(source.pins), takers).model_dump(),
        from_now=source.from_now,
        on_time=source.on_time,
        figures=numbers,
        notes=source.notes,
        created_by=actor,
    )
    run.created_at = run.started_at = run.finished_at = clock.now()
    session.add(run)
    session.flush()
    given = session.get_one(RunProblem, source.id)
    copied = {column.key: getattr(given, column.key) for column in RunProblem.__table__.columns}
    document = problem.model_dump_json(exclude_none=True).encode()
    session.add(RunProblem(**copied | {"run_id": run.id, "document": document, "start": None}))
    document = plan.model_dump_json().encode()
    session.add(StoredPlan(run_id=run.id, document=document, figures=numbers, notes=run.notes))
    # The first and the last drive of a round that has changed hands may have another depot.
    shapes = {
        takers.get(name, name): [None, *roads[1:-1], None] if name in takers else roads
        for name, roads in read_shapes(session, source.id).items()
    }
    if shapes:
        session.add(RoadShapes(run_id=run.id, by_vehicle=shapes))
    announce_run(session, run)
    return run


def _swapped(pins: Pins, takers: dict[str, str]) -> Pins:
    """Pins follow the round, and not its rider."""
    vehicles = {demand: takers.get(name, name) for demand, name in pins.vehicle.items()}
    days = [takers.get(name, name) for name in pins.days]
    return pins.model_copy(update={"vehicle": vehicles, "days": days})

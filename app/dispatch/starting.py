"""Starting a day's run: from nothing, or from an earlier plan."""

from dataclasses import replace
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core import clock
from app.core.database import lock
from app.core.errors import Conflict, Invalid, ServiceError
from app.dispatch.from_now import stock_of_day
from app.freezing.day import freeze_day
from app.runs.queue import Start, queue_run
from app.runs.reading import get_run, load_plan, load_problem, plan_json
from app.runs.schemas import RunOptions, RunRequest
from app.runs.tables import Run, StoredPlan
from app.schedules.publishing import published_run_id
from app.webhooks.outbox import announce_run
from daybefore import InputError, Pins, Plan

MENDING_TIME_LIMIT_S = 5.0
"""The default for a run that keeps the promises: it has little to change."""


def start_run(
    session: Session, day: date, request: RunRequest, actor: str, unique_key: str | None = None
) -> Run:
    """Freeze the day, and queue a run for it.

    There is only ever one run with a `unique_key`. Nobody is there to read a refusal of such a
    run, so one that cannot start is stored as failed, with the cause.
    """
    if unique_key is None:
        return _start(session, day, request, actor, None)
    lock(session, unique_key)
    if run := session.scalar(select(Run).where(Run.unique_key == unique_key)):
        return run
    try:
        with session.begin_nested():
            return _start(session, day, request, actor, unique_key)
    except (ServiceError, InputError) as error:
        run = Run(day=day, unique_key=unique_key, status="failed", error=str(error))
    run.options = request.model_dump(include=set(RunOptions.model_fields))
    run.created_by, run.finished_at = actor, clock.now()
    session.add(run)
    session.flush()
    announce_run(session, run)
    return run


def start_run_once(session: Session, day: date, request: RunRequest, actor: str, key: str) -> Run:
    """Start a run, or give the one that this key has started for the day. A refusal is not kept."""
    unique_key = f"request:{day}:{key}"
    lock(session, unique_key)
    run = session.scalar(select(Run).where(Run.unique_key == unique_key))
    if run is None:
        run = _start(session, day, request, actor, None)
        run.unique_key = unique_key
    return run


def _start(
    session: Session, day: date, request: RunRequest, actor: str, unique_key: str | None
) -> Run:
    start = _starting_point(session, day, request)
    if start.pins and start.pins.promises and "time_limit_s" not in request.model_fields_set:
        request = request.model_copy(update={"time_limit_s": MENDING_TIME_LIMIT_S})
    frozen, on_time = freeze_day(session, day), request.on_time
    if on_time is None and start.plan is not None and request.timetable_from is None:
        on_time = get_run(session, _start_run_id(session, day, request)).on_time
    problem = frozen.problem
    if on_time is not None:
        problem = problem.model_copy(update={"on_time": on_time})
    if request.now is not None and start.plan is not None:
        before = load_problem(session, _start_run_id(session, day, request))
        plan = Plan.model_validate_json(start.plan)
        stock = stock_of_day(session, day, request, problem, before, plan)
        start = replace(start, from_now=stock)
    run = queue_run(
        session,
        problem,
        request,
        actor,
        day,
        streets=frozen.streets,
        faults=frozen.faults,
        start=start,
        unique_key=unique_key,
    )
    run.on_time = on_time
    record(session, actor, "run.start", str(run.id), day=day)
    return run


def _starting_point(session: Session, day: date, request: RunRequest) -> Start:
    pins = request.pins or Pins()
    if request.timetable_from is not None:
        plan = load_plan(session, _published(session, request.timetable_from))
        pins = pins.model_copy(update={"timetable": True, "promises": False})
        return Start(_timetable(plan).model_dump_json().encode(), pins=pins)
    needs_a_plan = pins.vehicle or pins.days or pins.timetable or pins.promises
    if request.start_from is None and not needs_a_plan:
        return Start(pins=request.pins)
    run_id = _start_run_id(session, day, request)
    run = get_run(session, run_id)
    if run.day != day:
        raise Invalid(
            f"Run {run_id} is not a run of {day}. To keep another day's trucks, give that day as"
            " `timetable_from`."
        )
    if "promises" not in pins.model_fields_set:
        pins = pins.model_copy(update={"promises": True})
    if run.status == "failed" and (best := session.get(StoredPlan, run_id)):
        # The failed run is not named as the start, since it has no result to compare with.
        return Start(best.document, pins=pins)
    return Start(plan_json(session, run_id), run_id, pins)


def _start_run_id(session: Session, day: date, request: RunRequest) -> int:
    return request.start_from if isinstance(request.start_from, int) else _published(session, day)


def _published(session: Session, day: date) -> int:
    run_id = published_run_id(session, day)
    if run_id is None:
        raise Conflict(f"No plan is published for {day}, so there is none to start from.")
    return run_id


def _timetable(plan: Plan) -> Plan:
    """The trucks' stops and times, without the freight of the day that they come from."""
    timetable = Plan(cost=0, trucks=[truck.model_copy(deep=True) for truck in plan.trucks])
    for truck in timetable.trucks:
        for stop in truck.stops:
            stop.load, stop.unload = [], []
    return timetable

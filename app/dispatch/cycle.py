"""Each night's run: starting it exactly once, and publishing it where the conditions hold."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core import clock
from app.core.database import Database, lock
from app.core.errors import Conflict
from app.cut_off.calendar import Conditions, CutOff, find_cut_off, today
from app.cut_off.tables import CutOffRow, NightRow
from app.demands.days import hold_day
from app.dispatch.carry_over import carry_over
from app.dispatch.starting import start_run
from app.freezing.stale import staleness
from app.network.local_time import DayClock
from app.network.one_day import time_reader
from app.network.store import load_network
from app.placing.day import night_waits_until
from app.runs.reading import load_plan
from app.runs.schemas import RunOptions, RunRequest
from app.runs.tables import Run
from app.schedules.publishing import current_publication, publish
from daybefore import Plan

ACTOR = "nightly"


def start_due_runs(database: Database) -> None:
    """Start the run of each day whose cut-off has passed. Every worker's tick calls this.

    It asks what is due, and not whether this is the minute, so a cut-off that fell while the
    service was down is made up for.
    """
    with database.read() as session:
        due = list(_due_days(session))
    for day in due:
        with database.write() as session:
            _start_night(session, day)


def on_run_ended(session: Session, run: Run) -> None:
    """Publish a night's run that has just succeeded, or note why it waits."""
    night = session.scalar(select(NightRow).where(NightRow.run_id == run.id))
    if night is None or run.status != "succeeded":
        return
    lock(session, f"schedule:{night.day}")
    night.waits_because = "; ".join(_objections(session, night, run)) or None
    if night.waits_because is None:
        try:
            publish(session, run.id, ACTOR)
        except Conflict as refusal:
            night.waits_because = f"publishing it was refused. {refusal.detail.rstrip('.')}"


def _due_days(session: Session) -> Iterator[date]:
    cut_off = find_cut_off(session)
    if cut_off is None:
        return
    network, now, this_day = load_network(session), clock.now(), today(session)
    on_since = session.scalars(select(CutOffRow.on_since)).one()
    # Yesterday is among them because a night's horizon runs into the next morning.
    for day in (this_day - timedelta(days=1), this_day, cut_off.nearest_working_day(this_day, 1)):
        if not cut_off.is_working_day(day):
            continue
        moment, times = cut_off.moment_for(day, network.timezone), time_reader(network, day)
        is_over = times.clock.elapsed(now) >= times.horizon["to"]
        # Turning the cycle on must not plan again the day that is under way.
        is_ours = moment >= on_since or day > this_day
        is_due = moment <= now and is_ours and not is_over and session.get(NightRow, day) is None
        if is_due and night_waits_until(session, day, moment) is None:
            yield day


def _start_night(session: Session, day: date) -> None:
    lock(session, "nights")
    cut_off = find_cut_off(session)
    if cut_off is None or day not in _due_days(session):
        return  # Another worker came first, or the dispatcher changed the setting.
    _carry_over(session, cut_off, day)
    hold_day(session, day)
    request = RunRequest(**cut_off.model_dump(include=set(RunOptions.model_fields)))
    run = start_run(session, day, request, ACTOR, unique_key=f"nightly:{day}")
    moment = cut_off.moment_for(day, load_network(session).timezone)
    session.add(NightRow(day=day, run_id=run.id, cut_off_at=moment))


def _carry_over(session: Session, cut_off: CutOff, day: date) -> None:
    previous = cut_off.nearest_working_day(day, -1)
    if cut_off.carry_over and current_publication(session, previous) is not None:
        carry_over(session, previous, ACTOR, to=day)


def _objections(session: Session, night: NightRow, run: Run) -> Iterator[str]:
    cut_off = find_cut_off(session)
    if cut_off is None or cut_off.publish is None:
        yield "the cut-off has no conditions under which it publishes"
        return
    plan = load_plan(session, run.id)
    yield from _unmet(cut_off.publish, plan, run)
    if stale := staleness(session, run).sentences:
        more = f", and {len(stale) - 1:,} more" if stale[1:] else ""
        yield f"the day has changed since it began ({stale[0].rstrip('.')}{more})"
    publication = current_publication(session, night.day)
    if publication is not None and publication.published_at >= night.cut_off_at:
        yield f"{publication.published_by} has published another plan since the cut-off"
    now_s = DayClock(night.day, load_network(session).timezone).elapsed(clock.now())
    if any(vehicle.stops[0].start < now_s for vehicle in [*plan.trucks, *plan.freighters]):
        yield "its first vehicle should already have started"


def _unmet(conditions: Conditions, plan: Plan, run: Run) -> Iterator[str]:
    unserved = len(plan.unserved)
    if conditions.max_unserved is not None and unserved > conditions.max_unserved:
        yield f"it leaves {unserved:,} unserved, and the limit is {conditions.max_unserved:,}"
    if conditions.max_cost is not None and plan.cost > conditions.max_cost:
        yield f"it costs {plan.cost:,.2f}, and the limit is {conditions.max_cost:,.2f}"
    if (least := conditions.min_on_time) is not None:
        street = (run.figures or {}).get("street")
        if street is None:
            yield "its share on time is not known"
        elif street["on_time"] < least:
            yield f"it is {street['on_time']:.2%} on time, and the least is {least:.2%}"
    if run.notes and not conditions.allow_notes:
        yield f"it has a note ({run.notes[0].rstrip('.')})"

"""The plan view and the rounds of a large run, which a worker works out once and stores.

For any other run, each request works them out from the run's files. So does a request for the
plan view that comes before the worker is done.
"""

import zlib
from datetime import timedelta

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, LargeBinary, and_, exists, or_, select, type_coerce, update
from sqlalchemy.orm import Session

from app.core import clock
from app.core.database import Database, insert
from app.pages.content.plan_view import Overview, PlanView, plan_view
from app.pages.content.rounds import Rounds, rounds_of
from app.pages.tables import StoredView
from app.runs.reading import load_plan, load_problem
from app.runs.tables import Run
from app.streets.shapes import read_shapes

LARGE_RUN = 2000
"""Demands. A smaller run's view takes about a second or less."""
RECENT = timedelta(days=2)
"""Runs that ended before that are left alone, so that an upgrade starts no long backlog."""
PATIENCE = timedelta(minutes=15)
"""After this, a view that was begun and never stored is begun again."""

_ROUNDS = TypeAdapter(Rounds)


def view_of(session: Session, run_id: int) -> PlanView:
    """The plan view of a run that has succeeded. A stored one comes without its drawing."""
    if overview := session.scalar(select(StoredView.overview).filter_by(run_id=run_id)):
        return PlanView(Overview.model_validate(overview), drawing="")
    plan = load_plan(session, run_id)
    return plan_view(load_problem(session, run_id), plan, read_shapes(session, run_id))


def compressed_drawing(session: Session, run_id: int) -> bytes:
    """The drawing of a run that has succeeded, in zlib's format, which is how it is stored."""
    as_stored = select(type_coerce(StoredView.drawing, LargeBinary))
    stored = session.scalar(as_stored.where(StoredView.run_id == run_id))
    return stored or zlib.compress(view_of(session, run_id).drawing.encode())


def rounds_in(session: Session, run_id: int) -> Rounds | None:
    """The rounds of a run that has succeeded. None while they wait for a worker."""
    if stored := session.scalar(select(StoredView.rounds).filter_by(run_id=run_id)):
        return _ROUNDS.validate_python(stored)
    if session.scalar(select(Run.id).where(Run.id == run_id, _is_for_a_worker())):
        return None
    return rounds_of(load_problem(session, run_id), load_plan(session, run_id))


def prepare_view(database: Database) -> None:
    """Store the view of the newest large run that lacks one, if no other worker is at it."""
    run_id = _take_next(database)
    if run_id is None:
        return
    with database.read() as session:
        problem, plan = load_problem(session, run_id), load_plan(session, run_id)
        shapes = read_shapes(session, run_id)
    view = plan_view(problem, plan, shapes)
    values = {
        "overview": view.overview.model_dump(mode="json"),
        "drawing": view.drawing.encode(),
        "rounds": _ROUNDS.dump_python(rounds_of(problem, plan), mode="json"),
    }
    with database.write() as session:
        session.execute(update(StoredView).filter_by(run_id=run_id).values(values))


def _is_for_a_worker() -> ColumnElement[bool]:
    return and_(
        Run.status == "succeeded",
        Run.day.is_not(None),
        Run.finished_at > clock.now() - RECENT,
        Run.figures["demands"].as_integer() >= LARGE_RUN,
    )


def _take_next(database: Database) -> int | None:
    now = clock.now()
    is_seen_to = or_(StoredView.drawing.is_not(None), StoredView.begun_at > now - PATIENCE)
    is_taken = exists().where(StoredView.run_id == Run.id, is_seen_to)
    waiting = select(Run.id).where(_is_for_a_worker(), ~is_taken)
    with database.read() as session:
        run_id = session.scalar(waiting.order_by(Run.id.desc()).limit(1))
    if run_id is None:
        return None
    with database.write() as session:
        begun = insert(session, StoredView).values(run_id=run_id, begun_at=now)
        taken = begun.on_conflict_do_update(
            index_elements=["run_id"], set_={"begun_at": now}, where=~is_seen_to
        )
        return session.scalar(taken.returning(StoredView.run_id))

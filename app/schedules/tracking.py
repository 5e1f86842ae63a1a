"""What a tracking link shows: one demand, as the schedule in force has it."""

from typing import Literal, cast
from zoneinfo import ZoneInfo

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core.errors import NotFound
from app.demands.schemas import Kind
from app.schedules.breaks import breaks_before
from app.schedules.outcome_tables import Outcome, OutcomeRow
from app.schedules.publishing import current_publication
from app.schedules.reading import arrival_fields
from app.schedules.tables import DeliveryRow, Publication, UnservedRow
from app.schedules.views import TrackedArrival, Tracking


def track(session: Session, token: str) -> Tracking:
    """The demand that a link was made for. One that later versions lack is `withdrawn`."""
    planned = session.scalars(select(DeliveryRow).filter_by(token=token).order_by("position")).all()
    left_out = session.scalars(select(UnservedRow).filter_by(token=token)).all()
    if not planned and not left_out:
        raise NotFound("This tracking link is unknown, or its day is no longer kept.")
    known = planned[0] if planned else left_out[0]
    publication = session.get_one(Publication, known.publication_id)
    current = current_publication(session, publication.day) or publication
    zone = ZoneInfo(current.timezone)
    deliveries = [row for row in planned if row.publication_id == current.id]
    in_force = [row for row in (*planned, *left_out) if row.publication_id == current.id]

    status: Literal["planned", "unserved", "withdrawn"] = "withdrawn"
    if deliveries:
        status = "planned"
    elif in_force:
        status = "unserved"
    standing = select(OutcomeRow).filter_by(token=token).where(OutcomeRow.outcome.is_not(None))
    outcomes = {row.part: row for row in session.scalars(standing)}
    arrivals = [TrackedArrival(**arrival_fields(row, zone)) for row in deliveries]
    for arrival in arrivals:
        if (row := outcomes.get(arrival.part or 1)) and row.at:
            arrival.outcome, arrival.outcome_at = row.outcome, row.at.astimezone(zone)
    outcome = _of_the_whole([row.outcome for row in outcomes.values()], len(arrivals))
    times = (row.at.astimezone(zone) for row in outcomes.values() if row.at)
    return Tracking(
        demand=known.demand,
        carrier=known.carrier,
        customer=known.customer,
        kind=cast(Kind, (in_force or [known])[0].kind),
        breaks=breaks_before(current, deliveries),
        date=current.day,
        status=status,
        arrivals=arrivals,
        outcome=outcome,
        outcome_at=max(times) if outcome else None,
        location=deliveries[0].location if deliveries else None,
        published_at=current.published_at.astimezone(zone),
    )


def _of_the_whole(outcomes: list[Outcome | None], parts: int) -> Outcome | None:
    if "failed" in outcomes:
        return "failed"
    return "done" if outcomes and len(outcomes) >= parts else None

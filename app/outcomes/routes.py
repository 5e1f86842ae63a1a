"""The route by which a dispatcher records outcomes."""

from typing import Annotated

from fastapi import APIRouter, Body

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.dependencies import Day, SessionDep
from app.outcomes.recording import record_outcomes
from app.outcomes.schemas import EXAMPLE, NewOutcome, RecordedOutcomes

router = APIRouter(prefix="/v1", tags=["Outcomes"], dependencies=[DISPATCHERS_ONLY])


@router.post("/days/{date}/outcomes")
def post_outcomes(
    date: Day,
    outcomes: Annotated[list[NewOutcome], Body(examples=[EXAMPLE])],
    caller: Dispatcher,
    session: SessionDep,
) -> RecordedOutcomes:
    """Record that demands of a published day are done or have failed.

    All are stored, or none. Sending the same again changes nothing.
    """
    return record_outcomes(session, date, outcomes, caller.actor)

"""Routes by which a dispatcher records outcomes, and a customer tracks one delivery."""

from typing import Annotated

from fastapi import APIRouter, Body, Path, Response

from app.accounts.callers import Dispatcher
from app.core.dependencies import Day, SessionDep
from app.outcomes.recording import record_outcomes
from app.outcomes.schemas import EXAMPLE, NewOutcome, RecordedOutcomes
from app.outcomes.tracking import track_on_the_street
from app.schedules.views import Tracking

router = APIRouter(prefix="/v1", tags=["Schedules"])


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


@router.get("/tracking/{token}")
def get_tracking(
    token: Annotated[
        str,
        Path(
            description="The last part of a `tracking_url` in the schedule.",
            examples=["5f0c2d7e9b1a4c38a6e4d09b7c31f852"],
        ),
    ],
    session: SessionDep,
    response: Response,
) -> Tracking:
    """One demand's promised window, expected time and outcome. The token stands in for a key."""
    response.headers["Cache-Control"] = "no-store"
    return track_on_the_street(session, token)

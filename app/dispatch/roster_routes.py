"""Routes for absences, riders' links and swaps. The roster's entries are records of the network."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from pydantic import Field

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.bodies import View
from app.core.dependencies import Day, RowId, SessionDep
from app.core.ids import ID_IN_PATH
from app.core.settings import load
from app.dispatch import swapping
from app.freezing.stale import staleness
from app.network.examples import ROSTER_ENTRY
from app.roster import absences, links
from app.runs.schemas import RunView
from app.schedules.settings import ScheduleSettings

Rider = Annotated[
    str, Path(description="The `id` of an entry of the roster.", examples=[ROSTER_ENTRY["id"]])
]

router = APIRouter(prefix="/v1", tags=["Roster"], dependencies=[DISPATCHERS_ONLY])


class RiderLinkView(View):
    """A rider's lasting link."""

    rider: str = Field(description="The `id` of the roster's entry.")
    url: str = Field(description="Shows this rider's published rounds to anyone, with no key.")


@router.put(f"/roster/{ID_IN_PATH}/absences/{{date}}", status_code=204)
def mark_absent(id: Rider, date: Day, caller: Dispatcher, session: SessionDep) -> None:
    """Take a rider or a truck off one day. That day's runs become stale."""
    absences.set_absent(session, id, date, True, caller.actor)


@router.delete(f"/roster/{ID_IN_PATH}/absences/{{date}}", status_code=204)
def mark_present(id: Rider, date: Day, caller: Dispatcher, session: SessionDep) -> None:
    """Undo an absence, so that the day has its weekly hours again."""
    absences.set_absent(session, id, date, False, caller.actor)


@router.put(f"/roster/{ID_IN_PATH}/link")
def make_rider_link(
    id: Rider, caller: Dispatcher, request: Request, session: SessionDep
) -> RiderLinkView:
    """Give a rider a lasting link. One who has a link keeps it."""
    return _view(request, id, links.make_link(session, id, caller.actor))


@router.get(f"/roster/{ID_IN_PATH}/link")
def get_rider_link(id: Rider, request: Request, session: SessionDep) -> RiderLinkView:
    """A rider's link."""
    return _view(request, id, links.link_token(session, id))


@router.delete(f"/roster/{ID_IN_PATH}/link", status_code=204)
def withdraw_rider_link(id: Rider, caller: Dispatcher, session: SessionDep) -> None:
    """Stop a rider's link from working."""
    links.withdraw_link(session, id, caller.actor)


@router.post("/runs/{id}/swap", status_code=201)
def swap_rounds(
    id: RowId, swap: swapping.Swap, caller: Dispatcher, response: Response, session: SessionDep
) -> RunView:
    """Make a new run in which two vehicles have each other's round. It is not yet published."""
    run = swapping.swap_rounds(session, id, swap, caller.actor)
    response.headers["Location"] = f"/v1/runs/{run.id}"
    view = RunView.model_validate(run)
    view.stale = staleness(session, run).sentences
    return view


def _view(request: Request, rider: str, token: str) -> RiderLinkView:
    site = (load(ScheduleSettings).public_url or str(request.base_url)).rstrip("/")
    return RiderLinkView(rider=rider, url=f"{site}/sheets/{token}")

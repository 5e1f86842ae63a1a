"""Routes that show how placing stands, and take people's answers."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.accounts.callers import CarrierOrDispatcher, Dispatcher
from app.addresses.tables import State
from app.core.dependencies import Day, SessionDep
from app.core.paging import PagingDep
from app.demands.whose import Whose
from app.placing.by_hand import look_again, place_address
from app.placing.day import addresses_of, progress_of
from app.placing.schemas import AddressAnswer, DayAddresses, Requeued

router = APIRouter(prefix="/v1", tags=["Addresses"])


@router.get("/days/{date}/addresses")
def list_addresses(
    date: Day,
    carrier: Whose,
    session: SessionDep,
    paging: PagingDep,
    placing: Annotated[State | None, Query(description="Only those in this state.")] = None,
) -> DayAddresses:
    """The addresses of the day's demands that came with no location. A carrier sees its own."""
    addresses = addresses_of(session, date, carrier)
    page = paging.slice([each for each in addresses if placing in (None, each.placing)])
    return DayAddresses(**dict(page), progress=progress_of(session, addresses))


@router.put("/addresses", status_code=204)
def put_address(
    answer: AddressAnswer, caller: CarrierOrDispatcher, carrier: Whose, session: SessionDep
) -> None:
    """Say where an address is. That holds for all of the carrier's demands to it, on every day."""
    place_address(session, carrier, answer, caller.actor)


@router.post("/days/{date}/addresses/look-again")
def retry_addresses(date: Day, caller: Dispatcher, session: SessionDep) -> Requeued:
    """Empty the geocoder's cache, and have it look again for the day's unsure addresses."""
    return Requeued(addresses=look_again(session, date, caller.actor))

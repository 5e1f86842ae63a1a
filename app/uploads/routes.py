"""The routes that take batches: as JSON, CSV or a workbook."""

from fastapi import APIRouter

from app.accounts.callers import CarrierOrDispatcher
from app.demands import examples
from app.demands.schemas import NewDemand, Receipt
from app.demands.submit import submit_demands
from app.demands.whose import Whose
from app.dependencies import Day, RawBody, SessionDep
from app.errors import Invalid
from app.network.documents import described_body, parse_body

router = APIRouter(prefix="/v1", tags=["Demands"])


@router.post(
    "/days/{date}/demands", openapi_extra=described_body(list[NewDemand], [examples.DEMAND])
)
def post_demands(
    date: Day, caller: CarrierOrDispatcher, carrier: Whose, content: RawBody, session: SessionDep
) -> Receipt:
    """Send demands for a day. They are stored whole or not at all."""
    items = parse_body(content)
    if not isinstance(items, list):
        raise Invalid("The body must be a JSON list of demands.")
    return submit_demands(session, date, items, carrier, by_dispatcher=caller.role == "dispatcher")

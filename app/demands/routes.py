"""The routes of demands and standing orders. Batches come in through `app.uploads.routes`."""

import datetime
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Path, Query, Response
from sqlalchemy.orm import Session

from app.accounts.callers import Caller, CarrierOrDispatcher
from app.addresses.book import Placing
from app.core.dependencies import Day, SessionDep
from app.core.described import described_body, described_reply
from app.core.errors import NotFound
from app.core.ids import ID_IN_PATH
from app.core.paging import Page, PagingDep
from app.demands import customers, examples, standing
from app.demands.days import hold_day
from app.demands.queries import find_row, get_demand, list_demands
from app.demands.rows import content_of
from app.demands.schemas import (
    DemandChange,
    DemandView,
    Fields,
    NewCustomer,
    NewDemand,
    NewStandingOrder,
)
from app.demands.submit import Submission, submit_demands, withdraw_demand
from app.demands.whose import Whose
from app.network.documents import JsonObject, patched, with_id

router = APIRouter(prefix="/v1", tags=["Demands"])

DemandId = Annotated[
    str,
    Path(
        alias="id",
        description="The carrier's own id for the demand.",
        examples=[examples.DEMAND["id"]],
    ),
]
OrderId = Annotated[
    str,
    Path(
        alias="id", description="The standing order's id.", examples=[examples.STANDING_ORDER["id"]]
    ),
]
CustomerId = Annotated[
    str,
    Path(
        alias="id",
        description="The carrier's label for the customer.",
        examples=[examples.CUSTOMER["id"]],
    ),
]

_DEMAND = "/days/{date}/demands/" + ID_IN_PATH
_ORDER = "/standing-orders/" + ID_IN_PATH
_CUSTOMER = "/customers/" + ID_IN_PATH


class Customer(NewCustomer):
    """An entry of the directory, as it is stored."""

    placing: Placing = "given"
    """Where its `location` comes from, as on a demand."""


class StandingOrder(NewStandingOrder):
    """A standing order, as it is stored."""

    placing: Placing = "given"
    """Where its `location` comes from, as on a demand."""


@router.get("/days/{date}/demands", name="list_demands")
def list_day_demands(
    date: Day,
    carrier: Whose,
    session: SessionDep,
    paging: PagingDep,
    late: Annotated[bool, Query(description="Only those marked late.")] = False,
) -> Page[DemandView]:
    """A day's demands, in the order in which they came. A carrier sees its own."""
    return list_demands(session, date, paging, carrier, late_only=late)


@router.get(_DEMAND, name="get_demand")
def get_one_demand(
    date: Day, demand_id: DemandId, carrier: Whose, session: SessionDep
) -> DemandView:
    """One demand."""
    return get_demand(session, date, carrier, demand_id)


@router.put(_DEMAND, openapi_extra=described_body(NewDemand, examples.DEMAND))
def put_demand(
    date: Day,
    demand_id: DemandId,
    caller: CarrierOrDispatcher,
    carrier: Whose,
    document: JsonObject,
    session: SessionDep,
) -> DemandView:
    """Replace one demand, or add it."""
    if carrier is None and document.get("carrier") is None:
        with suppress(NotFound):
            carrier = find_row(session, date, None, demand_id)["carrier"]
    return _save(session, date, caller, carrier, with_id(document, demand_id))


@router.patch(
    _DEMAND,
    openapi_extra=described_body(DemandChange, {"size": {"kg": 30}}),
)
def change_demand(
    date: Day,
    demand_id: DemandId,
    caller: CarrierOrDispatcher,
    carrier: Whose,
    changes: JsonObject,
    session: SessionDep,
) -> DemandView:
    """Replace some fields of one demand. Null removes one."""
    hold_day(session, date)
    row = find_row(session, date, carrier, demand_id)
    adds_to_a_request = caller.role == "carrier" and row["decision"] == "pending"
    current = (adds_to_a_request and row["proposal"]) or content_of(row)
    return _save(
        session, date, caller, row["carrier"], with_id(patched(current, changes), demand_id)
    )


@router.delete(
    _DEMAND,
    status_code=204,
    responses={202: {"description": "The cut-off has passed, so the dispatcher must accept it."}},
)
def delete_demand(
    date: Day, demand_id: DemandId, caller: CarrierOrDispatcher, carrier: Whose, session: SessionDep
) -> Response:
    """Withdraw one demand."""
    by_dispatcher = caller.role == "dispatcher"
    receipt = withdraw_demand(session, date, carrier, demand_id, by_dispatcher=by_dispatcher)
    return Response(status_code=202 if receipt.late else 204)


def _save(
    session: Session, day: datetime.date, caller: Caller, carrier: str | None, document: Fields
) -> DemandView:
    submit_demands(session, Submission(day, carrier, caller.role == "dispatcher"), [document])
    return get_demand(session, day, _carrier_of(carrier, document), document["id"])


def _carrier_of(carrier: str | None, stored: Fields) -> str:
    return carrier if carrier is not None else str(stored.get("carrier") or "").strip()


@router.get("/standing-orders", **described_reply(Page[StandingOrder]))
def list_standing_orders(carrier: Whose, session: SessionDep, paging: PagingDep) -> Page[Fields]:
    """The demands that repeat by weekday."""
    return standing.list_orders(session, carrier, paging)


@router.get(_ORDER, **described_reply(StandingOrder))
def get_standing_order(order_id: OrderId, carrier: Whose, session: SessionDep) -> Fields:
    """One standing order."""
    return standing.get_order(session, carrier, order_id)


@router.put(
    _ORDER,
    openapi_extra=described_body(NewStandingOrder, examples.STANDING_ORDER),
    **described_reply(StandingOrder),
)
def put_standing_order(
    order_id: OrderId, carrier: Whose, document: JsonObject, session: SessionDep
) -> Fields:
    """Add or replace a standing order, for each coming day whose cut-off has not passed."""
    return standing.save_order(session, carrier, with_id(document, order_id))


@router.delete(_ORDER, status_code=204)
def delete_standing_order(order_id: OrderId, carrier: Whose, session: SessionDep) -> None:
    """End a standing order, for each coming day whose cut-off has not passed."""
    standing.delete_order(session, carrier, order_id)


@router.get("/customers", **described_reply(Page[Customer]))
def list_customers(carrier: Whose, session: SessionDep, paging: PagingDep) -> Page[Fields]:
    """The directory, which fills in what a demand for one of its customers leaves out."""
    return customers.list_customers(session, carrier, paging)


@router.get(_CUSTOMER, **described_reply(Customer))
def get_customer(label: CustomerId, carrier: Whose, session: SessionDep) -> Fields:
    """One entry of the directory."""
    return customers.get_customer(session, carrier, label)


@router.put(
    _CUSTOMER,
    openapi_extra=described_body(NewCustomer, examples.CUSTOMER),
    **described_reply(Customer),
)
def put_customer(
    label: CustomerId, carrier: Whose, document: JsonObject, session: SessionDep
) -> Fields:
    """Add or replace one entry of the directory."""
    batch = customers.check_customers(session, carrier, [with_id(document, label)])
    customers.store_customers(session, batch)
    return customers.get_customer(session, _carrier_of(carrier, document), label)


@router.delete(_CUSTOMER, status_code=204)
def delete_customer(label: CustomerId, carrier: Whose, session: SessionDep) -> None:
    """Remove one entry. Demands that were filled in from it stay as they are."""
    customers.delete_customer(session, carrier, label)

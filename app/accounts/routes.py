"""Routes for keys, carriers and the audit record."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from app.accounts import audit, carriers, keys
from app.accounts.callers import DISPATCHERS_ONLY, AnyCaller, Dispatcher
from app.accounts.schemas import (
    AuditView,
    CarrierChange,
    CarrierView,
    CreatedKey,
    KeyView,
    Link,
    Name,
    NewCarrier,
    NewKey,
    NewLink,
)
from app.core.dependencies import LARGEST_ID, SessionDep
from app.core.paging import Page, PagingDep

router = APIRouter(prefix="/v1", tags=["Accounts"])

# Not 1: whoever tries the examples probably holds that key, and would revoke it.
KeyId = Annotated[int, Path(ge=1, le=LARGEST_ID, description="The key's number.", examples=[2])]
CarrierId = Annotated[str, Path(description="The carrier's id.", examples=["bolt"])]


@router.get("/me")
def get_own_key(caller: AnyCaller, session: SessionDep) -> KeyView:
    """The key that made this request: its role, and whose it is."""
    return KeyView.model_validate(keys.get_key(session, caller.key_id))


@router.post("/keys", status_code=201)
def create_key(new: NewKey, caller: Dispatcher, session: SessionDep) -> CreatedKey:
    """Make a key. Only this response holds its secret."""
    return keys.create_key(session, new, caller.actor)


@router.get("/keys", dependencies=[DISPATCHERS_ONLY])
def list_keys(paging: PagingDep, session: SessionDep) -> Page[KeyView]:
    """Every key, revoked ones too."""
    return keys.list_keys(session, paging)


@router.get("/keys/{id}", dependencies=[DISPATCHERS_ONLY])
def get_key(id: KeyId, session: SessionDep) -> KeyView:
    """One key, without its secret."""
    return KeyView.model_validate(keys.get_key(session, id))


@router.delete("/keys/{id}", status_code=204)
def revoke_key(id: KeyId, caller: Dispatcher, session: SessionDep) -> None:
    """Revoke a key, at once and for good."""
    keys.revoke_key(session, id, caller.actor)


@router.post("/keys/{id}/links")
def link_customer(id: KeyId, link: NewLink, caller: Dispatcher, session: SessionDep) -> KeyView:
    """Let a customer's key also see the deliveries under a further carrier's label."""
    return KeyView.model_validate(keys.link_customer(session, id, link, caller.actor))


@router.delete("/keys/{id}/links", status_code=204)
def unlink_customer(
    id: KeyId,
    carrier: Annotated[Name, Query(description="The carrier's id.", examples=["acme"])],
    customer: Annotated[Name, Query(description="Its label for the customer.", examples=["1002"])],
    caller: Dispatcher,
    session: SessionDep,
) -> None:
    """Take a link away from a customer's key."""
    keys.unlink_customer(session, id, Link(carrier=carrier, customer=customer), caller.actor)


@router.post("/carriers", status_code=201)
def create_carrier(new: NewCarrier, caller: Dispatcher, session: SessionDep) -> CarrierView:
    """Add a carrier. Making its first key does this too."""
    return CarrierView.model_validate(carriers.create_carrier(session, new, caller.actor))


@router.get("/carriers", dependencies=[DISPATCHERS_ONLY])
def list_carriers(paging: PagingDep, session: SessionDep) -> Page[CarrierView]:
    """Every carrier."""
    return carriers.list_carriers(session, paging)


@router.get("/carriers/{id}", dependencies=[DISPATCHERS_ONLY])
def get_carrier(id: CarrierId, session: SessionDep) -> CarrierView:
    """One carrier."""
    return CarrierView.model_validate(carriers.get_carrier(session, id))


@router.put("/carriers/{id}")
def rename_carrier(
    id: CarrierId, change: CarrierChange, caller: Dispatcher, session: SessionDep
) -> CarrierView:
    """Change a carrier's name."""
    carrier = carriers.rename_carrier(session, id, change.name, caller.actor)
    return CarrierView.model_validate(carrier)


@router.delete("/carriers/{id}", status_code=204)
def delete_carrier(id: CarrierId, caller: Dispatcher, session: SessionDep) -> None:
    """Remove a carrier that has no live key and no stored data."""
    carriers.delete_carrier(session, id, caller.actor)


@router.get("/audit", dependencies=[DISPATCHERS_ONLY])
def list_audit_entries(
    paging: PagingDep,
    session: SessionDep,
    action: Annotated[str, Query(description="Only those that begin so, as `network`.")] = "",
) -> Page[AuditView]:
    """Who changed what, newest first."""
    return audit.list_entries(session, paging, action)

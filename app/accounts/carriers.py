"""The companies that send demands."""

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.accounts.schemas import CarrierView, NewCarrier
from app.accounts.tables import Carrier, Key
from app.core.database import insert
from app.core.errors import Conflict, NotFound
from app.core.paging import Page, Paging
from app.core.tables import Base


def ensure_carrier(session: Session, carrier_id: str) -> None:
    """Add a carrier when it is first named."""
    row = insert(session, Carrier).values(id=carrier_id, name=carrier_id)
    session.execute(row.on_conflict_do_nothing())


def create_carrier(session: Session, new: NewCarrier, actor: str) -> Carrier:
    """Add a carrier whose id is not taken."""
    if session.get(Carrier, new.id) is not None:
        raise Conflict(f"There is already a carrier {new.id!r}.")
    carrier = Carrier(id=new.id, name=new.name or new.id)
    session.add(carrier)
    record(session, actor, "carrier.create", new.id)
    return carrier


def get_carrier(session: Session, carrier_id: str) -> Carrier:
    """The carrier with this id."""
    carrier = session.get(Carrier, carrier_id)
    if carrier is None:
        raise NotFound(f"There is no carrier {carrier_id!r}.")
    return carrier


def list_carriers(session: Session, paging: Paging) -> Page[CarrierView]:
    """All carriers, by id."""
    return paging.fetch(session, select(Carrier).order_by(Carrier.id), CarrierView.model_validate)


def rename_carrier(session: Session, carrier_id: str, name: str, actor: str) -> Carrier:
    """Change the name that people see. The id stays."""
    carrier = get_carrier(session, carrier_id)
    carrier.name = name
    record(session, actor, "carrier.change", carrier_id, name=name)
    return carrier


def delete_carrier(session: Session, carrier_id: str, actor: str) -> None:
    """Remove a carrier that has nothing left, so that a later one of its id inherits nothing."""
    carrier = get_carrier(session, carrier_id)
    if held := _what_it_still_has(session, carrier_id):
        raise Conflict(f"Carrier {carrier_id!r} still has {', '.join(held)}.")
    session.delete(carrier)
    record(session, actor, "carrier.delete", carrier_id)


def _what_it_still_has(session: Session, carrier_id: str) -> list[str]:
    conditions = {
        name: table.c.carrier == carrier_id
        for name, table in Base.metadata.tables.items()
        if "carrier" in table.c
    }
    conditions["keys"] &= Key.revoked_at.is_(None)
    del conditions["customer_links"]
    return [
        name.replace("_", " ")
        for name, condition in sorted(conditions.items())
        if session.scalar(select(exists().where(condition)))
    ]

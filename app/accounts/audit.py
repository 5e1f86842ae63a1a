"""The record of who changed what."""

from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.schemas import AuditView
from app.accounts.tables import AuditEntry
from app.core.paging import Page, Paging


def record(session: Session, actor: str, action: str, subject: str = "", **details: Any) -> None:
    """Note a change in the transaction that makes it, so that both are stored or neither."""
    details = to_jsonable_python(details)
    session.add(AuditEntry(actor=actor, action=action, subject=subject, details=details))


def list_entries(session: Session, paging: Paging, action: str = "") -> Page[AuditView]:
    """The entries whose action begins with the given text, newest first."""
    query = select(AuditEntry).where(AuditEntry.action.startswith(action, autoescape=True))
    return paging.fetch(session, query.order_by(AuditEntry.id.desc()), AuditView.model_validate)

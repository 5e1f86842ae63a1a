"""Making, listing, linking and revoking keys."""

import hashlib
import secrets

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.accounts.carriers import ensure_carrier, get_carrier
from app.accounts.schemas import CreatedKey, KeyView, Link, NewKey
from app.accounts.tables import CustomerLink, Key
from app.core import clock
from app.core.database import insert
from app.core.errors import Conflict, NotFound
from app.core.paging import Page, Paging

KEY_PREFIX = "dbk_"
"""Lets the log, and scanners for leaked secrets, know a key when they see one."""


def digest_of(secret: str) -> str:
    """A fast hash is enough: a key is 256 random bits, so there is nothing to guess."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_key(session: Session, new: NewKey, actor: str) -> CreatedKey:
    """Make a key, and its carrier if that is new."""
    if new.carrier is not None:
        ensure_carrier(session, new.carrier)
    secret = KEY_PREFIX + secrets.token_urlsafe(32)
    key = Key(digest=digest_of(secret), **new.model_dump())
    session.add(key)
    session.flush()
    record(session, actor, "key.create", str(key.id), role=key.role, name=key.name)
    return CreatedKey(**dict(KeyView.model_validate(key)), key=secret)


def get_key(session: Session, key_id: int) -> Key:
    """The key with this id, revoked or not."""
    key = session.get(Key, key_id)
    if key is None:
        raise NotFound(f"There is no key {key_id}.")
    return key


def list_keys(session: Session, paging: Paging) -> Page[KeyView]:
    """All keys, oldest first."""
    return paging.fetch(session, select(Key).order_by(Key.id), KeyView.model_validate)


def revoke_key(session: Session, key_id: int, actor: str) -> None:
    """Refuse the key from now on. Its row stays, since the audit record names it."""
    key = get_key(session, key_id)
    if key.revoked_at is None:
        key.revoked_at = clock.now()
        record(session, actor, "key.revoke", str(key_id))


def link_customer(session: Session, key_id: int, link: Link, actor: str) -> Key:
    """Let a customer's key also see the deliveries under a further label."""
    key = get_key(session, key_id)
    if key.role != "customer":
        raise Conflict(f"Key {key_id} is a {key.role}'s. Only a customer's key has links.")
    get_carrier(session, link.carrier)
    row = insert(session, CustomerLink).values(key_id=key_id, **link.model_dump())
    session.execute(row.on_conflict_do_nothing())
    record(session, actor, "key.link", str(key_id), **link.model_dump())
    session.refresh(key)
    return key


def unlink_customer(session: Session, key_id: int, link: Link, actor: str) -> None:
    """Take a further label away from a customer's key."""
    row = session.get(CustomerLink, (key_id, link.carrier, link.customer))
    if row is None:
        raise NotFound(f"Key {key_id} has no link to {link.customer!r} of {link.carrier!r}.")
    session.delete(row)
    record(session, actor, "key.unlink", str(key_id), **link.model_dump())

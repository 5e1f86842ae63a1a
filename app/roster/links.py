"""Each rider's lasting link. It ends when it is withdrawn, or the rider leaves the roster."""

import secrets

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.core.errors import NotFound
from app.network.records import get_record
from app.network.store import hold_network
from app.network.tables import RiderLink


def link_tokens(session: Session) -> dict[str, str]:
    """The secret of each link, by its rider."""
    return {link.rider: link.token for link in session.scalars(select(RiderLink))}


def link_token(session: Session, rider: str) -> str:
    """The secret of a rider's link."""
    get_record(session, "roster", rider)
    link = session.get(RiderLink, rider)
    if link is None:
        raise NotFound(f"{rider!r} has no link.")
    return link.token


def make_link(session: Session, rider: str, actor: str) -> str:
    """Give a rider a link, unless they have one, and return its secret."""
    hold_network(session)
    get_record(session, "roster", rider)
    link = session.get(RiderLink, rider)
    if link is None:
        link = RiderLink(rider=rider, token=secrets.token_hex(16))
        session.add(link)
        record(session, actor, "roster.link", rider)
    return link.token


def withdraw_link(session: Session, rider: str, actor: str) -> None:
    """Stop a rider's link from working. The next one that is made is another."""
    hold_network(session)
    get_record(session, "roster", rider)
    if link := session.get(RiderLink, rider):
        session.delete(link)
        record(session, actor, "roster.unlink", rider)


def rider_of(session: Session, token: str) -> str | None:
    """Whose link this is."""
    return session.scalar(select(RiderLink.rider).filter_by(token=token))

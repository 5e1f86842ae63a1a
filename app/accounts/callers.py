"""Who is calling, and whether their role allows it."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends
from fastapi.requests import HTTPConnection
from fastapi.security import HTTPBearer
from fastapi.security.utils import get_authorization_scheme_param
from sqlalchemy import Row, Select, bindparam, select
from sqlalchemy.orm import Session

from app.accounts.keys import digest_of
from app.accounts.rates import RateLimiter
from app.accounts.tables import CustomerLink, Key, Role
from app.core.dependencies import SessionDep
from app.core.errors import Forbidden, Unauthorized

# Every request asks this, so it is built once and takes one trip to the database.
LIVE_KEYS = (
    select(Key.id, Key.digest, Key.role, Key.name, Key.carrier)
    .add_columns(CustomerLink.carrier.label("linked_carrier"))
    .add_columns(CustomerLink.customer.label("linked_customer"))
    .outerjoin(CustomerLink)
    .where(Key.revoked_at.is_(None))
)
_BY_DIGEST = LIVE_KEYS.where(Key.digest == bindparam("value"))
_BY_ID = LIVE_KEYS.where(Key.id == bindparam("value"))

_rates = RateLimiter()


@dataclass(frozen=True)
class Caller:
    """The holder of a valid key."""

    key_id: int
    role: Role
    name: str
    carrier: str | None = None
    customers: tuple[tuple[str, str], ...] = ()
    """The pairs of carrier and label whose deliveries a customer sees."""

    @property
    def actor(self) -> str:
        """How the audit record names the caller."""
        return f"{self.name} (key {self.key_id})"

    def require(self, *roles: Role) -> None:
        """Refuse a caller who has none of these roles."""
        if self.role not in roles:
            allowed = " or ".join(f"a {role}'s" for role in roles)
            raise Forbidden(f"This needs {allowed} key, and yours is a {self.role}'s.")


def authenticate(session: Session, secret: str) -> Caller:
    """The holder of this key."""
    return _find(session, _BY_DIGEST, digest_of(secret))


def caller_by_key_id(session: Session, key_id: int) -> Caller:
    """The holder of a key that was shown earlier, as at signing in."""
    return _find(session, _BY_ID, key_id)


def _find(session: Session, query: Select[*tuple[Any, ...]], value: str | int) -> Caller:
    return caller_of(session.connection().execute(query, {"value": value}).all())


def caller_of(rows: Sequence[Row[*tuple[Any, ...]]]) -> Caller:
    """The holder of a key, from its rows of `LIVE_KEYS`. This counts against the key's rate."""
    if not rows:
        raise Unauthorized("This key is unknown, or has been revoked.")
    key = rows[0]
    _rates.count(key.digest)
    customers = [(key.carrier, key.name)] if key.role == "customer" else []
    links = (row for row in rows if row.linked_customer)
    customers += sorted((link.linked_carrier, link.linked_customer) for link in links)
    return Caller(key.id, key.role, key.name, key.carrier, tuple(dict.fromkeys(customers)))


class _Bearer(HTTPBearer):
    """Gives the key itself, and asks for one in our own words."""

    async def __call__(self, request: HTTPConnection) -> str:  # type: ignore[override]
        return secret_of(request)


def secret_of(request: HTTPConnection) -> str:
    """The key that a request was sent with."""
    scheme, secret = get_authorization_scheme_param(request.headers.get("authorization"))
    if scheme.lower() != "bearer" or not secret:
        raise Unauthorized("Send a key in the header `Authorization: Bearer KEY`.")
    return secret


_bearer = _Bearer(scheme_name="Key", description="A key from `daybefore keys create`.")
Secret = Annotated[str, Depends(_bearer)]


def _any_caller(secret: Secret, session: SessionDep) -> Caller:
    return authenticate(session, secret)


AnyCaller = Annotated[Caller, Depends(_any_caller)]


def _with_role(*roles: Role) -> Callable[[Caller], Awaitable[Caller]]:
    async def check(caller: AnyCaller) -> Caller:
        caller.require(*roles)
        return caller

    return check


DISPATCHERS_ONLY = Depends(_with_role("dispatcher"))
Dispatcher = Annotated[Caller, DISPATCHERS_ONLY]
CarrierOrDispatcher = Annotated[Caller, Depends(_with_role("carrier", "dispatcher"))]

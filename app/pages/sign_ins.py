"""Trading a key for a cookie, so that the browser never keeps the key."""

import hmac
import secrets
from datetime import timedelta

from sqlalchemy import delete
from sqlalchemy.orm import Session

from app.accounts.callers import Caller, authenticate, caller_by_key_id
from app.accounts.keys import digest_of
from app.core import clock
from app.core.errors import Unauthorized
from app.pages.tables import SignIn

COOKIE = "daybefore_sign_in"
LIFETIME = timedelta(days=7)


def new_cookie() -> str:
    """A cookie that nobody is signed in with yet."""
    return secrets.token_urlsafe(32)


def csrf_token(cookie: str) -> str:
    """What a form must carry. Another site cannot work it out, since it cannot read the cookie."""
    return hmac.new(cookie.encode(), b"csrf", "sha256").hexdigest()


def sign_in(session: Session, key: str) -> str:
    """A new cookie for the holder of this key."""
    caller, cookie, now = authenticate(session, key), new_cookie(), clock.now()
    session.execute(delete(SignIn).where(SignIn.expires_at <= now))
    session.add(SignIn(digest=digest_of(cookie), key_id=caller.key_id, expires_at=now + LIFETIME))
    return cookie


def sign_out(session: Session, cookie: str) -> None:
    """Make a cookie worthless, wherever a copy of it is."""
    session.execute(delete(SignIn).where(SignIn.digest == digest_of(cookie)))


def signed_in(session: Session, cookie: str) -> Caller:
    """Who has this cookie. Revoking their key ends its sign-ins too."""
    row = session.get(SignIn, digest_of(cookie))
    if row is None or row.expires_at <= clock.now():
        raise Unauthorized("Sign in first.")
    return caller_by_key_id(session, row.key_id)

"""Sends the outbox's messages, each at least once, and tries again after a failure."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import timedelta

import httpx
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core import clock
from app.core.database import Database
from app.core.tls import trusted_authorities
from app.webhooks.hosts import refusal
from app.webhooks.signing import signed_headers
from app.webhooks.tables import Message, Webhook

RETRY_WAITS_S = (5, 30, 120, 600, 1800, 3600, 3 * 3600, 6 * 3600, 12 * 3600)
DEADLINE_S = 10.0
BATCH = 50
# A claimed message comes due again after this long, in case its sender dies.
CLAIM = timedelta(minutes=1)
_HEADERS = {"Content-Type": "application/json", "User-Agent": "Daybefore"}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Attempt:
    message_id: int
    number: int
    url: str
    headers: dict[str, str]
    body: str


def deliver_due(database: Database) -> None:
    """Make one attempt at each message that is due. Several workers may call this at once."""
    due = select(Message, Webhook).join(Webhook).where(Message.next_attempt_at <= clock.now())
    with database.read() as session:
        if session.execute(due.limit(1)).first() is None:
            return
    with database.write() as session:
        unclaimed = due.order_by(Message.id).limit(BATCH)
        rows = session.execute(unclaimed.with_for_update(of=Message, skip_locked=True)).all()
        attempts = [_claim(message, webhook) for message, webhook in rows]
    errors = asyncio.run(_send_all(attempts))
    with database.write() as session:
        for attempt, error in zip(attempts, errors, strict=True):
            _settle(session, attempt, error)


def _claim(message: Message, webhook: Webhook) -> _Attempt:
    now = clock.now()
    message.attempts += 1
    message.next_attempt_at = now + CLAIM
    headers = signed_headers(webhook.secret, message.uid, int(now.timestamp()), message.body)
    return _Attempt(message.id, message.attempts, webhook.url, headers, message.body)


async def _send_all(attempts: list[_Attempt]) -> list[str | None]:
    """All go at once, so that a slow receiver holds up no other."""
    # A bare transport knows no redirect and no proxy, which would take the message past the
    # operator's list of hosts, and keeps no receiver's cookies.
    async with httpx.AsyncHTTPTransport(verify=trusted_authorities()) as transport:
        return await asyncio.gather(*(_send(transport, attempt) for attempt in attempts))


async def _send(transport: httpx.AsyncHTTPTransport, attempt: _Attempt) -> str | None:
    """What went wrong, or None. The receiver's body is never read."""
    # The list of hosts may have changed since the webhook was made.
    if cause := refusal(attempt.url):
        return cause
    try:
        headers = _HEADERS | attempt.headers
        request = httpx.Request("POST", attempt.url, headers=headers, content=attempt.body)
        async with asyncio.timeout(DEADLINE_S):
            response = await transport.handle_async_request(request)
            await response.aclose()
    except TimeoutError:
        return f"The receiver did not answer within {DEADLINE_S:g} s."
    except Exception as error:  # Whatever one receiver does, the others' results must be stored.
        return f"The receiver could not be reached ({type(error).__name__}: {error})."
    if response.is_success:
        return None
    hint = " Redirects are not followed." if response.is_redirect else ""
    return f"The receiver answered HTTP {response.status_code}.{hint}"


def _settle(session: Session, attempt: _Attempt, error: str | None) -> None:
    message = session.get(Message, attempt.message_id, with_for_update=True)
    if message is None or message.attempts != attempt.number:
        return
    message.error = error
    if error is None:
        message.status, message.next_attempt_at = "delivered", None
        return
    log.warning("Attempt %d for webhook %d failed. %s", attempt.number, message.webhook_id, error)
    if attempt.number > len(RETRY_WAITS_S):
        message.status, message.next_attempt_at = "failed", None
    else:
        message.next_attempt_at = clock.now() + timedelta(seconds=RETRY_WAITS_S[attempt.number - 1])

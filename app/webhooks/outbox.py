"""Events, written down with the change that they tell of, so that both are stored or neither."""

import json
import secrets
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core import clock
from app.runs.tables import Run
from app.webhooks.tables import Event, Message, Webhook


def announce_run(session: Session, run: Run) -> None:
    """Tell of a day's run that has just succeeded or failed."""
    about = {"run": run.id, "date": str(run.day)}
    if run.status == "failed":
        _enqueue(session, "run.failed", about | {"error": run.error})
    else:
        totals = {name: (run.figures or {}).get(name) for name in ("served", "unserved", "cost")}
        _enqueue(session, "run.succeeded", about | totals)


def announce_publication(session: Session, day: date, version: int, run_id: int) -> None:
    """Tell of a new version of a schedule. It names no demand, so it can go to a carrier."""
    _enqueue(session, "run.published", {"run": run_id, "date": str(day), "version": version})


def announce_outcomes(session: Session, outcomes: Sequence[dict[str, object]]) -> None:
    """Tell of outcomes that were recorded, changed or undone. Each names its `carrier`."""
    for webhook in _listeners(session, "outcome.recorded"):
        own = [each for each in outcomes if webhook.carrier in (None, each["carrier"])]
        session.add_all(_message(webhook, "outcome.recorded", data) for data in own)


def _enqueue(session: Session, event: Event, data: dict[str, object]) -> None:
    session.add_all(_message(webhook, event, data) for webhook in _listeners(session, event))


def _listeners(session: Session, event: Event) -> list[Webhook]:
    # The shared lock keeps a webhook that is deleted just now from failing the whole change.
    webhooks = session.scalars(select(Webhook).with_for_update(read=True, key_share=True))
    return [webhook for webhook in webhooks if event in webhook.events]


def _message(webhook: Webhook, event: Event, data: dict[str, object]) -> Message:
    now = clock.now()
    return Message(
        webhook_id=webhook.id,
        uid=f"msg_{secrets.token_hex(16)}",
        event=event,
        body=json.dumps({"type": event, "timestamp": now.isoformat(), "data": data}),
        next_attempt_at=now,
    )

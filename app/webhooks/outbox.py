"""Events, written down with the change that they tell of, so that both are stored or neither."""

import json
import secrets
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


def _enqueue(session: Session, event: Event, data: dict[str, object]) -> None:
    now = clock.now()
    body = json.dumps({"type": event, "timestamp": now.isoformat(), "data": data})
    # The shared lock keeps a webhook that is deleted just now from failing the whole change.
    webhooks = session.scalars(select(Webhook).with_for_update(read=True, key_share=True))
    session.add_all(
        Message(
            webhook_id=webhook.id,
            uid=f"msg_{secrets.token_hex(16)}",
            event=event,
            body=body,
            next_attempt_at=now,
        )
        for webhook in webhooks.all()
        if event in webhook.events
    )

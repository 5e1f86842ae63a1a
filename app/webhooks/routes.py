"""Routes by which a dispatcher sets up webhooks and sees what became of their messages."""

from fastapi import APIRouter
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.accounts import audit
from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.dependencies import RowId, SessionDep
from app.core.errors import Conflict, Invalid, NotFound
from app.core.paging import Page, PagingDep
from app.webhooks.hosts import refusal
from app.webhooks.schemas import CreatedWebhook, MessageView, NewWebhook, WebhookView
from app.webhooks.signing import new_secret
from app.webhooks.tables import Message, Webhook

MAX_WEBHOOKS = 100

router = APIRouter(prefix="/v1/webhooks", tags=["Webhooks"], dependencies=[DISPATCHERS_ONLY])


@router.post("", status_code=201)
def create_webhook(new: NewWebhook, caller: Dispatcher, session: SessionDep) -> CreatedWebhook:
    """Have events sent to an address on a host that `DAYBEFORE_WEBHOOK_HOSTS` lists."""
    if cause := refusal(new.url):
        raise Invalid(f"No webhook can go to this `url`. {cause}")
    if session.scalars(select(func.count(Webhook.id))).one() >= MAX_WEBHOOKS:
        raise Conflict(f"There are {MAX_WEBHOOKS} webhooks, which is the limit. Delete one first.")
    events = sorted(set(new.events))
    webhook = Webhook(url=new.url, events=events, carrier=new.carrier, secret=new_secret())
    session.add(webhook)
    session.flush()
    audit.record(session, caller.actor, "webhook.create", str(webhook.id), events=webhook.events)
    return CreatedWebhook.model_validate(webhook)


@router.get("")
def list_webhooks(paging: PagingDep, session: SessionDep) -> Page[WebhookView]:
    """Every webhook, oldest first."""
    return paging.fetch(session, select(Webhook).order_by(Webhook.id), WebhookView.model_validate)


@router.get("/{id}/messages")
def list_messages(id: RowId, paging: PagingDep, session: SessionDep) -> Page[MessageView]:
    """A webhook's messages, newest first, each with its attempts and its last error."""
    query = select(Message).filter_by(webhook_id=_find(session, id).id)
    return paging.fetch(session, query.order_by(Message.id.desc()), MessageView.model_validate)


@router.delete("/{id}", status_code=204)
def delete_webhook(id: RowId, caller: Dispatcher, session: SessionDep) -> None:
    """Remove a webhook, with the messages that it has not had yet."""
    session.delete(_find(session, id))
    audit.record(session, caller.actor, "webhook.delete", str(id))


def _find(session: Session, webhook_id: int) -> Webhook:
    webhook = session.get(Webhook, webhook_id)
    if webhook is None:
        raise NotFound(f"There is no webhook {webhook_id}.")
    return webhook

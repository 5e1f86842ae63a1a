"""What the API reads and writes about webhooks."""

from datetime import datetime

from pydantic import ConfigDict, Field

from app.core.bodies import Body, View
from app.webhooks.tables import Event, MessageStatus
from daybefore._for_service.formats import Id


class NewWebhook(Body):
    """Where to send which events. The operator must have allowed the host."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"url": "https://hooks.example/daybefore", "events": ["run.published"]}]
        }
    )

    url: str = Field(max_length=2000)
    """Where each message is posted."""
    events: list[Event] = Field(
        default=["run.succeeded", "run.failed", "run.published"],
        min_length=1,
        description="What it is told of.",
    )
    carrier: Id | None = Field(
        default=None, max_length=200, description="It is sent this carrier's outcomes only."
    )


class WebhookView(View):
    """A webhook, without its secret."""

    id: int
    """The webhook's number."""
    url: str
    """Where each message is posted."""
    events: list[Event]
    """What it is told of."""
    carrier: str | None = Field(description="The only carrier whose outcomes it is sent.")
    created_at: datetime
    """When it was made."""


class CreatedWebhook(WebhookView):
    """A new webhook."""

    secret: str = Field(description="Verifies the signatures. It is shown only this once.")


class MessageView(View):
    """One message, and how its delivery stands."""

    uid: str = Field(description="The `webhook-id` header.")
    event: Event
    """What it tells of."""
    body: str
    """The JSON that is posted."""
    status: MessageStatus
    """Whether it has arrived."""
    attempts: int
    """How often it was sent."""
    next_attempt_at: datetime | None
    """When it will be sent again."""
    error: str | None = Field(description="Why the last attempt failed.")
    created_at: datetime
    """When the event happened."""

"""What the API reads and writes about outcomes."""

from typing import Annotated

from pydantic import Field

from app.core.bodies import Body, View
from app.network.typed_times import LocalTime
from app.schedules.outcome_tables import Outcome
from daybefore._for_service.formats import Label, Text

Remark = Annotated[Text, Field(max_length=500)]
EXAMPLE = [{"carrier": "acme", "demand": "A-1", "outcome": "done", "at": "09:40"}]


class NewOutcome(Body):
    """What became of one demand. For a split demand, it holds for every part."""

    carrier: Label | None = Field(default=None, description="Null for a demand that has none.")
    demand: Label = Field(description="The carrier's own id for it.")
    outcome: Outcome | None = Field(description="Null takes back what was recorded.")
    reason: Remark | None = Field(default=None, description="Free text, such as why it failed.")
    at: LocalTime | None = Field(
        default=None, description="The local time at which the stop was over. By default, now."
    )


class RecordedOutcomes(View):
    """What a list of outcomes changed."""

    recorded: int = Field(description="Demands whose outcome is new or different.")
    unchanged: int = Field(description="Demands that had this outcome already.")

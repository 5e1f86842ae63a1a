"""The operator's choices about schedules."""

from pydantic import Field

from app.core.settings import FeatureSettings


class ScheduleSettings(FeatureSettings):
    """`public_url` starts every tracking link; without it, the address of the request does."""

    public_url: str = Field(default="", pattern=r"^(https?://\S+)?$")
    promise_minutes: int = Field(default=30, ge=0, le=24 * 60)

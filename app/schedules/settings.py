"""The operator's choices about schedules."""

from urllib.parse import urlsplit

from pydantic import Field, field_validator

from app.core.settings import FeatureSettings


class ScheduleSettings(FeatureSettings):
    """`public_url` starts every tracking link; without it, the address of the request does."""

    public_url: str = Field(default="", pattern=r"^(https?://\S+)?$")
    promise_minutes: int = Field(default=30, ge=0, le=24 * 60)

    @field_validator("public_url")
    @classmethod
    def _names_a_whole_site(cls, url: str) -> str:
        """Pages, scripts and cookies all take the site's root for their own."""
        parts = urlsplit(url)
        if url.rstrip("/") not in ("", f"{parts.scheme}://{parts.netloc}"):
            raise ValueError(
                "write https://HOST or https://HOST:PORT, with no path: the service cannot lie"
                " under one, so give it a host name of its own"
            )
        return url

"""The server that places addresses, and how the service treats it."""

from pydantic import Field, HttpUrl, field_validator

from app.core.settings import FeatureSettings


class GeocoderSettings(FeatureSettings):
    """`docs/sending/addresses.md` explains each."""

    geocoder_url: str | None = Field(default=None, repr=False)
    geocoder_per_second: float = Field(default=1, ge=0.001, allow_inf_nan=False)
    geocoder_wait_minutes: float = Field(default=15, ge=0, le=720)

    @field_validator("geocoder_url")
    @classmethod
    def _is_a_plain_address(cls, text: str | None) -> str | None:
        if text is None:
            return None
        url = HttpUrl(text)
        if url.query is not None or url.fragment is not None:
            raise ValueError("give the server's address up to `/search`, with no `?` or `#`")
        return str(url).rstrip("/").removesuffix("/search")

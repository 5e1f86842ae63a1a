"""How long drives are kept."""

from pydantic import Field

from app.core.settings import FeatureSettings


class StreetSettings(FeatureSettings):
    """Streets change, so drives are fetched anew after this many days; with 0, for every run."""

    street_cache_days: int = Field(default=30, ge=0, le=3650)

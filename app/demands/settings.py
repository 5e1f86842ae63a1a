"""The limits on how many demands the service takes."""

from pydantic import PositiveInt

from app.core.settings import FeatureSettings


class DemandLimits(FeatureSettings):
    """`docs/operating/limits.md` explains each."""

    max_batch_rows: PositiveInt = 50_000
    max_demands_per_day: PositiveInt = 100_000

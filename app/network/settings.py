"""The limit on a network's size."""

from pydantic import PositiveInt

from app.core.settings import FeatureSettings


class NetworkLimits(FeatureSettings):
    """`docs/operating/limits.md` explains each."""

    max_matrix_rows: PositiveInt = 3000
    max_network_records: PositiveInt = 5000

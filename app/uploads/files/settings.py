"""The limit on a workbook's size."""

from pydantic import PositiveInt

from app.core.settings import MEBIBYTE, FeatureSettings


class UploadLimits(FeatureSettings):
    """`docs/operating/limits.md` explains each."""

    max_unpacked_bytes: PositiveInt = 64 * MEBIBYTE

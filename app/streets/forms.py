"""Fetched drives as a profile of the problem file: full matrices, or a list for each place."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from daybefore._for_service import formats
from daybefore._for_service.formats import Matrix, Profile

DRIVE = np.dtype([("origin", "i4"), ("target", "i4"), ("duration_s", "f8"), ("distance_m", "f8")])
Drives = NDArray[Any]
"""An array of `DRIVE`. Infinity means that there is no way."""


def as_matrices(drives: Drives, size: int) -> Profile:
    """Rows that no drive names have no way."""

    def matrix(measure: str) -> Matrix:
        cells = np.full((size, size), np.inf)
        cells[drives["origin"], drives["target"]] = drives[measure]
        np.fill_diagonal(cells, 0)
        return [
            [None if cell == np.inf else cell for cell in row.round(1).tolist()] for row in cells
        ]

    return Profile.model_construct(
        durations_s=matrix("duration_s"), distances_m=matrix("distance_m")
    )


def as_lists(drives: Drives, size: int) -> Profile:
    """Only the drives that lead somewhere else, and have a way."""
    drives = drives[np.isfinite(drives["duration_s"]) & (drives["origin"] != drives["target"])]
    drives = drives[np.argsort(drives["origin"].astype(np.int64) * size + drives["target"])]
    rows = [
        formats.Drives.model_construct(
            to=row["target"].tolist(),
            durations_s=row["duration_s"].round(1).tolist(),
            distances_m=row["distance_m"].round(1).tolist(),
        )
        for row in np.split(drives, np.searchsorted(drives["origin"], np.arange(1, size)))
    ]
    return Profile.model_construct(drives=rows)

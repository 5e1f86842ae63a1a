"""A profile's listed drives as NumPy arrays, for the code that reads all of them at once."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daybefore._format.profiles import Drives


class DriveArrays(NamedTuple):
    """One entry in each array for each drive, in order of origin and then of target."""

    origins: NDArray[np.int32]
    targets: NDArray[np.int32]
    metres: NDArray[np.float64]
    seconds: NDArray[np.float64]


def drive_arrays(drives: list[Drives]) -> DriveArrays:
    """Lay the rows end to end."""
    return DriveArrays(
        np.repeat(np.arange(len(drives), dtype=np.int32), [len(row.to) for row in drives]),
        np.fromiter(chain.from_iterable(row.to for row in drives), np.int32),
        np.fromiter(chain.from_iterable(row.distances_m for row in drives), np.float64),
        np.fromiter(chain.from_iterable(row.durations_s for row in drives), np.float64),
    )

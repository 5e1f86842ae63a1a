"""How vehicles travel: the profiles of a problem file."""

import operator
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from daybefore._format.values import LARGEST_COUNT, Amount, Ratio, Record, Time, clock


def _square(rows: list[list[float | None]]) -> list[list[float | None]]:
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise ValueError(
                f"must be square, but has {len(rows)} rows, and row {index} has {len(row)} entries"
            )
    return rows


# A row stops at its first bad cell: a matrix of strings must not yield millions of faults.
Matrix = Annotated[
    list[Annotated[list[Amount | None], Field(fail_fast=True)]], AfterValidator(_square)
]
_Index = Annotated[int, Field(strict=True, ge=0, le=LARGEST_COUNT)]


class Drives(Record):
    """The drives that start at one `index`. There is no way to an index that is not listed."""

    to: list[_Index] = Field(fail_fast=True)
    """The `index` at the end of each drive, in rising order."""
    durations_s: list[Amount] = Field(fail_fast=True)
    """The driving time to each."""
    distances_m: list[Amount] = Field(fail_fast=True)
    """The distance to each."""

    @model_validator(mode="after")
    def _lists_each_drive_once(self) -> Self:
        if not len(self.to) == len(self.durations_s) == len(self.distances_m):
            raise ValueError("`to`, `durations_s` and `distances_m` must be equally long")
        if not all(map(operator.lt, self.to, self.to[1:])):
            raise ValueError("`to` must be in rising order, with no index twice")
        return self


class Congestion(Record):
    """The pace of a profile from one time until the next entry."""

    start: Time = Field(alias="from")
    """When this pace begins."""
    factor: Ratio | None = None
    """Multiplies the profile's usual driving times."""
    durations_s: Matrix | None = None
    """Driving times of its own, null exactly where the profile has no way."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.factor is None) == (self.durations_s is None):
            raise ValueError("needs either `factor` or `durations_s`, and not both")
        return self


class Profile(Record):
    """How a vehicle travels: at a speed along the straight line, by matrices, or by a list."""

    speed_kmh: Ratio | None = None
    """The speed along the straight line."""
    detour: Ratio = 1
    """Multiplies the length of the straight line."""
    durations_s: Matrix | None = None
    """Driving times from row to column, by each location's `index`. Null means no way."""
    distances_m: Matrix | None = None
    """Distances, laid out as `durations_s` is."""
    drives: list[Drives] | None = Field(default=None, exclude_if=lambda drives: drives is None)
    """For a day too large for matrices: the drives from each `index`, in order of index."""
    congestion: list[Congestion] = []
    """Changes of pace through the day, in time order."""

    @field_validator("congestion")
    @classmethod
    def _is_in_time_order(cls, entries: list[Congestion]) -> list[Congestion]:
        for earlier, later in pairwise(entries):
            if later.start < earlier.start:
                raise ValueError(
                    f"must be in time order, but {clock(later.start)} "
                    f"follows {clock(earlier.start)}"
                )
        return entries

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if self.drives is not None:
            self._require_drives_alone(self.drives)
        elif self.speed_kmh is not None:
            if self.durations_s is not None or self.distances_m is not None:
                raise ValueError("has `speed_kmh` as well as a matrix; keep one of the two")
        elif self.durations_s is None or self.distances_m is None:
            raise ValueError("needs `speed_kmh`, or both `durations_s` and `distances_m`")
        elif len(self.durations_s) != len(self.distances_m):
            raise ValueError(
                f"`durations_s` has {len(self.durations_s)} rows, "
                f"but `distances_m` has {len(self.distances_m)}"
            )
        elif self.detour != 1:
            raise ValueError("`detour` applies to `speed_kmh` only, and not to matrices")
        for number, entry in enumerate(self.congestion):
            if entry.durations_s is not None:
                self._require_same_ways(f"`congestion[{number}].durations_s`", entry.durations_s)
        return self

    def _require_drives_alone(self, drives: list[Drives]) -> None:
        others = (self.speed_kmh, self.durations_s, self.distances_m)
        if self.detour != 1 or any(other is not None for other in others):
            raise ValueError("has `drives` as well as a speed, a detour or a matrix; keep one form")
        if any(entry.factor is None for entry in self.congestion):
            raise ValueError("has `drives`, so each `congestion` entry needs a `factor`")
        for origin, row in enumerate(drives):
            if row.to and row.to[-1] >= len(drives):
                raise ValueError(
                    f"`drives[{origin}]` leads to index {row.to[-1]}, "
                    f"but `drives` has only {len(drives)} entries"
                )

    def _require_same_ways(self, name: str, rows: Matrix) -> None:
        base = self.durations_s
        if base is not None and len(rows) != len(base):
            raise ValueError(f"{name} has {len(rows)} rows, but `durations_s` has {len(base)}")
        for origin, row in enumerate(rows):
            closed = _gaps(row)
            differing = closed ^ _gaps(base[origin]) if base else closed
            if differing and self.distances_m:
                differing -= closed & _gaps(self.distances_m[origin])
            if differing := differing - {origin}:
                raise ValueError(
                    f"{name} must be null exactly where the profile has no way, "
                    f"but differs in row {origin}, column {min(differing)}"
                )


def _gaps(row: list[float | None]) -> set[int]:
    return {column for column, cell in enumerate(row) if cell is None}

"""The moments of a stop, and what is known of them on a day that has begun."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple


class Moment(IntEnum):
    """The events of one stop."""

    ARRIVE = 0
    START = 1
    DONE = 2
    DEPART = 3


class Actual(NamedTuple):
    """The times of one stop, as far as they are known."""

    arrive: float | None = None
    start: float | None = None
    done: float | None = None
    """When its work ended."""
    depart: float | None = None


@dataclass(frozen=True)
class Facts:
    """Times that a replay takes as they are, in seconds since midnight.

    All that comes before a known time in a vehicle's day has happened by then. No customer stop
    after a vehicle's last known time starts before `now`. Other stops are seldom reported, so
    silence about them says nothing, and they are replayed as usual.
    """

    now: float
    stops: Mapping[tuple[str, int], Actual] = field(default_factory=dict)
    """By the vehicle's id and the stop's index."""

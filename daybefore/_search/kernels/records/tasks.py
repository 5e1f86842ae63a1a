"""What Python can ask of the kernels."""

from enum import IntEnum, auto


class Task(IntEnum):
    """`loop.entry` runs these."""

    FIND_NEIGHBOURS = auto()
    READ_DRAFT = auto()
    WRITE_DRAFT = auto()
    MAKE_VALID = auto()
    WEIGH_PEAK = auto()
    FILL = auto()
    ANNEAL = auto()
    EVICT_VEHICLE = auto()
    EVICT_TRIP = auto()
    UNPIN = auto()
    START_EARLY = auto()
    SHORTEN_DAYS = auto()
    COPY_TO = auto()
    IS_BETTER = auto()

"""How busy the freighters are at each time of day, as far as the windows tell."""

import numpy as np

from daybefore._format.values import Window
from daybefore._search.encoding.tables import Array, flat

_SLOTS = 256
_SHARPNESS = 2.0


def slots_per_second(horizon: Window) -> float:
    """Turns a time since the horizon's start into a cell of the table."""
    return _SLOTS / max(1, horizon.end - horizon.start)


def pressure_table(demands: Array, horizon: Window) -> Array:
    """From 0 to 1, for equal slots of the horizon. Each demand is spread over its windows."""
    per_second = slots_per_second(horizon)
    first, last = (
        np.clip((demands[end] - horizon.start) * per_second, 0, _SLOTS - 1).astype(int)
        for end in ("opens", "closes")
    )
    rate = 1 / np.maximum(1, last + 1 - first)
    steps = np.bincount(first, rate, _SLOTS + 1) - np.bincount(last + 1, rate, _SLOTS + 1)
    load = np.maximum(0, steps.cumsum()[:_SLOTS])
    return flat("pressure", (load / max(load.max(), 1e-9)) ** _SHARPNESS)

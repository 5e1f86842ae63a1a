"""The few promises that may give way, where that saves a whole vehicle."""

import numpy as np

from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Array

_MOST_LIFTED = 0.015  # Of the promises. On a day that is under way, none.


class Leeway:
    """Gives some demands their own windows back, which their promises had narrowed."""

    def __init__(self, day: Day) -> None:
        self._demands, self._windows = day.tables["demands"], day.tables["windows"]
        self._kept, promised = self._demands.copy(), int(self._is_promised().sum())
        self._least_promised = promised - (0 if day.underway else int(_MOST_LIFTED * promised))

    def lift(self, is_missing: Array) -> None:
        """Lift the promises of demands that are not in the plan, as far as the leeway goes."""
        is_promised = self._is_promised()
        most = int(is_promised.sum()) - self._least_promised
        for number in np.flatnonzero(is_missing & is_promised)[:most]:
            demand = self._demands[number]
            first, count = demand["first_own_window"], demand["own_window_count"]
            windows = self._windows[first : first + count]
            demand["first_window"], demand["window_count"] = first, count
            demand["opens"], demand["closes"] = windows["start"][0], windows["end"][-1]

    def keep(self) -> None:
        """Leave the promises lifted that have been."""
        self._kept[:] = self._demands

    def undo(self) -> None:
        """Make the promises count again that were lifted since the last `keep`."""
        self._demands[:] = self._kept

    def _is_promised(self) -> Array:
        return np.asarray(self._demands["first_window"] != self._demands["first_own_window"])

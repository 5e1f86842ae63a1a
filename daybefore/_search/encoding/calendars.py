"""The tables of windows and sites."""

from collections.abc import Sequence

from daybefore._format.problem import Depot, Opening, Satellite, Zone
from daybefore._format.values import Window
from daybefore._search.encoding.tables import Fields
from daybefore._search.kernels.records.day import DEPOT, NEVER, SATELLITE, ZONE

UNLIMITED = 2**31 - 1
Span = tuple[float, float]


def count_limit(count: int | None) -> int:
    """A limit on a number of things, as the kernels store it."""
    return UNLIMITED if count is None else count


def limit(amount: float | None) -> float:
    """A limit on a time, a size or a distance, as the kernels store it."""
    return NEVER if amount is None else amount


class Calendars:
    """Collects every list of windows in one table."""

    def __init__(self, horizon: Window) -> None:
        self.horizon = horizon
        self.rows: list[Fields] = []

    def add(self, rows: Sequence[Fields]) -> tuple[int, int]:
        """Store windows as they are. Returns the first one's number, and their count."""
        self.rows.extend(rows)
        return len(self.rows) - len(rows), len(rows)

    def add_union(self, windows: Sequence[Window] | None) -> tuple[int, int]:
        """Store the times that are inside a window and the horizon, as sorted, separate windows.

        Where there are none, one window that ends before it starts is stored.
        """
        spans: list[Span] = []
        for window in sorted([self.horizon] if windows is None else windows, key=lambda w: w.start):
            start, end = max(window.start, self.horizon.start), min(window.end, self.horizon.end)
            if start > end:
                continue
            if spans and start <= spans[-1][1]:
                spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
            else:
                spans.append((start, end))
        return self.add([{"start": start, "end": end} for start, end in spans or [(NEVER, -NEVER)]])

    def site_row(self, site: Zone | Satellite | Depot) -> Fields:
        """A row of the table of sites."""
        row = {"max_stay": NEVER, "max_wait": NEVER, "capacity": UNLIMITED}
        if isinstance(site, Depot):
            return row | {"kind": DEPOT, "capacity": count_limit(site.capacity)}
        if isinstance(site, Satellite):
            return row | self._satellite_row(site)
        first, count = self.add_union(site.open)
        return row | {"kind": ZONE, "first_window": [first] * 2, "window_count": [count] * 2}

    def _satellite_row(self, site: Satellite) -> Fields:
        all_day = [Opening.model_validate(self.horizon.model_dump())]
        openings = sorted(
            all_day if site.open is None else site.open, key=lambda w: (w.start, w.end)
        )
        bays = [
            [
                count_limit(site.truck_bays if own.truck_bays is None else own.truck_bays),
                count_limit(
                    site.freighter_bays if own.freighter_bays is None else own.freighter_bays
                ),
            ]
            for own in openings
        ]
        calendar = list(zip(openings, bays, strict=True))
        first, count = self.add([{"start": w.start, "end": w.end, "bays": b} for w, b in calendar])
        usable = [self.add_union([w for w, b in calendar if b[tier] > 0]) for tier in range(2)]
        return {
            "kind": SATELLITE,
            "max_stay": limit(site.max_stay_s),
            "max_wait": limit(site.max_wait_s),
            "storage": site.storage_s,
            "sorting": site.sorting_s,
            "first_window": [first for first, _ in usable],
            "window_count": [count for _, count in usable],
            "first_opening": first,
            "opening_count": count,
            "fewest_bays": [
                min((b[tier] for b in bays if b[tier]), default=UNLIMITED) for tier in range(2)
            ],
        }

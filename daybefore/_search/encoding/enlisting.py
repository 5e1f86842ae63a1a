"""Finding each vehicle of a given plan a crew and its homes, within the day's counts."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from daybefore._format.plan import Vehicle
from daybefore._search.encoding.day import Day
from daybefore._search.kernels.records.day import DEPOT, ENDS_ANYWHERE, NONE, TRUCK


class Enlistment:
    """Hands out the day's vehicles, one by one."""

    def __init__(self, day: Day, vehicles: Sequence[Vehicle]) -> None:
        self._day, self._types, self._sites = day, day.tables["types"], day.tables["sites"]
        self._calls_at = day.grid("calls_at", len(day.crews))
        self._used: Counter[tuple[object, ...]] = Counter()
        self._crew_of = {
            (name, crew.kind.id): number
            for number, crew in enumerate(day.crews)
            for name in crew.names or ()
        }
        # A rider who is in the plan keeps their place, even if a stand-in is enlisted before them.
        self._used.update(
            ("crew", self._crew_of[v.id, v.type])
            for v in vehicles
            if (v.id, v.type) in self._crew_of
        )

    def enlist(self, vehicle: Vehicle, tier: int) -> tuple[int, int, int] | None:
        """A vehicle's crew, start and end; None if the day has no room for it.

        A truck with no home has neither, since it starts where it first loads.
        """
        named = self._crew_of.get((vehicle.id, vehicle.type))
        for crew in self._stand_ins(vehicle) if named is None else [named]:
            row = self._types[crew]
            family = int(row["family"])
            if row["tier"] != tier or self._used["family", family] >= row["family_count"]:
                return None
            if self._used["crew", crew] - (named is not None) >= row["count"]:
                continue
            home = int(row["home"])
            homes = (home, home) if tier == TRUCK else self._take_depots(vehicle, crew)
            if homes is not None:
                self._used["family", family] += 1
                self._used["crew", crew] += named is None
                return crew, *homes
        return None

    def _stand_ins(self, vehicle: Vehicle) -> list[int]:
        """The crews of a vehicle's type, those that fit its hours and its start best first."""
        first, last = vehicle.stops[0], vehicle.stops[-1]

        def misfit(number: int) -> tuple[float, bool]:
            crew = self._day.crews[number]
            outside = max(0.0, crew.shift[0] - first.start) + max(0.0, last.arrive - crew.shift[1])
            return outside, crew.home not in (None, first.place)

        crews = enumerate(self._day.crews)
        return sorted((n for n, crew in crews if crew.kind.id == vehicle.type), key=misfit)

    def _take_depots(self, vehicle: Vehicle, crew: int) -> tuple[int, int] | None:
        row, used, capacity = self._types[crew], self._used, self._sites["capacity"]
        family, ends_anywhere = int(row["family"]), row["ends_at"] == ENDS_ANYWHERE
        fleets = self._day.grid("fleets", len(self._sites))
        allowed = np.flatnonzero((self._sites["kind"] == DEPOT) & self._calls_at[crew]).tolist()
        ends = [site for site in allowed if used["ends", site] < capacity[site]]
        starts = [
            site
            for site in (allowed if ends_anywhere else ends)
            if row["home"] in (NONE, site)
            and used["starts", site] < capacity[site]
            and used[site, family] < fleets[site, family]
        ]
        if not starts or not ends:
            return None
        start, end = (self._day.site_number.get(vehicle.stops[n].place, NONE) for n in (0, -1))
        start = start if start in starts else starts[0]
        end = (end if end in ends else ends[0]) if ends_anywhere else start
        used.update([("starts", start), ("ends", end), (start, family)])
        return start, end

"""Distances and driving times, for solvers written in Python. The checker has its own."""

import math
from bisect import bisect_left, bisect_right

from daybefore._format.problem import Problem
from daybefore._format.profiles import Drives, Matrix, Profile
from daybefore._format.values import Location

EARTH_RADIUS_M = 6_371_008.8


def same_place(a: Location, b: Location) -> bool:
    """Whether two locations are equal: by index where both have one, or else by coordinates."""
    if a.index is not None and b.index is not None:
        return a.index == b.index
    if a.lat is not None and b.lat is not None:
        return a.lat == b.lat and a.lon == b.lon
    return a.x is not None and a.x == b.x and a.y == b.y


class Travel:
    """How one profile gets from place to place. Where there is no way, every figure is infinite."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        # Of two entries from one time, the later one holds.
        self._congestion = {entry.start: entry for entry in profile.congestion}.values()
        self.changes = [entry.start for entry in self._congestion]
        """The times at which the pace changes."""

    def metres(self, a: Location, b: Location) -> float:
        """The length of the drive."""
        if same_place(a, b):
            return 0.0
        profile = self._profile
        if profile.drives is not None:
            return _listed(profile.drives, a, b)[0]
        if profile.durations_s is None or profile.distances_m is None:
            return _straight_line_m(a, b) * profile.detour
        if _cell(profile.durations_s, a, b) == math.inf:
            return math.inf
        return _cell(profile.distances_m, a, b)

    def durations(self, a: Location, b: Location) -> list[float]:
        """Seconds for the whole drive at each pace: the base, then each congestion entry's."""
        profile = self._profile
        metres = self.metres(a, b)
        if metres == math.inf or (metres == 0 and same_place(a, b)):
            return [metres] * (len(self.changes) + 1)
        if profile.speed_kmh is not None:
            base = metres * 3.6 / profile.speed_kmh
        elif profile.drives is not None:
            base = _listed(profile.drives, a, b)[1]
        else:
            base = _cell(profile.durations_s or [], a, b)
        durations = [base]
        for entry in self._congestion:
            own = _cell(entry.durations_s or [], a, b)
            durations.append(base * (entry.factor or 1) if own == math.inf else own)
        return durations

    def arrival(self, a: Location, b: Location, depart: float) -> float:
        """When a drive that leaves at `depart` arrives."""
        durations = self.durations(a, b)
        now, share = depart, 1.0
        for pace in range(bisect_right(self.changes, depart), len(self.changes)):
            if now + share * durations[pace] <= self.changes[pace]:
                return now + share * durations[pace]
            share -= (self.changes[pace] - now) / durations[pace]
            now = self.changes[pace]
        return now + share * durations[-1]

    def departure(self, a: Location, b: Location, arrive: float) -> float:
        """The latest time to leave and be there by `arrive`."""
        durations = self.durations(a, b)
        now, share = arrive, 1.0
        for pace in range(bisect_left(self.changes, arrive), 0, -1):
            if now - share * durations[pace] >= self.changes[pace - 1]:
                return now - share * durations[pace]
            share -= (now - self.changes[pace - 1]) / durations[pace]
            now = self.changes[pace - 1]
        return now - share * durations[0]

    def slowest_s(self, a: Location, b: Location, start: float, end: float) -> float:
        """Seconds for the drive at the slowest pace in force between two times."""
        first, last = bisect_right(self.changes, start), bisect_right(self.changes, end)
        return max(self.durations(a, b)[first : last + 1])


def travel_by_profile(problem: Problem) -> dict[str, Travel]:
    """Each profile's travel, by the profile's name."""
    return {name: Travel(profile) for name, profile in problem.profiles.items()}


def _cell(matrix: Matrix, a: Location, b: Location) -> float:
    if a.index is None or b.index is None or max(a.index, b.index) >= len(matrix):
        return math.inf
    value = matrix[a.index][b.index]
    return math.inf if value is None else value


def _listed(drives: list[Drives], a: Location, b: Location) -> tuple[float, float]:
    """Metres and seconds."""
    if a.index is not None and b.index is not None and a.index < len(drives):
        row = drives[a.index]
        if (found := bisect_right(row.to, b.index) - 1) >= 0 and row.to[found] == b.index:
            return row.distances_m[found], row.durations_s[found]
    return math.inf, math.inf


def _straight_line_m(a: Location, b: Location) -> float:
    if a.lat is not None and a.lon is not None and b.lat is not None and b.lon is not None:
        from_lat, to_lat = math.radians(a.lat), math.radians(b.lat)
        north = math.sin((to_lat - from_lat) / 2) ** 2
        east = math.sin(math.radians(b.lon - a.lon) / 2) ** 2
        haversine = north + math.cos(from_lat) * math.cos(to_lat) * east
        return 2 * EARTH_RADIUS_M * math.asin(min(1.0, math.sqrt(haversine)))
    if a.x is not None and a.y is not None and b.x is not None and b.y is not None:
        return math.hypot(b.x - a.x, b.y - a.y)
    return math.inf

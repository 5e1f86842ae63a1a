"""One thread's memory, and the calls that work on it."""

from typing import Any

import numpy as np

from daybefore._search.compiling import compile_kernels
from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Array, Tables, blank, directory
from daybefore._search.kernels.records import tasks
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import CUSTOMER, STOPS, TRIPS, VEHICLES

_OFFERS = 48
_RUINED_TRIPS = 8
_FINDS = 256
_SEEN_TRIPS = 2**18
_JOURNAL_WORDS = 2**21


def _rows(day: Day, spare_stops: int) -> tuple[int, int]:
    """The most stops that a plan can have, and the most trips, vehicles or handovers."""
    parts = int(day.tables["demands"]["max_parts"].sum())
    return 10 * parts + spare_stops + 16, 2 * parts + spare_stops + 8


def workspace_tables(day: Day, spare_stops: int, seed: int) -> Tables:
    """A thread's working memory, with room for `spare_stops` stops that carry nothing."""
    (stops, others), demands = _rows(day, spare_stops), len(day.problem.demands)
    rows = {
        "settings": 1,
        "control": 1,
        "request": 1,
        "journal": _JOURNAL_WORDS + 400 * stops,
        "marks": stops,
        "trip_marks": others,
        "vehicle_marks": others,
        "touched": stops,
        "touched_vehicles": others,
        "queues": 2,
        "queued": 2 * stops,
        "forgotten": 4 * stops,
        "offers": _OFFERS,
        "pending": 2 * demands,
        "waiting": demands,
        "absences": demands,
        "unfed": others,
        "chosen": others,
        "ruined": _RUINED_TRIPS,
        "finds": _FINDS,
        "hints": _FINDS,
        "missing_before": len(day.priorities),
        "seen_trips": _SEEN_TRIPS,
        "seen_demands": 12 * _SEEN_TRIPS,
        "stays": others,
        "draft": stops,
    }
    tables = {name: blank(name, count) for name, count in rows.items()}
    control = tables["control"]
    control["random"] = np.random.default_rng(seed % 2**64).integers(2**63)
    tables["settings"]["vehicle_cap"], tables["settings"]["goal"] = UNLIMITED, NONE
    control["banned_site"] = control["favoured_type"] = control["focus"] = NONE
    return tables


class Solution:
    """A plan in the kernels' form, at first with nothing served."""

    def __init__(self, day: Day, workspace: Tables) -> None:
        shape, demands = day.tables["shape"][0], day.tables["demands"]
        others = len(workspace["trip_marks"])
        rows = {
            "totals": 1,
            "pools": 4,
            "stops": len(workspace["marks"]),
            "trips": others,
            "vehicles": others,
            "handovers": others,
            "loads": others * int(shape["units"] + shape["products"]),
            "missing": len(day.priorities),
            "type_use": len(day.types),
            "fleet_use": len(day.types) * len(day.sites),
            "site_use": len(day.sites),
        }
        self.tables = day.tables | workspace | {name: blank(name, n) for name, n in rows.items()}
        self.tables["pools"]["free"] = self.tables["site_use"]["first_visit"] = NONE
        self.tables["pools"]["used"][STOPS] = self.tables["totals"]["missing"] = len(demands)
        self.tables["missing"]["amount"] = np.bincount(demands["rank"])
        self.totals: Any = self.tables["totals"][0]
        self.settings: Any = self.tables["settings"][0]
        self.control: Any = self.tables["control"][0]
        self._directory = directory(self.tables)
        self._entry = compile_kernels()

    def perform(self, task: int, number: int = 0, other: "Solution | None" = None) -> bool:
        """Run one of the kernels' tasks."""
        partner = (other or self)._directory
        return self._entry(task, self._directory.ctypes.data, partner.ctypes.data, number)

    def copy_from(self, source: "Solution") -> None:
        """Become the same plan as another."""
        if source is not self:
            source.perform(tasks.COPY_TO, other=self)

    def keep_if_better(self, candidate: "Solution") -> None:
        """Become the same plan as another, if that is valid and better."""
        if candidate.perform(tasks.IS_BETTER, other=self):
            self.copy_from(candidate)

    def rank(self) -> tuple[float, ...]:
        """A key that sorts better plans first."""
        missing = self.tables["missing"]["amount"].tolist()
        return (float(self.totals["short_trips"]), *missing, float(self.totals["cost"]))

    def vehicles(self) -> Array:
        """The table of vehicles, as far as it has been used. A row's number is the vehicle's."""
        return self.tables["vehicles"][: self.tables["pools"]["used"][VEHICLES]]

    def served(self) -> Array:
        """For each demand, whether it is in the plan."""
        return np.asarray(self.tables["stops"]["kind"][: len(self.tables["demands"])] == CUSTOMER)

    def trips(self) -> Array:
        """The table of trips, as far as it has been used."""
        return self.tables["trips"][: self.tables["pools"]["used"][TRIPS]]

    def stops(self) -> Array:
        """The table of stops, as far as it has been used."""
        return self.tables["stops"][: self.tables["pools"]["used"][STOPS]]

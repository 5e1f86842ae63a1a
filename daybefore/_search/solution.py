"""A plan and the working memory in the kernels' form, and the calls that work on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from daybefore._search.compiling import compile_kernels
from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Array, Fields, Tables, blank, directory, filled
from daybefore._search.kernels.insertion.candidates import FIRST_CANDIDATE
from daybefore._search.kernels.insertion.detours import UNLOAD_TRUCK
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER, STOPS, TRIPS, VEHICLES
from daybefore._search.kernels.records.tasks import Task

_WIDE_PATIENCE = 2000  # The steps of an insertion that looks everywhere, and a few for each site.
_RUINED_TRIPS = 8
_SEEN_TRIPS = 2**18
_JOURNAL_WORDS = 2**21


def _rows(day: Day, spare_stops: int) -> tuple[int, int]:
    """The most stops that a plan can have, and the most trips, vehicles or hand-overs."""
    parts = int(day.tables["demands"]["max_parts"].sum())
    return 12 * parts + spare_stops + 16, 2 * parts + spare_stops + 8


def workspace_tables(day: Day, spare_stops: int, seed: int) -> Tables:
    """A search's working memory, with room for `spare_stops` stops that carry nothing."""
    (stops, others), demands = _rows(day, spare_stops), len(day.problem.demands)
    candidates = 2 * (_WIDE_PATIENCE + 8 * len(day.sites))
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
        "invalid": 4 * stops,
        "agenda": stops,
        "new_stops": UNLOAD_TRUCK + 1,
        "candidates": FIRST_CANDIDATE + candidates,
        "ranking": candidates,
        "pending": 2 * demands,
        "waiting": demands,
        "absences": demands,
        "needed_trips": len(day.problem.zones),
        "truckless": 2 * others,
        "chosen": 2 * others,
        "ruined": _RUINED_TRIPS,
        "missing_before": len(day.priorities),
        "seen_trips": _SEEN_TRIPS,
        "seen_demands": 12 * _SEEN_TRIPS,
        "stays": 2 * others,
        "draft": stops,
    }
    tables = {name: blank(name, count) for name, count in rows.items()}
    tables["ranking"]["number"] = FIRST_CANDIDATE + np.arange(candidates)
    control = tables["control"]
    control["random"] = np.random.default_rng(seed % 2**64).integers(2**63)
    tables["settings"]["vehicle_cap"], tables["settings"]["goal"] = UNLIMITED, NONE
    control["banned_site"] = control["favoured_type"] = control["focus"] = NONE
    return tables


class Solution:
    """A plan in the kernels' form, at first with nothing served."""

    def __init__(self, day: Day, workspace: Tables) -> None:
        self._day, shape, demands = day, day.shape, day.tables["demands"]
        stops, others = len(workspace["marks"]), len(workspace["trip_marks"])
        rows = {
            "totals": 1,
            "pools": 4,
            "stops": stops,
            "pauses": stops if shape["has_breaks"] or day.underway else 0,
            "forecasts": stops if shape["has_forecast"] else 0,
            "peak_work": stops,
            "trips": others,
            "vehicles": others,
            "handovers": others,
            "loads": others * int(shape["load_width"]),
            "load_changes": stops * int(shape["units"]) if shape["has_pickups"] else 0,
            "missing": len(day.priorities),
            "type_use": len(day.crews) + shape["families"],
            "fleet_use": shape["families"] * len(day.sites),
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

    def perform(self, task: Task, number: int = 0, other: "Solution | None" = None) -> bool:
        """Run one of the kernels' tasks."""
        partner = (other or self)._directory
        return self._entry(task.value, self._directory.ctypes.data, partner.ctypes.data, number)

    def read(self, rows: Sequence[Fields]) -> None:
        """Build the days of a draft's rows, in a solution that is empty."""
        self.tables["draft"][: len(rows)] = filled("draft", rows)
        self.control["draft_count"] = len(rows)
        self.perform(Task.READ_DRAFT)

    def copy_from(self, source: "Solution") -> None:
        """Become the same plan as another."""
        if source is not self:
            source.perform(Task.COPY_TO, other=self)

    def keep_if_better(self, candidate: "Solution") -> None:
        """Become the same plan as another, if that is valid and better."""
        if candidate.perform(Task.IS_BETTER, other=self):
            self.copy_from(candidate)

    def fill_without(self, held_back: Array) -> None:
        """Insert what fits of the missing demands, but for those that a mask holds back."""
        hopeless = self.tables["demands"]["hopeless"]
        usual, hopeless[held_back] = hopeless.copy(), True
        self.perform(Task.FILL)
        hopeless[:] = usual

    def excess_risk(self) -> float:
        """How many more late stops the plan expects than it should."""
        return max(0.0, float(self.totals["risk"] - self.settings["risk_limit"]))

    def peak_cost(self) -> float:
        """What the work of the busiest hours counts for at present."""
        return float(self.settings["peak_price"] * self.totals["peak_s"])

    def objective(self) -> float:
        """The plan's cost, with the present price of the late stops that it expects."""
        return float(self.totals["cost"] + self.settings["late_price"] * self.totals["risk"])

    def rank(self) -> tuple[float, ...]:
        """A key that sorts better plans first."""
        missing = self.tables["missing"]["amount"].tolist()
        cost = self.totals["cost"] + self.settings["excess_price"] * self.excess_risk()
        return (float(self.totals["short_trips"]), *missing, float(cost))

    def money(self) -> float:
        """The plan's cost by the problem's prices, with no price on any preference."""
        vehicles = self.vehicles()[self.vehicles()["used"]]
        kinds = self.tables["types"][vehicles["type"]]
        per_km = np.array([crew.kind.cost.per_km for crew in self._day.crews])[vehicles["type"]]
        scaled = kinds["fixed"] + vehicles["trips"] * kinds["per_trip"] + vehicles["timed_cost"]
        return float((scaled / self._day.prices.scale + vehicles["metres"] * per_km / 1000).sum())

    def idle_vehicles(self) -> list[int]:
        """The vehicles that have no trip, or a stop that moves nothing. Only a pin keeps those."""
        stops, vehicles, trips = self.stops(), self.vehicles(), self.trips()
        moves_nothing = (stops["kind"] == ARRIVAL) & (stops["first_handover"] == NONE)
        moves_nothing[trips["loading"][(trips["tier"] != NONE) & (trips["items"] == 0)]] = True
        unused = np.flatnonzero(vehicles["used"] & (vehicles["trips"] == 0))
        return sorted({*stops["vehicle"][moves_nothing].tolist(), *unused.tolist()})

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

"""The plans of one search, and the settings under which the kernels work on them."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases.tuning import tuning_tables
from daybefore._search.solution import Solution, workspace_tables

_SMALL_DAY = 30  # Demands; see `kernels.timetable.time_costs`.
_SECOND_IN_METRES = 1e-5  # What a second of a vehicle's day counts for, to break a tie.


class Engine:
    """The current plan, and the best one."""

    def __init__(self, day: Day, spare_stops: int, seed: int) -> None:
        self.day = day
        self.workspace = workspace_tables(day, spare_stops, seed) | tuning_tables(day)
        self.current, self.best = self.new_solution(), self.new_solution()
        if len(day.problem.demands) <= _SMALL_DAY:
            self.configure(
                exact_timing=day.shape["timed"] and not day.shape["has_forecast"],
                second_price=_SECOND_IN_METRES * day.tables["types"]["per_metre"].min(),
            )
        self.configure(audit=bool(os.environ.get("DAYBEFORE_AUDIT")))
        self.current.perform(Task.FIND_NEIGHBOURS, day.first_freighter)

    def new_solution(self) -> Solution:
        """An empty plan, to be worked on between steps."""
        return Solution(self.day, self.workspace)

    def configure(self, **fields: Any) -> None:
        """Set fields of the kernels' `Settings`."""
        for name, value in fields.items():
            self.current.settings[name] = value

    @contextmanager
    def aside(self, **settings: Any) -> Iterator[None]:
        """Work under other settings for a while, and leave the random numbers as they were."""
        usual, random = self.workspace["settings"].copy(), int(self.current.control["random"])
        self.configure(**settings)
        yield
        self.workspace["settings"][:], self.current.control["random"] = usual, random

    @contextmanager
    def retuned(self, **parameters: float) -> Iterator[None]:
        """Work for a while with other values in the kernels' `Tuning`."""
        table = self.workspace["tuning"]
        usual = table.copy()
        for name, value in parameters.items():
            table[name] = value
        yield
        table[:] = usual

    @contextmanager
    def pricing_the_peak(self, price: float) -> Iterator[None]:
        """Put a price on the work of the busiest hours for a while; see `timetable.peak`."""
        self.configure(peak_price=price)
        self.current.perform(Task.WEIGH_PEAK)
        yield
        self.configure(peak_price=0.0)

    def cap_fleets(self, caps: Sequence[int] = (UNLIMITED, UNLIMITED)) -> None:
        """Limit each tier's vehicles. Those within a limit count as paid for.

        Else fixed costs would pay for leaving out one vehicle's freight after another's.
        """
        sunk = [self.day.least_fixed(tier) * (cap < UNLIMITED) for tier, cap in enumerate(caps)]
        self.configure(vehicle_cap=caps, sunk=sunk)

    def anneal(self, iterations: int) -> None:
        """Run the loop on the current plan."""
        self.current.perform(Task.ANNEAL, iterations, self.best)

    def adopt(self, solution: Solution) -> None:
        """Go on from a plan."""
        self.current.copy_from(solution)
        self.current.perform(Task.WEIGH_PEAK)
        self.best.keep_if_better(solution)

    def iterations(self) -> int:
        """How many iterations the current plan has been through."""
        return int(self.current.control["iterations"])

    def cost_scale(self, *, ties_only: bool = False) -> float:
        """What one demand costs, fixed costs aside: temperatures and prices are multiples of it.

        With `ties_only`, it is what its distance costs at the price that only breaks ties.
        """
        best, prices = self.best, self.day.prices
        vehicles = best.vehicles()[best.vehicles()["used"]]
        served = max(1, len(self.day.problem.demands) - int(best.totals["missing"]))
        kinds = self.day.tables["types"][vehicles["type"]]
        variable = vehicles["metres"] * kinds["per_metre"] + vehicles["trips"] * kinds["per_trip"]
        variable += (vehicles["metres"] > 0) * vehicles["timed_cost"] * 0.25
        if ties_only:
            variable = vehicles["metres"] * prices.tie_per_km * prices.scale / 1000
        least = 0.0 if prices.tie_per_km else 1e-3 * float(best.totals["cost"])
        return max(float(variable.sum()), least, 1e-3) / served

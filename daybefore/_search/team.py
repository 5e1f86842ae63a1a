"""The plans and threads of one search. See `kernels.scouting` for how threads share the work."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from daybefore._search.calendars import UNLIMITED
from daybefore._search.encoding import Day
from daybefore._search.kernels import tasks
from daybefore._search.tuning import scouting_iterations, tuning_tables
from daybefore._search.workspace import Slate, scratch_tables

_EXACT_TIMING_UP_TO = 30  # Demands; see `kernels.pricing`.


class Team:
    """The current plan, the best one, and the scouts. No result depends on which is quicker."""

    def __init__(self, day: Day, spare_stops: int, seed: int, threads: int) -> None:
        self.day = day
        self.scratch, *others = (
            scratch_tables(day, spare_stops, seed + 7919 * number) | tuning_tables(day)
            for number in range(threads)
        )
        self.current, self.best = self.new_slate(), self.new_slate()
        self._scouts = [Slate(day, scratch) for scratch in others]
        self._threads = ThreadPoolExecutor(threads)
        small = len(day.problem.demands) <= _EXACT_TIMING_UP_TO
        self.order(exact_timing=small and day.tables["shape"]["timed"][0])
        self.order(audit=bool(os.environ.get("DAYBEFORE_AUDIT")))
        self.current.perform(tasks.FIND_NEIGHBOURS, len(day.problem.truck_types))

    def new_slate(self) -> Slate:
        """An empty plan, to be worked on between steps."""
        return Slate(self.day, self.scratch)

    def order(self, **fields: Any) -> None:
        """Set fields of the kernels' `Orders`."""
        for name, value in fields.items():
            self.current.orders[name] = value

    @contextmanager
    def aside(self, **orders: Any) -> Iterator[None]:
        """Work under other orders for a while, and leave the random numbers as they were."""
        usual, random = self.scratch["orders"].copy(), int(self.current.control["random"])
        self.order(**orders)
        yield
        self.scratch["orders"][:], self.current.control["random"] = usual, random

    def cap_fleets(self, caps: Sequence[int] = (UNLIMITED, UNLIMITED)) -> None:
        """Limit each tier's vehicles. Those within a limit count as paid for.

        Else fixed costs would pay for leaving out one vehicle's freight after another's.
        """
        sunk = [self.day.least_fixed(tier) * (cap < UNLIMITED) for tier, cap in enumerate(caps)]
        self.order(vehicle_cap=caps, sunk=sunk)

    def anneal(self, iterations: int) -> None:
        """Run the loop on the current plan. Scouts go stale, so they report back often."""
        if not self._scouts:
            self.current.perform(tasks.ANNEAL, iterations, self.best)
            return
        rounds = max(1, round(iterations / scouting_iterations(len(self.day.problem.demands))))
        for number in range(rounds):
            count = (iterations + number) // rounds
            for scout in self._scouts:
                self.current.perform(tasks.DEBRIEF, other=scout)
            # A plan is never better than itself, so a scout keeps no best plan.
            away = [self._threads.submit(s.perform, tasks.ANNEAL, count) for s in self._scouts]
            self.current.perform(tasks.ANNEAL, count, self.best)
            for future in away:
                future.result()

    def adopt(self, slate: Slate) -> None:
        """Go on from a plan."""
        self.current.copy_from(slate)
        self.best.keep_if_better(slate)

    def iterations(self) -> int:
        """How many iterations the current plan has been through."""
        return int(self.current.control["iterations"])

"""The plans and threads of one search. See `kernels.scouting` for how threads share the work."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.kernels.records import tasks
from daybefore._search.phases.tuning import iterations_between_syncs, tuning_tables
from daybefore._search.solution import Solution, workspace_tables

_EXACT_TIMING_UP_TO = 30  # Demands; see `kernels.pricing`.


class Engine:
    """The current plan, the best one, and the scouts. No result depends on which is quicker."""

    def __init__(self, day: Day, spare_stops: int, seed: int, threads: int) -> None:
        self.day = day
        self.workspace, *others = (
            workspace_tables(day, spare_stops, seed + 7919 * number) | tuning_tables(day)
            for number in range(threads)
        )
        self.current, self.best = self.new_solution(), self.new_solution()
        self._copies = [Solution(day, workspace) for workspace in others]
        self._threads = ThreadPoolExecutor(threads)
        small = len(day.problem.demands) <= _EXACT_TIMING_UP_TO
        self.configure(exact_timing=small and day.tables["shape"]["timed"][0])
        self.configure(audit=bool(os.environ.get("DAYBEFORE_AUDIT")))
        self.current.perform(tasks.FIND_NEIGHBOURS, len(day.problem.truck_types))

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

    def cap_fleets(self, caps: Sequence[int] = (UNLIMITED, UNLIMITED)) -> None:
        """Limit each tier's vehicles. Those within a limit count as paid for.

        Else fixed costs would pay for leaving out one vehicle's freight after another's.
        """
        sunk = [self.day.least_fixed(tier) * (cap < UNLIMITED) for tier, cap in enumerate(caps)]
        self.configure(vehicle_cap=caps, sunk=sunk)

    def anneal(self, iterations: int) -> None:
        """Run the loop on the current plan. Scouts go stale, so they report back often."""
        if not self._copies:
            self.current.perform(tasks.ANNEAL, iterations, self.best)
            return
        rounds = max(1, round(iterations / iterations_between_syncs(len(self.day.problem.demands))))
        for number in range(rounds):
            count = (iterations + number) // rounds
            for scout in self._copies:
                self.current.perform(tasks.SYNC_THREAD, other=scout)
            # A plan is never better than itself, so a scout keeps no best plan.
            away = [self._threads.submit(s.perform, tasks.ANNEAL, count) for s in self._copies]
            self.current.perform(tasks.ANNEAL, count, self.best)
            for future in away:
                future.result()

    def adopt(self, solution: Solution) -> None:
        """Go on from a plan."""
        self.current.copy_from(solution)
        self.best.keep_if_better(solution)

    def iterations(self) -> int:
        """How many iterations the current plan has been through."""
        return int(self.current.control["iterations"])

"""The threads of one search. Each has a plan of its own, and all take their steps together."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from daybefore._search.encoding import Day
from daybefore._search.kernels import tasks
from daybefore._search.tuning import P, tuning_tables
from daybefore._search.workspace import Slate, scratch_tables

_EXACT_TIMING_UP_TO = 30  # Demands; see `kernels.pricing`.


class Member:
    """One thread's current plan, and the best that it has seen."""

    def __init__(self, day: Day, spare_stops: int, seed: int) -> None:
        self.scratch = scratch_tables(day, spare_stops, seed) | tuning_tables(day)
        self.current, self.best = Slate(day, self.scratch), Slate(day, self.scratch)


class Team:
    """Runs one step on every member at once. Results never depend on which thread is quicker."""

    def __init__(self, day: Day, spare_stops: int, seed: int, threads: int) -> None:
        self.day = day
        self.members = [Member(day, spare_stops, seed + 7919 * n) for n in range(threads)]
        self.first = self.members[0].current
        small = len(day.problem.demands) <= _EXACT_TIMING_UP_TO
        self.set(exact_timing=small and day.tables["shape"]["timed"][0])
        self.set(audit=bool(os.environ.get("DAYBEFORE_AUDIT")))
        self.first.perform(tasks.FIND_NEIGHBOURS, len(day.problem.truck_types))

    def new_slate(self) -> Slate:
        """An empty plan, to be worked on between steps."""
        return Slate(self.day, self.members[0].scratch)

    def set(self, **fields: Any) -> None:
        """Set fields of every member's `Control`."""
        for member in self.members:
            for name, value in fields.items():
                member.current.control[name] = value

    def each(self, step: Callable[[Member], object]) -> None:
        """Run a step on every member, each in its own thread."""
        if len(self.members) == 1:
            step(self.members[0])
            return
        with ThreadPoolExecutor(len(self.members) - 1) as pool:
            others = pool.map(step, self.members[1:])
            step(self.members[0])
            list(others)

    def leader(self) -> Slate:
        """The best of the current plans."""
        return min((member.current for member in self.members), key=Slate.rank)

    def best(self) -> Slate:
        """The best valid plan that any member has seen."""
        return min((member.best for member in self.members), key=Slate.rank)

    def adopt(self, slate: Slate) -> None:
        """Have every member go on from one plan."""
        for member in self.members:
            member.current.copy_from(slate)
        self.members[0].best.keep_if_better(slate)

    def follow_leader(self) -> None:
        """In the soft search: have all go on from the plan that is best at the present prices."""

        def value(member: Member) -> float:
            totals, price = member.current.totals, member.current.control["absence_price"]
            return float(
                totals["cost"] + price * (P["lead"] * totals["missing"] + 4 * totals["shortfall"])
            )

        if len(self.members) > 1:
            leader = min(self.members, key=value)
            self.adopt(leader.current)
            for member in self.members:
                member.scratch["absences"][:] = leader.scratch["absences"]

    def iterations(self) -> int:
        """How many iterations all members have made."""
        return sum(int(member.current.control["iterations"]) for member in self.members)

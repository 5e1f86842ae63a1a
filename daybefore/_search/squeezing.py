"""The soft search, in which demands may go missing for a while.

A missing demand has a price that grows while it finds no place, so that the hard ones push out
the easy ones (after the absence counters of Christiaens and Vanden Berghe). That gets a plan
over the walls that full vehicles and narrow windows put between it and a better one.
"""

import math

from daybefore._search.annealing import Annealer
from daybefore._search.calendars import UNLIMITED
from daybefore._search.kernels import tasks
from daybefore._search.kernels.day import NONE
from daybefore._search.team import Member
from daybefore._search.tuning import P


class Squeezer:
    """Runs the soft search. `scale` is what one demand costs, fixed costs aside."""

    def __init__(self, annealer: Annealer, scale: float) -> None:
        self.annealer, self._team, self._scale = annealer, annealer.team, scale
        self._spare, self._completed_at = self._team.new_slate(), 0.0

    def serve_missing(self, until: float) -> None:
        """Try to serve every demand that is not proven hopeless."""
        team = self._team
        hopeless = int(team.day.tables["demands"]["hopeless"].sum())
        if team.first.totals["missing"] <= hopeless:
            return
        team.each(lambda member: member.current.perform(tasks.FILL))
        types = team.day.tables["types"]
        vehicles_price = 4 * float((types["fixed"] + types["per_trip"]).max())
        if not self.squeeze(hopeless, until, P["serve_patience"], vehicles_price):
            self.complete()
            team.adopt(team.best())

    def squeeze(self, goal: int, until: float, patience: float, extra_price: float = 0.0) -> bool:
        """Search until no more than `goal` demands are missing.

        Gives up when the cycle has come to `until`, or a share `patience` of it brings no gain.
        """
        team, annealer = self._team, self.annealer
        team.set(goal=goal, absence_price=P["absence"] * self._scale + extra_price)
        fewest, deadline = math.inf, until
        while not self._has_reached(goal) and annealer.progress() < deadline:
            self._step(P["squeeze_memory"])
            if team.leader().totals["missing"] < fewest:
                fewest = team.leader().totals["missing"]
                deadline = min(until, annealer.progress() + patience)
        team.set(goal=NONE, absence_price=0.0)
        team.adopt(team.leader())
        return self._has_reached(goal)

    def cool(self, goal: int, until: float) -> None:
        """Cool softly on the vehicles in use, and end with no more than `goal` demands missing."""
        team, annealer = self._team, self.annealer
        team.set(absence_price=P["soft_price"] * self._scale)
        if P["cap"]:
            team.set(vehicle_cap=team.first.totals["vehicles"])
        steps = 0
        while annealer.progress() < until:
            self._step(P["memory"])
            steps += 1
            if steps % P["align"] == 0:
                team.follow_leader()
        if P.get("v"):
            print("soft", team.first.rank(), team.best().rank())
        reached = self.squeeze(goal, (1 + until) / 2, 1.0)
        team.set(vehicle_cap=UNLIMITED)
        if not reached:
            self.complete()
        if team.first.rank()[:-1] > team.best().rank()[:-1]:
            team.adopt(team.best())

    def complete(self) -> None:
        """Put the missing demands back at any price, and make the plan valid."""

        def fill(member: Member) -> None:
            member.current.perform(tasks.FILL)
            member.current.perform(tasks.LEGALISE)

        self._team.each(fill)
        self._team.adopt(self._team.leader())

    def _has_reached(self, goal: int) -> bool:
        totals = self._team.leader().totals
        return bool(totals["missing"] <= goal and totals["short_trips"] == 0)

    def _step(self, memory: float) -> None:
        """One step, after which prices fade: by 1/e in `memory` iterations for each demand."""
        team, annealer = self._team, self.annealer
        done = annealer.done()
        annealer.step()
        iterations = (annealer.done() - done) / len(team.members)
        for member in team.members:
            member.scratch["absences"] *= math.exp(
                -iterations / (memory * len(team.day.problem.demands))
            )
        if annealer.spent() > self._completed_at + 0.02:
            self._completed_at = annealer.spent()
            self._offer_completed_copy()

    def _offer_completed_copy(self) -> None:
        """A large plan is seldom whole in the soft search, so the best plan would lag behind."""
        spare, best = self._spare, self._team.members[0].best
        spare.copy_from(self._team.leader())
        caps = spare.control["vehicle_cap"].copy()
        spare.control["vehicle_cap"] = UNLIMITED
        spare.perform(tasks.FILL)
        spare.perform(tasks.LEGALISE)
        spare.control["vehicle_cap"] = caps
        best.keep_if_better(spare)

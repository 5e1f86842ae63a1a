"""Fitting more into a plan: demands that are missing, or the freight of a vehicle taken away.

Both let demands go missing at a price that grows while they find no place, so that the hard
ones push out the easy ones (the absence counters of Christiaens and Vanden Berghe).
"""

import math

import numpy as np

from daybefore._search.annealing import Annealer
from daybefore._search.calendars import UNLIMITED
from daybefore._search.kernels import tasks
from daybefore._search.kernels.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.plan import CUSTOMER, UNPINNED
from daybefore._search.team import Member
from daybefore._search.tuning import P
from daybefore._search.workspace import Slate


class Squeezer:
    """Runs the soft loop towards a goal, and goes back to the plan before if it is not reached."""

    def __init__(self, annealer: Annealer, scale: float, random: np.random.Generator) -> None:
        self._annealer, self._team, self._scale, self._random = (
            annealer,
            annealer.team,
            scale,
            random,
        )
        self._before = self._team.new_slate()

    def serve_missing(self, until: float) -> None:
        """Try to serve every demand that is not proven hopeless."""
        team = self._team
        hopeless = int(team.day.tables["demands"]["hopeless"].sum())
        if team.leader().totals["missing"] <= hopeless:
            return
        team.each(lambda member: member.current.perform(tasks.FILL, P["disorder"]))
        vehicle_price = float(team.day.tables["types"]["fixed"].max())
        if not self._squeeze(hopeless, until, 1.0, 4 * vehicle_price):
            for member in team.members:
                member.current.perform(tasks.LEGALISE)
                member.best.keep_if_better(member.current)
            team.adopt(team.best())

    def shrink_fleets(self, until: float) -> None:
        """Take vehicles away for as long as that works, the dearer tier first."""
        batches = {tier: 1 for tier in (TRUCK, FREIGHTER)}
        while batches and self._annealer.progress() < until:
            tier = max(batches, key=lambda tier: self._spare_value(tier))
            began = self._annealer.progress()
            if self._spare_value(tier) > 0 and self._drop(tier, batches[tier], until):
                quick = self._annealer.progress() - began < P["patience"] / 8
                batches[tier] = min(
                    batches[tier] * (2 if quick else 1),
                    1 + int(self._team.first.totals["vehicles"][tier]) // 20,
                )
            elif batches[tier] > 1:
                batches[tier] //= 2
            else:
                del batches[tier]

    def _candidates(self, slate: Slate, tier: int) -> np.ndarray:
        vehicles = slate.vehicles()
        types = self._team.day.tables["types"][vehicles["type"]]
        free = vehicles["used"] & (vehicles["pin"] == UNPINNED)
        return np.flatnonzero(free & (types["tier"] == tier) & (types["fixed"] > 0))

    def _spare_value(self, tier: int) -> float:
        """The fixed cost of a tier's vehicles beyond those that its load alone needs."""
        day, slate = self._team.day, self._team.first
        candidates, types = self._candidates(slate, tier), day.tables["types"]
        stops = slate.stops()
        stops = stops[(stops["kind"] == CUSTOMER) & ((stops["feed"] != NONE) | (tier == FREIGHTER))]
        load = stops["pieces"] @ day.grid("piece_sizes", day.problem.demands)[stops["demand"]]
        room = day.grid("capacities", day.types) * types["max_trips"][:, None]
        needed = np.ceil(load / room[types["tier"] == tier].max(axis=0, initial=1e-9) - 1e-9).max(
            initial=1
        )
        if len(candidates) == 0 or slate.totals["vehicles"][tier] <= needed:
            return 0.0
        return float(types["fixed"][slate.vehicles()["type"][candidates]].sum())

    def _drop(self, tier: int, count: int, until: float) -> bool:
        team = self._team
        self._before.copy_from(team.first)
        goal, vehicles = self._before.totals["missing"], self._before.vehicles()
        candidates = self._candidates(self._before, tier)
        caps = [UNLIMITED, UNLIMITED]
        caps[tier] = self._before.totals["vehicles"][tier] - count
        caps[1 - tier] = self._before.totals["vehicles"][1 - tier]
        team.set(vehicle_cap=caps)
        victims = {}
        for member in team.members:
            work = vehicles["busy"][candidates] * self._random.uniform(1, 1.5, len(candidates))
            victims[member] = candidates[np.argsort(work)[:count]].tolist()

        def evict(member: Member) -> None:
            for vehicle in victims[member]:
                member.current.perform(tasks.EVICT_VEHICLE, vehicle)
            member.current.perform(tasks.LEGALISE, 1)

        team.each(evict)
        began = self._annealer.progress()
        reached = self._squeeze(goal, until, P["patience"], 0.0)
        if P.get("v"):
            print(
                "drop",
                tier,
                count,
                caps,
                reached,
                round(began, 3),
                round(self._annealer.progress(), 3),
                team.leader().rank(),
                self._before.rank(),
            )
        team.set(vehicle_cap=UNLIMITED)
        if not (reached and team.first.rank()[:-1] <= self._before.rank()[:-1]):
            team.adopt(self._before)
            return False
        return True

    def _squeeze(self, goal: int, until: float, patience: float, extra_price: float) -> bool:
        """Anneal softly until no more than `goal` demands are missing, or progress stalls."""
        team, annealer = self._team, self._annealer
        for member in team.members:
            member.scratch["absences"][:] = 0
        team.set(goal=goal, absence_price=P["absence"] * self._scale + extra_price)
        fewest, deadline, reached = math.inf, until, False
        while not reached and annealer.progress() < deadline:
            annealer.step()
            totals = team.leader().totals
            reached = totals["missing"] <= goal and totals["short_trips"] == 0
            if totals["missing"] < fewest:
                fewest, deadline = totals["missing"], min(until, annealer.progress() + patience)
        team.set(goal=NONE, absence_price=0.0)
        if reached:
            team.adopt(team.leader())
        return bool(reached)

"""Taking vehicles out of a plan. No single move pays for that, so it is a phase of its own."""

import numpy as np

from daybefore._search.calendars import UNLIMITED
from daybefore._search.kernels import tasks
from daybefore._search.kernels.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.plan import CUSTOMER, UNPINNED
from daybefore._search.squeezing import Squeezer
from daybefore._search.tables import Array
from daybefore._search.team import Member
from daybefore._search.tuning import P


class Shrinker:
    """Takes vehicles away, and has the soft search fit their freight into the others."""

    def __init__(self, squeezer: Squeezer, random: np.random.Generator) -> None:
        self._squeezer, self._annealer, self._random = squeezer, squeezer.annealer, random
        self._team = squeezer.annealer.team
        self._before = self._team.new_slate()

    def shrink(self, goal: int, until: float) -> None:
        """Go on while that works, giving both tiers equal time. Quick gains double the stake."""
        annealer, demands = self._annealer, len(self._team.day.problem.demands)
        goal += int(demands * P["tolerance"])  # Waiting for the last few would idle a large day.
        stakes = dict.fromkeys((TRUCK, FREIGHTER), 1)
        failures = dict.fromkeys(stakes, 0)
        effort = dict.fromkeys(stakes, 0.0)
        while stakes and annealer.progress() < until:
            tier, began = min(stakes, key=effort.__getitem__), annealer.progress()
            stake = min(stakes[tier], self._surplus(tier))
            if stake > 0 and self._drop(tier, stake, goal, until):
                is_quick = annealer.progress() - began < P["stall"] / 8
                most = 1 + int(self._team.first.totals["vehicles"][tier]) // 20
                stakes[tier] = min(stake * (2 if is_quick else 1), most)
            elif stake > 1:
                stakes[tier] = stake // 2
            else:
                failures[tier] += 1
                if failures[tier] >= P["retries"] or stake < 1:
                    del stakes[tier]
            effort[tier] += (annealer.progress() - began) * (
                P["truck_effort"] if tier == TRUCK else 1
            )

    def _candidates(self, tier: int) -> Array:
        vehicles = self._team.first.vehicles()
        types = self._team.day.tables["types"][vehicles["type"]]
        free = vehicles["used"] & (vehicles["pin"] == UNPINNED)
        return np.flatnonzero(free & (types["tier"] == tier) & (types["fixed"] > 0))

    def _surplus(self, tier: int) -> int:
        """How many of a tier's vehicles have a fixed cost, and are not needed for sheer size."""
        day, slate = self._team.day, self._team.first
        types, stops = day.tables["types"], slate.stops()
        carried = np.flatnonzero(
            (stops["kind"] == CUSTOMER) & ((stops["feed"] != NONE) | (tier == FREIGHTER))
        )
        sizes = day.grid("piece_sizes", day.problem.demands)[stops["demand"][carried]]
        room = (day.grid("capacities", day.types) * types["max_trips"][:, None])[
            types["tier"] == tier
        ]
        loads = (stops["pieces"][carried, None] * sizes).sum(axis=0) / room.max(
            axis=0, initial=1e-9
        )
        needed = np.ceil(loads - 1e-9).max(initial=1 if tier == FREIGHTER else 0)
        return min(len(self._candidates(tier)), int(slate.totals["vehicles"][tier] - needed))

    def _drop(self, tier: int, count: int, goal: int, until: float) -> bool:
        team, before = self._team, self._before
        before.copy_from(team.first)
        candidates, caps = self._candidates(tier), before.totals["vehicles"].copy()
        caps[tier] -= count
        team.set(vehicle_cap=caps)
        work = before.vehicles()["busy"][candidates]
        victims = {
            member: candidates[np.argsort(work * self._random.uniform(1, 1.5, len(work)))[:count]]
            for member in team.members
        }

        def evict(member: Member) -> None:
            for vehicle in victims[member].tolist():
                member.current.perform(tasks.EVICT_VEHICLE, vehicle)
            member.current.perform(tasks.LEGALISE, True)
            member.current.perform(tasks.FILL)

        team.each(evict)
        began = self._annealer.progress()
        reached = self._squeezer.squeeze(goal, until, P["stall"])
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
        if not reached:
            self._squeezer.complete()
            if before.rank()[-1] < team.first.rank()[-1] or team.first.totals["missing"] > goal:
                team.adopt(before)
        return reached

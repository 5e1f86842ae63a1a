"""The workers and threads of one run, and what each of them plans.

Every worker gets a region of the day, and cuts that into districts for its threads. Where there are
more workers than regions, or more threads than districts, several plan the same one as rivals, each
with a seed of its own, and the best plan counts.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from daybefore._districts.cutting import cut
from daybefore._districts.district import LOOK_EVERY_S, District, Rank, in_threads, seeds_from
from daybefore._districts.sizing import district_count
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._solving.job import Job, Planner

_PATIENCE_S, _PATIENCE_SHARE = 3, 0.05  # How long a region waits for a helper.


class Share:
    """One worker's part in a run."""

    def __init__(self, region: Problem, job: Job, *, is_rival: bool) -> None:
        self.region, self.seed, self.is_rival = region, job.seed, is_rival
        pieces, rank = cut(region, district_count(region, job)), partial(plan_rank, region)
        each = max(1, job.threads // len(pieces))
        seeds = iter(seeds_from(job.seed, each * len(pieces)))
        self.rivals = [[District(one, s, rank) for s in islice(seeds, each)] for one in pieces]
        """For each district, the tries that this process would make."""
        self.sent = District(region, job.seed, rank)
        """The whole region, as a helper has planned it."""

    def choices(self) -> list[list[District]]:
        """The two ways to have a plan of the region: the best tries made here, or the helper's."""
        return [[min(tries, key=lambda one: one.rank) for tries in self.rivals], [self.sent]]


class Team:
    """The first share is this worker's, and the others are for its helpers."""

    def __init__(self, regions: list[Problem], job: Job) -> None:
        self._job, self._regions = job, len(regions)
        self._demands = sum(len(region.demands) for region in regions)
        workers = 1 + (job.helpers.count if job.helpers else 0)
        seeds = seeds_from(job.seed, workers * job.threads)[:: job.threads]
        self.shares = [
            Share(regions[n % len(regions)], replace(job, seed=seed), is_rival=n >= len(regions))
            for n, seed in enumerate(seeds)
        ]
        self._away: dict[int, Share] = {}
        """The shares that are on offer to helpers, or that a helper is at work on."""

    def first_tries(self) -> list[District]:
        """Each district of the day, once."""
        return [tries[0] for share in self.shares if not share.is_rival for tries in share.rivals]

    def best(self) -> list[District]:
        """Those whose plans together are the best plan of the day so far."""
        regions = (self.shares[number :: self._regions] for number in range(self._regions))
        choices = (chain(*(share.choices() for share in rivals)) for rivals in regions)
        return list(chain(*(min(ways, key=_joint_rank) for ways in choices)))

    def silent(self) -> int:
        """How many regions have only their first plans, since a helper sent nothing."""
        return sum(not (share.is_rival or share.sent.is_planned) for share in self._away.values())

    def improve(self, job: Job, planner: Planner, report: Callable[[], None]) -> None:
        """Offer helpers their shares, and plan here whatever none of them is at work on."""

        def look() -> None:
            self._take_in_news()
            report()

        if not job.remaining_s() or job.iteration_limit == 0:
            return
        to_do = [self.shares[0], *self._offer(job)]
        while job.remaining_s() and (to_do or self._away):
            # Rivals wait for time that is left over, as there is under an iteration limit.
            shares = [share for share in to_do if not share.is_rival] or to_do
            to_do = [share for share in to_do if share not in shares]
            if districts := [one for share in shares for one in chain(*share.rivals)]:
                limit = self._iterations_for(sum(one.size for one in districts), job)
                work = replace(job, iteration_limit=limit, helpers=None)
                in_threads(districts, work, partial(District.improve, planner=planner), look)
            else:
                time.sleep(min(LOOK_EVERY_S, job.remaining_s()))
            look()
            to_do += self._take_back()
        if job.helpers:
            job.helpers.dismiss()

    def _iterations_for(self, demands: int, job: Job) -> int | None:
        return job.iteration_limit and job.iteration_limit * demands // self._demands

    def _offer(self, job: Job) -> list[Share]:
        """Returns the shares that no helper has taken after a moment. No rival is waited for."""
        if job.helpers is None:
            return []
        self._away, offers = dict(enumerate(self.shares[1:])), []
        for share in self._away.values():
            limit = self._iterations_for(len(share.region.demands), job)
            offers.append((share.region, replace(job, seed=share.seed, iteration_limit=limit)))
        job.helpers.offer(offers)
        if self._regions == 1:
            return []
        until_s = job.elapsed_s() + min(_PATIENCE_S, _PATIENCE_SHARE * job.remaining_s())
        while job.helpers.is_any_untaken() and job.remaining_s() and job.elapsed_s() < until_s:
            time.sleep(LOOK_EVERY_S / 5)
        return self._take_back()

    def _take_back(self) -> list[Share]:
        helpers = self._job.helpers
        numbers = helpers.take_back() if helpers and self._away else []
        return [self._away.pop(number) for number in numbers if number in self._away]

    def _take_in_news(self) -> None:
        helpers = self._job.helpers
        for found in helpers.news() if helpers and self._away else []:
            if share := self._away.get(found.number):
                share.sent.take(found.plan, found.iterations)
                if found.is_last:
                    del self._away[found.number]


def _joint_rank(districts: list[District]) -> Rank:
    """A district with no plan has a rank of one term, which is infinite."""
    return tuple(map(sum, zip(*(district.rank for district in districts), strict=False)))

"""A large day from start to finish: first plans, the districts' searches, and one of the whole."""

import time
from dataclasses import dataclass, replace
from functools import partial

from daybefore import _search
from daybefore._districts.cutting import cut
from daybefore._districts.district import LOOK_EVERY_S, District, in_threads, seeds_from
from daybefore._districts.joining import joined
from daybefore._districts.searches import smooth
from daybefore._districts.sizing import district_count, region_count
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._solving.job import Job, Planner, Progress
from daybefore._solving.on_time import with_share_on_time

_WHOLE_SHARE, _WHOLE_SHARE_IF_SHORT = 0.1, 0.35  # Of the budget, for the search of the whole day.
# As multiples of the time of the first plans: to check the last plan, and to take up the whole.
_FINISHING, _TAKING_UP = 0.35, 1.5
_FIRST_PLAN_GRACE_S = 5  # How far past the time limit a first plan may still be begun.
_PATIENCE_S, _PATIENCE_SHARE = 3, 0.05  # How long a region waits for a helper.
_LATE_MARGIN = 0.96  # The whole is replayed on other days than its districts, so they aim higher.

_OUT_OF_TIME = "The time limit was too short for a first plan of the whole day. Raise it."


@dataclass
class Region:
    """One worker's share of a day. `sent` is the best plan that a helper has made of it."""

    problem: Problem
    districts: list[District]
    sent: Plan | None = None
    sent_iterations: int = 0

    def plans(self) -> list[Plan]:
        """The plans that together are its best one."""
        own = [district.plan for district in self.districts]
        if self.sent is None or any(district.iterations for district in self.districts):
            return own
        return [self.sent] if len(self.sent.unserved) <= _unserved(own) else own


def plan_in_districts(problem: Problem, job: Job, planner: Planner) -> Plan | None:
    """Plan a large day. None if it cannot be cut."""
    job.on_progress(Progress("starting", job.elapsed_s()))
    aim = problem.on_time and 1 - (1 - problem.on_time) * _LATE_MARGIN
    regions = []
    for area in cut(problem.model_copy(update={"on_time": aim}), region_count(problem, job)):
        pieces = cut(area, district_count(area, job))
        seeds = seeds_from(job.seed, len(pieces))
        regions.append(Region(area, list(map(District, pieces, seeds))))
    if len(regions) == len(regions[0].districts) == 1:
        return None
    return _Planning(problem, job, planner, regions).carry_out()


class _Planning:
    def __init__(self, problem: Problem, job: Job, planner: Planner, regions: list[Region]) -> None:
        self._problem, self._job, self._planner, self._regions = problem, job, planner, regions
        self._districts = [district for region in regions for district in region.districts]
        self._away: dict[int, Region] = {}
        """The regions that are on offer to helpers, or that a helper is at work on."""

    def carry_out(self) -> Plan:
        first_plans_s = self._make_first_plans()
        if not all(district.is_planned for district in self._districts):
            return self._plan().model_copy(update={"notes": [_OUT_OF_TIME]})
        job = self._job.earlier_by(_FINISHING * first_plans_s)
        share = _WHOLE_SHARE_IF_SHORT if self._is_short() else _WHOLE_SHARE
        taking_up_s = _TAKING_UP * first_plans_s
        if share * job.remaining_s() < taking_up_s and job.iteration_limit is None:
            share = 0
        self._improve(job.share(1 - share))
        plan = self._plan()
        if job.remaining_s() > taking_up_s and job.iteration_limit != 0:
            plan = self._search_whole(plan, job.earlier_by(_FINISHING * first_plans_s))
        return self._with_notes(plan)

    def _make_first_plans(self) -> float:
        """They are made here for every region, so that no helper is needed. Returns the seconds."""
        job, began_s = self._job, self._job.elapsed_s()
        # Inserting is quick, and the rest is Python, which further threads would not speed up.
        job = replace(job.earlier_by(-_FIRST_PLAN_GRACE_S), should_stop=lambda: False, threads=1)
        in_threads(self._districts, job, District.make_first_plan, self._report, shares_time=False)
        return job.elapsed_s() - began_s

    def _is_short(self) -> bool:
        """Whether demands are left out, which another district's vehicles or bays might serve."""
        return _unserved(self._plans()) > 0

    def _improve(self, job: Job) -> None:
        """Offer helpers all regions but one, and plan here whatever none of them is at work on."""
        own = self._regions[:1]
        if job.remaining_s() and job.iteration_limit != 0:
            self._offer(job)
        else:
            own = self._regions
        while job.remaining_s() and (own or self._away):
            if own := own + self._take_back():
                districts = [district for region in own for district in region.districts]
                work = replace(job, iteration_limit=self._iterations_for(own, job), helpers=None)
                improve = partial(District.improve, planner=self._planner)
                in_threads(districts, work, improve, self._look)
                own = []
            else:
                time.sleep(min(LOOK_EVERY_S, job.remaining_s()))
                self._look()
        self._look()
        if job.helpers and len(self._regions) > 1:
            job.helpers.dismiss()

    def _iterations_for(self, regions: list[Region], job: Job) -> int | None:
        demands = sum(len(region.problem.demands) for region in regions)
        return job.iteration_limit and job.iteration_limit * demands // len(self._problem.demands)

    def _offer(self, job: Job) -> None:
        """Offer the regions, and give helpers a moment to take them."""
        if job.helpers is None or len(self._regions) == 1:
            return
        self._away = dict(enumerate(self._regions[1:]))
        job.helpers.offer(
            [
                (region.problem, replace(job, iteration_limit=self._iterations_for([region], job)))
                for region in self._away.values()
            ]
        )
        until_s = job.elapsed_s() + min(_PATIENCE_S, _PATIENCE_SHARE * job.remaining_s())
        while job.helpers.is_any_untaken() and job.remaining_s() and job.elapsed_s() < until_s:
            time.sleep(LOOK_EVERY_S / 5)

    def _take_back(self) -> list[Region]:
        helpers = self._job.helpers
        numbers = helpers.take_back() if helpers and self._away else []
        return [self._away.pop(number) for number in numbers if number in self._away]

    def _look(self) -> None:
        """Take in what the helpers have found, and report."""
        helpers = self._job.helpers
        for found in helpers.news() if helpers and self._away else []:
            if region := self._away.get(found.number):
                region.sent, region.sent_iterations = found.plan, found.iterations
                if found.is_last:
                    del self._away[found.number]
        self._report()

    def _plans(self) -> list[Plan]:
        return [plan for region in self._regions for plan in region.plans()]

    def _iterations(self) -> int:
        sent = sum(region.sent_iterations for region in self._regions)
        return sent + sum(district.iterations for district in self._districts)

    def _plan(self, plans: list[Plan] | None = None) -> Plan:
        facts = {"iterations": self._iterations(), "districts": len(self._districts)}
        if self._job.helpers:
            facts["workers"] = 1 + sum(region.sent is not None for region in self._regions)
        return joined(self._problem, plans or self._plans()).model_copy(update={"solver": facts})

    def _report(self) -> None:
        plans, elapsed_s = self._plans(), self._job.elapsed_s()
        if all(district.is_planned for district in self._districts):
            cost, build = sum(plan.cost for plan in plans), partial(self._plan, plans)
            progress = Progress(
                "searching", elapsed_s, self._iterations(), cost, _unserved(plans), build
            )
        else:
            progress = Progress("starting", elapsed_s)
        self._job.on_progress(progress)

    def _search_whole(self, start: Plan, job: Job) -> Plan:
        """Mend the seams, and serve what a district could not."""
        problem, done = self._problem, self._iterations()

        def report(progress: Progress) -> None:
            job.on_progress(replace(progress, iterations=done + progress.iterations))

        is_rough = any(
            region.sent_iterations + sum(d.iterations for d in region.districts) == 0
            for region in self._regions
        )
        whole = replace(job.after(done), start=start, on_progress=report)
        plan = (_search.run if is_rough else smooth)(problem, whole)
        facts = getattr(start, "solver", {})
        facts = facts | {"iterations": done + getattr(plan, "solver", {})["iterations"]}
        if problem.on_time:
            start = with_share_on_time(problem, start)
        best = min(plan, start, key=partial(plan_rank, problem))
        return best.model_copy(update={"solver": facts})

    def _with_notes(self, plan: Plan) -> Plan:
        if not self._away or self._job.should_stop():
            return plan
        silent = [region for region in self._away.values() if region.sent is None]
        note = (
            f"{len(silent)} of the {len(self._regions)} workers sent no plan in time, so this one "
            "may be dearer than it need be."
        )
        return plan.model_copy(update={"notes": [note]}) if silent else plan


def _unserved(plans: list[Plan]) -> int:
    return sum(len(plan.unserved) for plan in plans)

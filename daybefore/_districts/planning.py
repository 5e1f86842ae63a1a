"""A shared day from start to finish: first plans, the districts' searches, and one of the whole."""

from dataclasses import replace
from functools import partial

from daybefore import _search
from daybefore._districts.cutting import cut
from daybefore._districts.district import District, in_threads
from daybefore._districts.joining import joined
from daybefore._districts.searches import smooth
from daybefore._districts.sizing import region_count
from daybefore._districts.team import Team
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_rank
from daybefore._solving.job import Job, Planner, Progress
from daybefore._solving.on_time import with_share_on_time

_WHOLE_SHARE, _WHOLE_SHARE_IF_SHORT = 0.06, 0.35  # Of the budget, for the search of the whole day.
# As multiples of the time of the first plans: to check the last plan, and to take up the whole.
_FINISHING, _TAKING_UP = 0.5, 1.5
_FIRST_PLAN_GRACE_S = 5  # How far past the time limit a first plan may still be begun.
_LATE_MARGIN = 0.96  # The whole is replayed on other days than its districts, so they aim higher.

_OUT_OF_TIME = "The time limit was too short for a first plan of the whole day. Raise it."


def plan_in_districts(problem: Problem, job: Job, planner: Planner) -> Plan | None:
    """Plan a day that is large, or has several threads or workers. None if one search is all."""
    job.on_progress(Progress("starting", job.elapsed_s()))
    aim = problem.on_time and 1 - (1 - problem.on_time) * _LATE_MARGIN
    to_cut = problem.model_copy(update={"on_time": aim})
    team = Team(cut(to_cut, region_count(problem, job)), job)
    if len(team.first_tries()) == 1:
        if job.threads == 1 and not job.helpers:
            return None
        team = Team([problem], job)
    return _Planning(problem, job, team).carry_out(planner)


class _Planning:
    def __init__(self, problem: Problem, job: Job, team: Team) -> None:
        self._problem, self._job, self._team = problem, job, team
        self._districts = team.first_tries()

    def carry_out(self, planner: Planner) -> Plan:
        team, first_plans_s = self._team, self._make_first_plans()
        if not all(district.is_planned for district in self._districts):
            return self._plan().model_copy(update={"notes": [_OUT_OF_TIME]})
        job, taking_up_s = (
            self._job.earlier_by(_FINISHING * first_plans_s),
            _TAKING_UP * first_plans_s,
        )
        if len(self._districts) == 1:
            team.improve(job, planner, self._report)
            return self._plan()
        # Another district's vehicles or bays might serve what one leaves out.
        share = _WHOLE_SHARE_IF_SHORT if _unserved(team.best()) else _WHOLE_SHARE
        if share * job.remaining_s() < taking_up_s and job.iteration_limit is None:
            share = 0
        team.improve(job.share(1 - share), planner, self._report)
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

    def _plan(self) -> Plan:
        best = self._team.best()
        plan, facts = best[0].plan, {"iterations": _iterations(best)}
        if len(self._districts) > 1:
            plan = joined(self._problem, [district.plan for district in best])
            facts["districts"] = len(self._districts)
        if self._job.helpers:
            facts["workers"] = 1 + sum(share.sent.is_planned for share in self._team.shares)
        return plan.model_copy(update={"solver": facts})

    def _report(self) -> None:
        best, elapsed_s = self._team.best(), self._job.elapsed_s()
        if all(district.is_planned for district in best):
            facts = (_iterations(best), sum(one.plan.cost for one in best), _unserved(best))
            self._job.on_progress(Progress("searching", elapsed_s, *facts, self._plan))
        else:
            self._job.on_progress(Progress("starting", elapsed_s))

    def _search_whole(self, start: Plan, job: Job) -> Plan:
        """Mend the seams, and serve what a district could not."""
        problem, districts = self._problem, self._team.best()
        done, is_rough = _iterations(districts), not all(one.iterations for one in districts)

        def report(progress: Progress) -> None:
            job.on_progress(replace(progress, iterations=done + progress.iterations))

        whole = replace(job.after(done), start=start, on_progress=report)
        plan = (_search.run if is_rough else smooth)(problem, whole)
        facts = getattr(start, "solver", {})
        facts = facts | {"iterations": done + getattr(plan, "solver", {})["iterations"]}
        if problem.on_time:
            start = with_share_on_time(problem, start)
        best = min(plan, start, key=partial(plan_rank, problem))
        return best.model_copy(update={"solver": facts})

    def _with_notes(self, plan: Plan) -> Plan:
        if not (silent := self._team.silent()) or self._job.should_stop():
            return plan
        note = (
            f"{silent} of the {len(self._team.shares)} workers sent no plan in time, so this one "
            "may be dearer than it need be."
        )
        return plan.model_copy(update={"notes": [note]})


def _iterations(districts: list[District]) -> int:
    return sum(district.iterations for district in districts)


def _unserved(districts: list[District]) -> int:
    return sum(len(district.plan.unserved) for district in districts)

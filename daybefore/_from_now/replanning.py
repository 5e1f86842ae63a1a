"""Plans the rest of a day: within its rules if it can, and else with the least easing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from daybefore import _search
from daybefore._checker import check
from daybefore._format.errors import InputError
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._from_now import notes
from daybefore._from_now.carrying_on import CarryingOn, Draft, completed
from daybefore._from_now.easing import eased_for, editable
from daybefore._from_now.guarding import with_the_past
from daybefore._from_now.rerouting import diverted, with_stand_ins, without
from daybefore._from_now.situation import Situation, freight_of, vehicles_of
from daybefore._from_now.widening import STEPS_S, widened, with_bays_of, with_longer_calendars
from daybefore._from_now.working_copy import WorkingCopy, as_from_now
from daybefore._plans.pricing import plan_rank
from daybefore._reasons import explain
from daybefore._solving.job import Job, Progress
from daybefore._solving.on_time import with_share_on_time
from daybefore._solving.solve import with_kernels

_SHARE_OF_A_TRY = 0.3


class Replanned(NamedTuple):
    """A plan for the whole day, and the problem that it is valid for."""

    plan: Plan
    problem: Problem
    """The problem that was given, with what the past needs put back, and eased where it must be."""


def replan(problem: Problem, start: Plan, situation: Situation, job: Job) -> Replanned:
    """Plan from now. The problem is one that `take_stock` has returned with the situation."""

    def report(progress: Progress) -> None:
        # The search's plans on the way are those of a working copy.
        job.on_progress(replace(progress, best_plan=None))

    timed = with_kernels(replace(job, on_progress=report))
    return _Replanning(problem, start, situation).carry_out(timed)


class _Replanning:
    def __init__(self, problem: Problem, start: Plan, situation: Situation) -> None:
        self._problem, self._start, self._situation = problem, start, situation
        self._on_its_way = situation.on_its_way(start)
        gone = freight_of(start) - {demand.id for demand in problem.demands}
        routes = diverted(problem, without(problem, start, situation, gone), situation)
        self._routes, self._stand_ins = with_stand_ins(routes, situation)

    def carry_out(self, job: Job) -> Replanned:
        """Take the first draft from which the search serves all freight on its way, and go on."""
        for draft in self._drafts(job.pins.promises):
            if found := self._search(draft, job.share(_SHARE_OF_A_TRY)):
                break
        else:
            found = self._without_search()
        if found.plan.unserved or not job.pins.promises:
            further = self._search(
                found, job.share(1 - _SHARE_OF_A_TRY if job.iteration_limit else 1)
            )
            found = min(found, further or found, key=lambda d: plan_rank(self._problem, d.plan))
        return self._explained(found)

    def _drafts(self, keeps_promises: bool) -> Iterator[Draft]:
        """Ever more lenient problems, each with a plan to start from."""
        carrying_on = CarryingOn(self._problem, self._routes, self._situation, self._stand_ins)
        strict = carrying_on.strict()
        yield strict
        if self._stand_ins:  # The trucks wait for them, and the search moves what that makes late.
            yield CarryingOn(self._problem, self._routes, self._situation).delayed()
        lenient = carrying_on.lenient()
        same_bays = with_bays_of(strict.problem, lenient.problem)
        if same_bays != strict.problem:
            yield Draft(same_bays, strict.plan)
        if same_bays != lenient.problem:
            yield self._widened(Draft(same_bays, strict.plan), self._on_its_way, STEPS_S[1])
        yield self._with_lost_promises(lenient) if keeps_promises else lenient
        stranded = self._on_its_way & freight_of(self._stand_in_days(lenient.plan))
        for by_s in STEPS_S if self._stand_ins else STEPS_S[:1]:
            yield self._widened(lenient, stranded if by_s == STEPS_S[0] else self._on_its_way, by_s)

    def _with_lost_promises(self, draft: Draft) -> Draft:
        """The search knows only the promises in its starting plan. Windows stand for the others."""
        from daybefore._search.pins.replanning import promised_windows  # It loads Numba.

        problem, kept = editable(draft.problem), freight_of(draft.plan)
        promised = promised_windows(problem, self._start)
        for demand in problem.demands:
            if demand.id in promised and demand.id not in kept:
                demand.windows = [*promised[demand.id]]
        return Draft(problem, draft.plan)

    def _widened(self, draft: Draft, late: set[str], by_s: float) -> Draft:
        """Freight that the draft lacks must not gain by the wider hours, so it comes in later."""
        wanted = freight_of(draft.plan)
        demands = [demand for demand in draft.problem.demands if demand.id in wanted]
        problem = widened(draft.problem.model_copy(update={"demands": demands}), late, by_s)
        return Draft(with_longer_calendars(problem, by_s), draft.plan)

    def _stand_in_days(self, plan: Plan) -> Plan:
        days = [vehicle for vehicle in vehicles_of(plan) if vehicle.id in self._stand_ins]
        return Plan(cost=0, freighters=days, parts=plan.parts)

    def _search(self, draft: Draft, job: Job) -> Draft | None:
        """The search's plan and the least easing for it, unless it fails what has begun."""
        situation = self._situation
        copy = WorkingCopy(draft, self._problem.horizon, situation)
        underway = copy.underway(set() if draft.keeps_stand_ins else self._stand_ins)
        plan = _search.run(copy.problem, replace(job, start=copy.plan, underway=underway))
        kept = with_the_past(draft.plan, copy.read_back(plan), situation)
        if kept is None or not self._on_its_way.isdisjoint(copy.left_out(plan)):
            return None
        eased = eased_for(self._problem, kept)
        kept = completed(eased, kept).model_copy(update=plan.model_extra)
        return Draft(eased, kept) if check(eased, kept).valid else None

    def _without_search(self) -> Draft:
        """The old routes, on which stand-ins take the freight that is on its way."""
        loose = freight_of(self._stand_in_days(self._routes)) - self._on_its_way
        routes = without(self._problem, self._routes, self._situation, loose)
        draft = CarryingOn(self._problem, routes, self._situation).as_it_is()
        if findings := check(draft.problem, draft.plan).findings:
            raise InputError(
                [f"No plan keeps all that has begun. {finding}" for finding in findings[:5]]
            )
        return draft

    def _explained(self, found: Draft) -> Replanned:
        problem, situation = found.problem, self._situation
        plan = with_share_on_time(problem, found.plan)
        bring_back = notes.to_bring_back(problem, self._start, situation)
        sentences = [
            *situation.notes,
            *notes.freight_notes(situation, bring_back),
            *notes.stand_in_notes(self._problem, plan, self._stand_ins),
            *notes.eased_notes(self._problem, problem),
            *getattr(plan, "notes", ()),
        ]
        rest = as_from_now(problem, self._problem.horizon, self._on_its_way, situation.now)
        carried_on = {"now", "out", "held", "members"}
        extras = {
            "unserved": explain(rest, [entry.demand for entry in plan.unserved]),
            "solver": {"method": "search", **getattr(plan, "solver", {})},
            "notes": list(dict.fromkeys(sentences)),
            "from_now": situation.model_dump(include=carried_on),
            "bring_back": bring_back,
        }
        return Replanned(plan.model_copy(update=extras), problem)

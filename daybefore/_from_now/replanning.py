"""Plans the rest of a day: within its rules if it can, and else with the least easing."""

from typing import NamedTuple

from daybefore._checker import check
from daybefore._format.errors import InputError
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._from_now import notes
from daybefore._from_now.carrying_on import CarryingOn, Draft
from daybefore._from_now.rerouting import diverted, with_stand_ins, without
from daybefore._from_now.situation import Situation, freight_of, vehicles_of
from daybefore._from_now.working_copy import as_from_now
from daybefore._reasons import explain
from daybefore._solving.job import Job


class Replanned(NamedTuple):
    """A plan for the whole day, and the problem that it is valid for."""

    plan: Plan
    problem: Problem
    """The problem that was given, with what the past needs put back, and eased where it must be."""


def replan(problem: Problem, start: Plan, situation: Situation, job: Job) -> Replanned:
    """Plan from now. The problem is one that `take_stock` has returned with the situation."""
    return _Replanning(problem, start, situation).carry_out(job)


class _Replanning:
    def __init__(self, problem: Problem, start: Plan, situation: Situation) -> None:
        self._problem, self._start, self._situation = problem, start, situation
        self._on_its_way = situation.on_its_way(start)
        gone = freight_of(start) - {demand.id for demand in problem.demands}
        routes = diverted(problem, without(problem, start, situation, gone), situation)
        self._routes, self._stand_ins = with_stand_ins(routes, situation)

    def carry_out(self, job: Job) -> Replanned:
        """Carry the old routes forward."""
        return self._explained(self._without_search())

    def _stand_in_days(self, plan: Plan) -> Plan:
        days = [vehicle for vehicle in vehicles_of(plan) if vehicle.id in self._stand_ins]
        return Plan(cost=0, freighters=days, parts=plan.parts)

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
        problem, plan, situation = found.problem, found.plan, self._situation
        bring_back = notes.to_bring_back(problem, self._start, situation)
        sentences = [
            *situation.notes,
            *notes.freight_notes(situation, bring_back),
            *notes.stand_in_notes(plan, self._stand_ins),
            *notes.eased_notes(self._problem, problem),
            *getattr(plan, "notes", ()),
        ]
        rest = as_from_now(problem, self._problem.horizon, self._on_its_way, situation.now)
        carried_on = {"now", "out", "held", "members"}
        extras = {
            "unserved": explain(rest, [entry.demand for entry in plan.unserved]),
            "notes": list(dict.fromkeys(sentences)),
            "from_now": situation.model_dump(include=carried_on),
            "bring_back": bring_back,
        }
        return Replanned(plan.model_copy(update=extras), problem)

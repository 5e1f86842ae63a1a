"""The default method: the search, with OR-Tools steps where local search is weak."""

from dataclasses import replace

from daybefore import _search
from daybefore._auto.designing import start_from_designs
from daybefore._auto.recombining import search_and_recombine, suits_recombination
from daybefore._auto.short_rounds import search_in_short_rounds
from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._ortools.scope import unknown_rules
from daybefore._search.search import Search
from daybefore._solving.job import Job

_RETIMING_S_PER_DEMAND = 0.0015
_RETIMING_SHARE = 0.03


def run(problem: Problem, job: Job) -> Plan:
    """Plan a day with the steps that suit it. The models know nothing of pins."""
    if _search.nothing_served(problem) or job.pins != Pins() or job.underway:
        return _search.run(problem, job)
    kinds = [*problem.truck_types, *problem.freighter_types]
    if not (_is_modelled(problem) and any(k.cost.per_hour or k.cost.nuisance for k in kinds)):
        return _search_with_models(problem, job)

    time_limit_s = job.time_limit_s
    if time_limit_s is not None:
        needed_s = 0.1 + _RETIMING_S_PER_DEMAND * len(problem.demands)
        time_limit_s -= min(needed_s, _RETIMING_SHARE * time_limit_s)
    plan = _search_with_models(problem, replace(job, time_limit_s=time_limit_s))
    if job.remaining_s() == 0:
        return plan
    from daybefore._ortools.timing import retime

    retimed = retime(problem, plan, job)
    return plan if retimed is None else retimed.model_copy(update=plan.model_extra)


def _is_modelled(problem: Problem) -> bool:
    """Whether a model's choice of trips or times keeps all that the day asks for."""
    return not (problem.on_time or any(unknown_rules(problem)))


def _search_with_models(problem: Problem, job: Job) -> Plan:
    search = Search(problem, job)
    if _is_modelled(problem) and suits_recombination(problem):
        search.engine.configure(collecting=True)
        (search_and_recombine if problem.satellites else search_in_short_rounds)(search, job)
        search.engine.configure(collecting=False)
    elif problem.truck_types and problem.satellites and job.start is None:
        start_from_designs(search, job)
    search.improve(search.budget_left())
    return search.plan()

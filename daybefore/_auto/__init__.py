"""The default method: the search, with OR-Tools steps where local search is weak."""

from dataclasses import replace

from daybefore import _search
from daybefore._format.pins import Pins
from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Problem
from daybefore._search.collected import collected_trips
from daybefore._search.search import Search
from daybefore._search.tuning import P
from daybefore._solving.job import Job


def run(problem: Problem, job: Job) -> Plan:
    if _search.nothing_served(problem) or job.pins != Pins():
        return _search.run(problem, job)
    from daybefore._ortools.recombination import recombine

    search = Search(problem, job)
    search.team.set(collecting=True)
    trucks: list[Vehicle] = []
    rounds = P["rounds"]
    for r in range(rounds):
        search.improve(
            job.share((1 - P["sp"]) / (rounds - r)),
            lambda: trucks.extend(search.current_plan().trucks),
        )
        best = search.plan()
        step = job.share(
            P["sp"] / (rounds - r) / (P["sp"] + (1 - P["sp"]) * (rounds - r - 1) / (rounds - r))
            if r < rounds - 1
            else 1
        )
        step = replace(
            job,
            time_limit_s=min(
                job.time_limit_s, job.elapsed_s() + job.time_limit_s * P["sp"] / rounds
            ),
        )
        draft = recombine(problem, best, collected_trips(search.team, P["pool"]), trucks, step)
        if draft:
            search.go_on_from(draft)
    return search.plan()

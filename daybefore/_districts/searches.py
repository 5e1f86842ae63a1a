"""The two short searches around the districts' own: for a first plan, and over the seams."""

from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._search.phases import tuning
from daybefore._search.phases.annealing import Annealer
from daybefore._search.search import Search
from daybefore._solving.job import Job


def first_plan(problem: Problem, seed: int) -> Plan:
    """Every demand inserted where it costs least, and no more."""
    return Search(problem, Job(seed=seed)).plan()


def smooth(problem: Problem, job: Job) -> Plan:
    """Serve what the starting plan lacks, and anneal it too coldly to undo the districts' work."""
    search = Search(problem, job)
    search.fit_in(job if problem.on_time else job.share(0.8))
    if not problem.on_time:
        engine = search.engine
        engine.adopt(engine.best)
        annealer = Annealer(engine, search.budget_left(), search.report_if_due)
        annealer.begin_cycle(1.0, {0: tuning.COLD}, engine.cost_scale())
        annealer.cool()
    return search.plan()

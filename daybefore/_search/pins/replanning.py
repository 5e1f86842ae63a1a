"""Planning under pins and promises, which give way only where a demand would go unserved."""

from dataclasses import replace

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Demand, Problem
from daybefore._format.values import Window
from daybefore._plans.pricing import plan_rank
from daybefore._search.pins.broken_pins import broken_pins
from daybefore._search.search import Search
from daybefore._solving.job import Job

_PROMISE_S = 899.0  # A delivery that moves by no more than a quarter of an hour keeps its promise.


def replan(problem: Problem, job: Job) -> Plan:
    """Keep the job's pins. Then lift those on times and on single demands, if that serves more."""
    start, pins = job.start or Plan(cost=0), job.pins
    softer = Pins(days=pins.days, timetable=pins.timetable, promises=pins.promises)
    search = Search(_with_promises(problem, start) if pins.promises else problem, job)
    if pins.promises:
        search.serve_all(job.share(0.5))
    else:
        search.improve(job.share(0.9))
    plan = search.plan()
    unserved = {entry.demand for entry in plan.unserved}
    if unserved and (pins.promises or unserved & {*pins.vehicle, *pins.satellite}):
        softer.vehicle = {name: pin for name, pin in pins.vehicle.items() if name not in unserved}
        softer.satellite = {
            name: pin for name, pin in pins.satellite.items() if name not in unserved
        }
        search = Search(problem, replace(job, start=plan, pins=softer))
        search.serve_all(job.share(1.0))
        plan = min(plan, search.plan(), key=lambda option: plan_rank(problem, option)[:-1])
    return plan.model_copy(update={"notes": list(broken_pins(start, pins, plan))})


def _with_promises(problem: Problem, start: Plan) -> Problem:
    """The problem, with each demand's windows narrowed to the time that it was promised."""
    times: dict[str, list[float]] = {}
    for vehicle in start.freighters:
        for stop in vehicle.stops:
            if stop.kind == "customer":
                times.setdefault(stop.place, []).append(stop.start)
    demands = [
        _narrowed(demand, times.get(demand.id), problem.horizon) for demand in problem.demands
    ]
    return problem.model_copy(update={"demands": demands})


def _narrowed(demand: Demand, times: list[float] | None, horizon: Window) -> Demand:
    windows = [
        window.model_copy(
            update={
                "start": max(window.start, time - _PROMISE_S),
                "end": min(window.end, time + _PROMISE_S),
            }
        )
        for window in demand.windows or [horizon]
        for time in times or ()
        if window.start - _PROMISE_S <= time <= window.end + _PROMISE_S
    ]
    return (
        demand.model_copy(update={"windows": windows})
        if windows and demand.windows != []
        else demand
    )

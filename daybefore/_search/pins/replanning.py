"""Planning under pins and promises, which give way where a demand would go unserved."""

from collections import defaultdict
from dataclasses import replace

from daybefore._format.pins import Pins
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.pricing import unserved_rank
from daybefore._search.encoding.day import Promises
from daybefore._search.pins.broken_pins import broken_pins
from daybefore._search.search import Search
from daybefore._solving.job import Job

_PROMISE_S = 899.0  # A delivery that moves by no more than a quarter of an hour keeps its promise.


def replan(problem: Problem, job: Job) -> Plan:
    """Keep the pins. Then lift promises, and the pins that have failed, if that serves more."""
    start, pins = job.start or Plan(cost=0), job.pins
    search = Search(problem, job, promised_windows(problem, start) if pins.promises else None)
    if pins.promises:
        search.fit_in(job.share(0.7))
    else:
        search.improve(job.share(0.9))
    plan = search.plan()
    unserved = {entry.demand for entry in plan.unserved}
    if unserved - search.hopeless() and (pins.promises or any(broken_pins(start, pins, plan))):
        softer = pins.model_copy(
            update={
                "days": [
                    name
                    for name in pins.days
                    if not any(broken_pins(start, Pins(days=[name]), plan))
                ],
                "vehicle": {
                    name: pin for name, pin in pins.vehicle.items() if name not in unserved
                },
                "satellite": {
                    name: pin for name, pin in pins.satellite.items() if name not in unserved
                },
            }
        )
        # What has begun is counted by the stops of the plan that the day began with.
        search = Search(problem, replace(job, start=start if job.underway else plan, pins=softer))
        search.fit_in(job.share(1.0))
        plan = min(plan, search.plan(), key=lambda option: unserved_rank(problem, option))
    return plan.model_copy(update={"notes": list(broken_pins(start, pins, plan))})


def promised_windows(problem: Problem, start: Plan) -> Promises:
    """Each demand's windows, narrowed to the time that it was promised, if they allow that."""
    times = defaultdict(list)
    for vehicle in start.freighters:
        for stop in vehicle.stops:
            if stop.kind == "customer":
                times[stop.place].append(stop.start)
    narrowed = {
        demand.id: [
            window.model_copy(
                update={
                    "start": max(window.start, time - _PROMISE_S),
                    "end": min(window.end, time + _PROMISE_S),
                }
            )
            for window in ([problem.horizon] if demand.windows is None else demand.windows)
            for time in times[demand.id]
            if window.start - _PROMISE_S <= time <= window.end + _PROMISE_S
        ]
        for demand in problem.demands
    }
    return {name: windows for name, windows in narrowed.items() if windows}

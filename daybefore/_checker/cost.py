"""Rule 8: what a plan costs."""

import math
from collections.abc import Iterator
from itertools import pairwise

from daybefore._checker.day import Day, VehicleDay
from daybefore._checker.verdict import Finding, Rule
from daybefore._format.values import Window


def vehicle_cost(vehicle: VehicleDay) -> float:
    """The cost of one vehicle's day."""
    prices = vehicle.type.cost
    nuisance = sum(
        visit.metres
        / 1000
        * window.per_km
        * _share(previous.stop.depart, visit.stop.arrive, window)
        for window in prices.nuisance
        for previous, visit in pairwise(vehicle.visits)
    )
    overtime = 0.0
    if prices.overtime is not None:
        beyond_s = max(0.0, vehicle.end - vehicle.start - prices.overtime.after_s)
        overtime = prices.overtime.per_hour * beyond_s / 3600
    return (
        prices.fixed
        + prices.per_trip * len(vehicle.trips)
        + prices.per_km * vehicle.metres / 1000
        + prices.per_hour * (vehicle.end - vehicle.start) / 3600
        + overtime
        + nuisance
    )


def total_cost(day: Day) -> float:
    """The cost of all vehicles."""
    return sum((vehicle_cost(vehicle) for vehicle in day.vehicles), 0.0)


def check_stated_cost(day: Day, cost: float) -> Iterator[Finding]:
    """Rule 9: the stated cost is right. It is not judged where some drive has no price."""
    all_followed = len(day.vehicles) == len(day.plan.trucks) + len(day.plan.freighters)
    priced = all_followed and all(visit.drive for one in day.vehicles for visit in one.visits)
    if priced and not math.isclose(day.plan.cost, cost, rel_tol=1e-6, abs_tol=0.01):
        message = f"The stated cost is {day.plan.cost:.10g}, but by rule 8 it is {cost:.10g}."
        yield Finding(Rule.INTEGRITY.value, message)


def _share(depart: float, arrive: float, window: Window) -> float:
    """The share of a drive's time inside a window. A drive that takes no time has none there."""
    inside_s = min(arrive, window.end) - max(depart, window.start)
    return inside_s / (arrive - depart) if inside_s > 0 else 0.0

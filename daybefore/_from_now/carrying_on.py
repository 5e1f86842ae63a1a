"""The plan that carries on as before, as far as it can. The search starts from it."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from daybefore._checker import check
from daybefore._format.plan import Plan, Stop, Unserved
from daybefore._format.problem import Problem
from daybefore._from_now.calls import Call, at_satellites, calls_of
from daybefore._from_now.easing import eased_for, with_fleet_for, with_time_for
from daybefore._from_now.rerouting import without
from daybefore._from_now.situation import Situation, copy_of, demand_of, freight_of, vehicles_of
from daybefore._from_now.timetable import carried_forward
from daybefore._plans.pricing import plan_cost

_MOST_PRUNINGS = 12

_Fault = tuple[str | None, int | None]
"""The vehicle and the stop at which the checker finds a rule broken."""


@dataclass(frozen=True)
class Draft:
    """A plan to start from, and the problem to solve from it."""

    problem: Problem
    plan: Plan
    keeps_stand_ins: bool = False
    """Otherwise the search finds other vehicles for their trips."""


class CarryingOn:
    """The old routes at the times that they can still keep. `unbound` vehicles ignore the clock."""

    def __init__(
        self, problem: Problem, routes: Plan, situation: Situation, unbound: Collection[str] = ()
    ) -> None:
        self._problem, self._routes = problem, routes
        self._situation, self._unbound = situation, unbound
        self._loose = freight_of(routes) - situation.on_its_way(routes)
        self._whole = self._timed(())
        self._bare = self._timed(self._loose)

    def strict(self) -> Draft:
        """Every old route, and a problem that is eased only for what no search can change."""
        upto = {each.id: self._settled(each.id, each.stops) for each in vehicles_of(self._bare)}
        eased = with_time_for(self._with_waits(), self._bare, upto)
        return Draft(self._with_begun_fleet(eased), self._as_promised())

    def delayed(self) -> Draft:
        """Every old route, and a problem that is eased for all freight on its way to keep to it."""
        eased = with_time_for(self._with_waits(), self._bare)
        return Draft(self._with_begun_fleet(eased), self._as_promised(), keeps_stand_ins=True)

    def lenient(self) -> Draft:
        """A problem in which the freight on its way can keep its routes, and all else that fits."""
        eased = with_time_for(self._with_waits(), self._bare)
        dropped, plan = set[str](), self._whole
        for pruning in range(_MOST_PRUNINGS):
            judged = with_fleet_for(eased, self._bare)
            judged = with_fleet_for(judged, plan) if self._unbound else judged
            findings = check(judged, completed(judged, plan)).findings
            if not findings:
                return Draft(self._with_begun_fleet(eased), plan)
            faults = [(each.vehicle, each.stop) for each in findings]
            if pruning < _MOST_PRUNINGS // 2:
                faults = _first_of_each_vehicle(faults)
            culprits = self._culprits(plan, faults)
            if not culprits:
                break
            dropped |= culprits
            plan = self._timed(dropped)
        return Draft(self._with_begun_fleet(eased), self._bare)

    def as_it_is(self) -> Draft:
        """The lenient plan, and the least easing that it needs: an answer without any search."""
        plan = self.lenient().plan
        eased = eased_for(self._problem, plan)
        return Draft(eased, completed(eased, plan))

    def _as_promised(self) -> Plan:
        """Every route, with the freight that is not loaded at the times that were promised."""
        plan = copy_of(self._whole)
        for rider, old in zip(plan.freighters, self._routes.freighters, strict=True):
            if len(rider.stops) == len(old.stops):
                for stop, was in zip(rider.stops, old.stops, strict=True):
                    is_ahead = was.start >= self._situation.ready(rider.id)
                    if stop.kind == "customer" and stop.place in self._loose and is_ahead:
                        stop.start = was.start
        return plan

    def _timed(self, dropped: Collection[str]) -> Plan:
        routes = without(self._problem, self._routes, self._situation, dropped)
        return carried_forward(self._problem, routes, self._situation, self._unbound)

    def _settled(self, name: str, stops: list[Stop]) -> int:
        """How many stops a vehicle is bound to: a freighter's include the trip that it loaded."""
        count = self._situation.begun.get(name, 0)
        while 0 < count < len(stops) and stops[count].kind == "customer" and stops[count].unload:
            count += 1
        if count and all(stop.kind == stops[0].kind for stop in stops[count:]):
            return len(stops)
        return max(count, self._situation.committed(name))

    def _with_waits(self) -> Problem:
        """Eased for the vehicles that are at a satellite, or on their way to one."""
        upto = {}
        for vehicle in vehicles_of(self._whole):
            count = self._situation.committed(vehicle.id)
            is_there = (
                0 < count <= len(vehicle.stops) and vehicle.stops[count - 1].kind == "satellite"
            )
            upto[vehicle.id] = count if is_there else self._situation.begun.get(vehicle.id, 0)
        return with_time_for(self._problem, self._whole, upto)

    def _with_begun_fleet(self, problem: Problem) -> Problem:
        trucks, freighters = (
            [vehicle for vehicle in fleet if vehicle.id in self._situation.begun]
            for fleet in (self._whole.trucks, self._whole.freighters)
        )
        return with_fleet_for(problem, Plan(cost=0, trucks=trucks, freighters=freighters))

    def _culprits(self, plan: Plan, faults: Iterable[_Fault]) -> set[str]:
        """For each fault, the nearest demands that are not on their way, and so can give way."""
        days, whole, culprits = calls_of(self._problem, plan), demand_of(plan), set[str]()
        for name, position in faults:
            day = days.get(name or "", [])
            here = day[position : position + 1] if position is not None else []
            before = day[: position + 1] if position is not None else day
            loadings = [call for call in before if call.stop.load]
            partners = [days[other.vehicle.id] for call in day for other in call.partners]
            neighbours = [c for call in here for c in at_satellites(days) if _overlap(call, c)]
            linked = [call for each in partners for call in each]
            for suspects in (here, neighbours, loadings[-1:], day, linked):
                items = (item for call in suspects for item in call.stop.load + call.stop.unload)
                if found := self._loose.intersection(whole.get(item, item) for item in items):
                    culprits |= found
                    break
        return culprits


def _first_of_each_vehicle(faults: list[_Fault]) -> list[_Fault]:
    """Its later faults may well be gone once it has less to do before them."""
    latest_first = sorted(faults, key=lambda fault: -math.inf if fault[1] is None else -fault[1])
    return list(dict(latest_first).items())


def _overlap(one: Call, other: Call) -> bool:
    """Whether two vehicles of a tier are at a satellite at once."""
    is_alike = one.place is other.place and one.is_truck == other.is_truck
    return is_alike and one.stop.arrive < other.stop.depart and other.stop.arrive < one.stop.depart


def completed(problem: Problem, plan: Plan) -> Plan:
    """Some routes as a whole plan, with their cost and the demands that they leave out."""
    carried = freight_of(plan)
    unserved = [Unserved(demand=each.id) for each in problem.demands if each.id not in carried]
    routes = Plan(cost=0, trucks=plan.trucks, freighters=plan.freighters, parts=plan.parts)
    return routes.model_copy(update={"cost": plan_cost(problem, routes), "unserved": unserved})

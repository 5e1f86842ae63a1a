"""The problem as the search is given it, and the way back from the search's plan."""

import itertools

from daybefore._format.plan import Plan
from daybefore._format.problem import FreighterType, Problem, TruckType
from daybefore._format.values import Window
from daybefore._from_now.carrying_on import Draft
from daybefore._from_now.easing import editable
from daybefore._from_now.situation import Member, Situation, copy_of, vehicles_of
from daybefore._plans.day import PlannedDay
from daybefore._solving.job import Underway


def as_from_now(problem: Problem, usual_hours: Window, on_its_way: set[str], now: float) -> Problem:
    """A copy in which no other demand can be loaded before now, or served in eased hours."""
    problem = editable(problem)
    for demand in problem.demands:
        if demand.id in on_its_way:
            continue
        if demand.windows is None and problem.horizon != usual_hours:
            demand.windows = [usual_hours]
        if not demand.is_pickup:
            demand.available_from = max(now, demand.available_from or 0)
        elif coming := [each for each in demand.windows or () if each.end >= now]:
            demand.windows = [_from(each, now) for each in coming]
    return problem


def _from(window: Window, time: float) -> Window:
    """The part of a window that lies after a time: at least its last instant."""
    return window.model_copy(update={"start": min(max(window.start, time), window.end)})


class WorkingCopy:
    """A draft in which freight on its way comes first, and only vehicles at hand can be used."""

    def __init__(self, draft: Draft, usual_hours: Window, situation: Situation) -> None:
        self._situation, self._parts = situation, draft.plan.parts
        on_its_way = situation.on_its_way(draft.plan)
        self.problem = as_from_now(draft.problem, usual_hours, on_its_way, situation.now)
        self.plan = copy_of(draft.plan)
        self._whole = {part.id: part.demand for part in self._parts if part.demand in on_its_way}
        self._own_types: dict[str, tuple[str, str]] = {}
        """For the type that was made for one vehicle: that vehicle's id, and its true type."""
        self._settle_freight(on_its_way, draft)
        present = {vehicle.id for vehicle in vehicles_of(self.plan)}
        for name in situation.out:
            if name not in present:
                self._withdraw(name, situation.members[name])
        for name, until in situation.held.items():
            has_begun = name in present and name in situation.begun
            if not has_begun and name not in situation.out:
                self._start_late(name, situation.members[name], until)

    def underway(self, stand_ins: set[str]) -> Underway:
        """The situation, for the search. A vehicle that is held on its way home just gets there."""
        situation = self._situation
        homebound = {
            vehicle.id
            for vehicle in vehicles_of(self.plan)
            if situation.committed(vehicle.id) == len(vehicle.stops)
            and situation.begun[vehicle.id] < len(vehicle.stops)
            and situation.ready(vehicle.id) > vehicle.stops[-1].arrive
        }
        free_from = {name: at for name, at in situation.free_from.items() if name not in homebound}
        out = frozenset({*situation.out, *stand_ins, *homebound})
        return Underway(situation.now, situation.begun, free_from, out)

    def read_back(self, plan: Plan) -> Plan:
        """The search's plan, in the ids of the true problem."""
        plan = copy_of(plan)
        known = {vehicle.id for vehicle in vehicles_of(self.plan)}
        known |= {entry.id for entry in self.problem.roster}
        reserved = {*self._situation.out, *self._situation.held, *self._situation.begun}
        taken = known | reserved | {vehicle.id for vehicle in vehicles_of(plan)}
        for vehicle in vehicles_of(plan):
            if vehicle.type in self._own_types:
                vehicle.id, vehicle.type = self._own_types[vehicle.type]
            elif vehicle.id in reserved and (vehicle.id not in known or self._is_own(vehicle.id)):
                names = (f"{vehicle.id[0]}{number}" for number in itertools.count(1))
                vehicle.id = next(name for name in names if name not in taken)
                taken.add(vehicle.id)
            for stop in vehicle.stops:
                if stop.kind == "customer":
                    stop.place = self._whole.get(stop.place, stop.place)
        plan.parts = [*(part for part in self._parts if part.id in self._whole), *plan.parts]
        return plan

    def left_out(self, plan: Plan) -> set[str]:
        """The demands of which the search's plan leaves any part unserved."""
        return {self._whole.get(entry.demand, entry.demand) for entry in plan.unserved}

    def _is_own(self, name: str) -> bool:
        return any(name == owner for owner, _ in self._own_types.values())

    def _settle_freight(self, on_its_way: set[str], draft: Draft) -> None:
        """What is loaded is not split again, so each part of it becomes a demand of its own."""
        first = 1 + max((demand.priority for demand in self.problem.demands), default=0)
        split = set(self._whole.values())
        demands = [demand for demand in self.problem.demands if demand.id not in split]
        for way in PlannedDay(self.problem, draft.plan).journeys.values() if split else ():
            if way.demand.id in split:
                part = way.demand.model_copy(update={"id": way.id, "size": way.size})
                if self.problem.split == "last_leg":
                    part.satellites = [way.satellite] if way.satellite else []
                demands.append(part)
        for demand in demands:
            if demand.id in on_its_way or demand.id in self._whole:
                demand.pieces, demand.priority = 1, first
        self.problem.demands = demands
        self.plan.parts = [part for part in self._parts if part.id not in self._whole]
        for stop in (stop for freighter in self.plan.freighters for stop in freighter.stops):
            if stop.kind == "customer" and stop.place in split:
                stop.place = stop.unload[0]

    def _type(self, name: str) -> TruckType | FreighterType | None:
        fleets = (self.problem.truck_types, self.problem.freighter_types)
        return next((kind for fleet in fleets for kind in fleet if kind.id == name), None)

    def _withdraw(self, name: str, member: Member) -> None:
        """One vehicle fewer of a type."""
        problem, kind = self.problem, self._type(member.type)
        is_rostered = any(entry.type == member.type for entry in problem.roster)
        problem.roster = [entry for entry in problem.roster if entry.id != name]
        if kind is None or any(entry.type == kind.id for entry in problem.roster):
            return
        begun = [each for each in vehicles_of(self.plan) if each.id in self._situation.begun]
        homes = [vehicle.stops[0].place for vehicle in begun if vehicle.type == kind.id]
        if is_rostered or kind.count is not None:
            kind.count = max(len(homes), 0 if is_rostered else (kind.count or 0) - 1)
        for depot in problem.depots:
            if depot.id == member.home and depot.fleet:
                left = max(homes.count(depot.id), depot.fleet.get(kind.id, 0) - 1)
                depot.fleet = depot.fleet | {kind.id: left}

    def _start_late(self, name: str, member: Member, until: float) -> None:
        """Bind a hold to the vehicle itself, or the search would use it under another id."""
        problem, kind = self.problem, self._type(member.type)
        for entry in problem.roster:
            if entry.id == name:
                entry.shift = _from(entry.shift or problem.horizon, until)
                return
        if kind is None or kind.count == 0:
            return
        own = kind.model_copy(update={"id": f"{kind.id} of {name}", "count": 1})
        own.shift = _from(kind.shift or problem.horizon, until)
        self._own_types[own.id] = name, kind.id
        for depot in problem.depots:
            if depot.id == member.home and depot.fleet and depot.fleet.get(kind.id):
                depot.fleet = depot.fleet | {own.id: 1}
        self._withdraw(name, member)
        if isinstance(own, TruckType):
            problem.truck_types.append(own)
        else:
            problem.freighter_types.append(own)
        for vehicle in vehicles_of(self.plan):
            if vehicle.id == name:
                vehicle.type = own.id

"""Sets a plan's times for the fewest paid hours and the least nuisance, keeping its stops.

With each stop's window, each bay's order of vehicles and each drive's pace kept as they are, the
times are a linear program. Further rounds let a drive that has reached a change of pace or price
go past it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from daybefore._checker import check
from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._format.problem import FreighterType, Problem, Satellite, TruckType, VehicleType
from daybefore._ortools.day import Day, limit, parking_s
from daybefore._ortools.linear import Row, minimise
from daybefore._plans.pricing import StopLocations, drive_cost, plan_cost
from daybefore._solving.job import Job

_MOST_ROUNDS = 8
_NEAR_S = 0.001
_TIE_BREAK = 1e-4
"""The price of an unpaid hour, as a share of the dearest paid one: nobody should idle for free."""


def retime(problem: Problem, plan: Plan, job: Job) -> Plan | None:
    """A cheaper plan with the same stops, or None."""
    kinds = [*problem.truck_types, *problem.freighter_types]
    if not any(kind.cost.per_hour or kind.cost.nuisance for kind in kinds):
        return None
    best = best_times(Day(problem), plan, job)
    return best if best.cost < plan.cost * (1 - 1e-9) else None


def best_times(day: Day, plan: Plan, job: Job) -> Plan:
    """A valid plan with the same stops that is no dearer, and has no needless waiting."""
    best, fruitless = plan, 0
    for number in range(_MOST_ROUNDS):
        began_s = job.elapsed_s()
        moved = _Timing(day, best, later=number % 2 == 0).solve(job.remaining_s())
        if moved is None:
            break
        fruitless = 0 if moved.cost < best.cost * (1 - 1e-5) else fruitless + 1
        best = moved if moved.cost <= best.cost * (1 + 1e-9) else best
        if fruitless == 2 or job.remaining_s() < job.elapsed_s() - began_s:
            break
    return best if check(day.problem, best).valid else plan


class _Times(NamedTuple):
    """The numbers of a stop's variables."""

    arrive: int
    start: int
    depart: int


class _Timing:
    """One round. A drive that is at a change of pace or price may move `later`, or else sooner."""

    def __init__(self, day: Day, plan: Plan, *, later: bool) -> None:
        self._day, self._plan, self._later = day, plan, later
        self._locations = StopLocations(day.problem)
        self._now: list[float] = []
        self._bounds: list[tuple[float, float]] = []
        self._rows: list[Row] = []
        self._costs: dict[int, float] = defaultdict(float)
        self._stays: dict[tuple[str, str], list[_Times]] = defaultdict(list)
        self._brought_by: dict[str, _Times] = {}
        self._demand_of = {part.id: part.demand for part in plan.parts}
        kinds = [*day.truck_types.values(), *day.freighter_types.values()]
        self._idle_price = _TIE_BREAK * (max((k.cost.per_hour for k in kinds), default=0) or 1)
        self._trucks = [self._add_day(v, day.truck_types[v.type]) for v in plan.trucks]
        self._freighters = [self._add_day(v, day.freighter_types[v.type]) for v in plan.freighters]
        for (satellite, field), stays in self._stays.items():
            self._keep_bay_order(day.satellites[satellite], field, stays)

    def solve(self, seconds: float) -> Plan | None:
        """The plan at its new times."""
        dearest = max(map(abs, self._costs.values()), default=0) or 1
        costs = {variable: cost / dearest for variable, cost in self._costs.items()}
        optimum = minimise(costs, self._bounds, self._rows, seconds)
        if optimum is None:
            return None
        trucks = _at_times(self._plan.trucks, self._trucks, optimum.values)
        freighters = _at_times(self._plan.freighters, self._freighters, optimum.values)
        plan = self._plan.model_copy(update={"trucks": trucks, "freighters": freighters})
        plan.cost = plan_cost(self._day.problem, plan)
        return plan

    def _new_time(self, now: float) -> int:
        self._now.append(now)
        self._bounds.append((0, math.inf))
        return len(self._now) - 1

    def _keep_inside(self, variable: int, low: float, high: float) -> None:
        """A valid plan may overstep by a tolerance, so every limit stretches to what it has now."""
        now, (old_low, old_high) = self._now[variable], self._bounds[variable]
        self._bounds[variable] = max(old_low, min(low, now)), min(old_high, max(high, now))

    def _keep_apart(self, first: int, second: int, low: float, high: float = math.inf) -> None:
        now = self._now[second] - self._now[first]
        self._rows.append(Row({second: 1, first: -1}, min(low, now), max(high, now)))

    def _charge(self, first: int, second: int, per_hour: float) -> None:
        self._costs[first] -= per_hour
        self._costs[second] += per_hour

    def _add_day(self, vehicle: Vehicle, kind: TruckType | FreighterType) -> list[_Times]:
        """Rules 2 and 7. A day's first arrival and last departure mean nothing, and are merged."""
        stops, times = vehicle.stops, []
        for stop in stops:
            start = self._new_time(stop.arrive if stop is stops[-1] else stop.start)
            is_end = stop is stops[0] or stop is stops[-1]
            arrive = start if is_end else self._new_time(stop.arrive)
            depart = start if stop is stops[-1] else self._new_time(stop.depart)
            times.append(_Times(arrive, start, depart))
        for number, (stop, at) in enumerate(zip(stops[:-1], times, strict=False)):
            self._work(kind, stops[max(0, number - 1)], stop, at)
            self._drive(kind, stop, stops[number + 1], at.depart, times[number + 1].arrive)
        first, last = times[0].start, times[-1].arrive
        self._keep_inside(first, *self._day.shift(kind))
        self._keep_inside(last, *self._day.shift(kind))
        self._keep_apart(first, last, 0, limit(kind.max_duration_s))
        self._charge(first, last, kind.cost.per_hour + self._idle_price)
        return times

    def _drive(self, kind: VehicleType, tail: Stop, head: Stop, depart: int, arrive: int) -> None:
        """Between two changes of pace or price, the arrival is linear in the departure."""
        travel, a, b = self._day.travel(kind), self._locations[tail], self._locations[head]
        changes = [*travel.changes, *(t for w in kind.cost.nuisance for t in (w.start, w.end))]
        changes += [travel.departure(a, b, time) for time in changes]
        probe = tail.depart + (_NEAR_S if self._later else -_NEAR_S)
        low = max([self._day.horizon.start - 1, *(time for time in changes if time <= probe)])
        high = min([self._day.horizon.end + 1, *(time for time in changes if time > probe)])
        soonest, latest = travel.arrival(a, b, low), travel.arrival(a, b, high)
        slope = (latest - soonest) / (high - low)
        exact, now = soonest - slope * low, head.arrive - slope * tail.depart
        self._keep_inside(depart, low, high)
        self._rows.append(Row({arrive: 1, depart: -slope}, min(exact, now), max(exact, now)))
        metres = travel.metres(a, b)
        rise = drive_cost(kind.cost, metres, high, latest) - drive_cost(
            kind.cost, metres, low, soonest
        )
        self._costs[depart] += 3600 * rise / (high - low)

    def _work(self, kind: TruckType | FreighterType, before: Stop, stop: Stop, at: _Times) -> None:
        """Rules 3 and 4."""
        parking, work_s, linger_s = 0.0, kind.load_s if stop.load else 0, math.inf
        if stop.kind == "customer" and isinstance(kind, FreighterType):
            demand = self._day.demands[stop.place]
            parking = parking_s(kind, self._locations[before], demand.location)
            work_s, linger_s = demand.service_s, limit(kind.max_linger_s)
            self._keep_inside(at.start, *self._day.span_at(demand.windows, stop.start))
        elif stop.kind == "zone" and stop.load:
            hours = self._day.span_at(self._day.zones[stop.place].open, stop.start)
            demands = (self._day.demands[self._demand_of.get(item, item)] for item in stop.load)
            release = max(demand.available_from or 0 for demand in demands)
            self._keep_inside(at.start, max(hours.start, release), hours.end - work_s)
        elif stop.kind == "satellite":
            work_s = kind.unload_s if isinstance(kind, TruckType) else work_s
            self._meet(kind, stop, at)
        if at.arrive != at.start:
            self._keep_apart(at.arrive, at.start, parking)
        self._keep_apart(at.start, at.depart, work_s, work_s + linger_s)

    def _meet(self, kind: VehicleType, stop: Stop, at: _Times) -> None:
        """Rules 5 and 6, with (49)."""
        satellite, is_truck = self._day.satellites[stop.place], isinstance(kind, TruckType)
        for variable in (at.arrive, at.depart):
            self._keep_inside(variable, *self._day.span_at(satellite.open, stop.start))
        longest = limit(satellite.max_wait_s) + kind.load_s
        longest = limit(satellite.max_stay_s) if is_truck else longest
        if stop.depart - stop.arrive > _NEAR_S:
            self._stays[satellite.id, "truck_bays" if is_truck else "freighter_bays"].append(at)
        else:
            longest = 0
        self._keep_apart(at.arrive, at.depart, 0, longest)
        self._charge(at.arrive, at.depart, self._idle_price / 10)
        self._brought_by |= dict.fromkeys(stop.unload, at)
        for truck in dict.fromkeys(self._brought_by[item] for item in stop.load):
            self._keep_apart(truck.start, at.start, satellite.sorting_s)
            self._keep_apart(at.start, truck.depart, -satellite.storage_s or kind.load_s)

    def _keep_bay_order(self, satellite: Satellite, field: str, stays: list[_Times]) -> None:
        """(5) and (6). Each vehicle follows the one whose bay has been free the longest."""
        windows = self._day.bays(satellite, field)
        count = int(min(len(stays), max(bays for _, bays in windows)))
        turns = [(at.arrive, at.depart) for at in stays]
        for span, bays in windows:
            if bays < count and span.start < span.end:
                closed = self._new_time(span.start), self._new_time(span.end)
                self._bounds[-2:] = [(span.start, span.start), (span.end, span.end)]
                turns += [closed] * int(count - bays)
        held: list[tuple[float, int]] = []
        for arrive, depart in sorted(turns, key=lambda turn: self._now[turn[0]]):
            if held and len(held) >= count and (freed := heapq.heappop(held)[1]) != arrive:
                self._keep_apart(freed, arrive, 0)
            heapq.heappush(held, (self._now[depart], depart))


def _at_times(
    vehicles: Sequence[Vehicle], times: Sequence[Sequence[_Times]], values: Sequence[float]
) -> list[Vehicle]:
    def moved(stop: Stop, at: _Times) -> Stop:
        return stop.model_copy(update={k: round(values[x], 6) for k, x in at._asdict().items()})

    return [
        vehicle.model_copy(update={"stops": list(map(moved, vehicle.stops, own))})
        for vehicle, own in zip(vehicles, times, strict=True)
    ]

"""Carries a plan's times forward: each stop is put off until its vehicle and freight are there.

Routes stay as they are, and no stop starts sooner than planned. Windows and limits that then
cannot be kept are simply passed, for `easing` to find. A delay spreads only through freight that
is on its way: a truck with none keeps its times, and so misses a freighter that comes late.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from enum import IntEnum

from daybefore._format.plan import Break, Plan
from daybefore._format.problem import Demand, Depot, Problem, Satellite
from daybefore._format.values import Window
from daybefore._from_now.bays import crowds
from daybefore._from_now.calls import ROUNDING_S, Call, at_satellites, calls_of, length_s
from daybefore._from_now.situation import TOLERANCE_S, Situation, copy_of, demand_of

_MOST_ROUNDS = 200
_MOST_QUEUEING_S = 3600
"""A vehicle that queues this much longer than any hold is waiting for one that waits for it."""


class Care(IntEnum):
    """For what a vehicle is held back at its previous stop. Each includes those above it."""

    NOTHING = 0
    DEPOTS = 1
    """It leaves a depot no sooner than it must."""
    STAYS = 2
    """It comes to a satellite once that is open, and so as not to stay too long."""
    BAYS = 3


def carried_forward(
    problem: Problem, plan: Plan, situation: Situation, unbound: Collection[str] = ()
) -> Plan:
    """A copy of the plan that keeps the past and the holds. `unbound` vehicles ignore both.

    Vehicles that wait for each other's bays can put each other off for ever. Then it takes less
    care, and more has to be eased.
    """
    for care in (Care.BAYS, Care.STAYS, Care.DEPOTS):
        timetable = Timetable(problem, plan, situation, care, unbound)
        if timetable.settle():
            break
    return timetable.plan


class Timetable:
    """The times of a copy of a plan, which only ever move later."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        situation: Situation,
        care: Care,
        unbound: Collection[str] = (),
    ) -> None:
        self.plan = copy_of(plan)
        self.days = calls_of(problem, self.plan)
        self._situation, self._care, self._unbound = situation, care, unbound
        self._unsettled = dict.fromkeys(self.days, 0)
        """For each vehicle whose times have moved, the first stop at which they have."""
        self._rests: dict[tuple[Call, bool], list[Break]] = defaultdict(list)
        """The breaks of each stop: those before its work, and those after it."""
        for day in self.days.values():
            self._attach_breaks(day)
        self._stays_s = {c: c.stop.depart - c.stop.start for c in at_satellites(self.days)}
        holds_s = (until - situation.now for until in situation.free_from.values())
        self._most_queueing_s = _MOST_QUEUEING_S + max([0, *holds_s])
        self._queueing_s: dict[Call, float] = defaultdict(float)
        self._driven: dict[Call, float] = {}
        """For each stop, the departure from which its arrival was last worked out."""

    def settle(self) -> bool:
        """Move times until all agree. False if they never do."""
        meetings = list(at_satellites(self.days))
        pressing = self._pressing(meetings)
        for _ in range(_MOST_ROUNDS):
            for name in [name for name in self.days if name in self._unsettled]:
                for call in self.days[name][self._unsettled.pop(name) :]:
                    self._follow(call)
            for call in meetings:
                self._meet(call, call in pressing)
            if not self._unsettled and self._care >= Care.BAYS:
                self._queue_for_bays([call for call in meetings if call in pressing])
            if not self._unsettled:
                return True
            if max(self._queueing_s.values(), default=0) > self._most_queueing_s:
                break
        return False

    def _pressing(self, meetings: list[Call]) -> set[Call]:
        """The stops that cannot be given up. Where nothing is eased, that is all of them."""
        if self._care == Care.NOTHING:
            return set(meetings)
        whole, on_its_way = demand_of(self.plan), self._situation.on_its_way(self.plan)
        return {
            call
            for call in meetings
            if call.position < self._situation.committed(call.vehicle.id)
            or any(
                whole.get(item, item) in on_its_way for item in call.stop.load + call.stop.unload
            )
        }

    def _attach_breaks(self, day: list[Call]) -> None:
        """Each break goes with its stay, or with a near one where that is gone."""
        vehicle, kept = day[0].vehicle, []
        first_loading = next((call.position for call in day if call.stop.load), len(day))
        for rest in vehicle.breaks:
            call = next((c for c in day[::-1] if c.stop.arrive <= rest.start + TOLERANCE_S), day[0])
            if self._has_left(call) and rest.start >= call.stop.depart:
                call, is_after = day[call.position + 1], False
            else:
                is_after = rest.end > call.stop.start + 2 * TOLERANCE_S
            if not call.is_last and call.position + is_after > first_loading:
                self._rests[call, is_after].append(rest)
                kept.append(rest)
        vehicle.breaks = kept

    def _has_begun(self, call: Call) -> bool:
        return call.position < self._situation.begun.get(call.vehicle.id, 0)

    def _has_left(self, call: Call) -> bool:
        return call.position + 1 < self._situation.committed(call.vehicle.id)

    def _follow(self, call: Call) -> None:
        """Time one stop from the stop before it."""
        stop, name = call.stop, call.vehicle.id
        if self._has_left(call) or (call.is_last and self._has_begun(call)):
            return
        ready = 0 if name in self._unbound else self._situation.ready(name)
        if not self._has_begun(call):
            self._drive_to(call)
            if call.is_last:
                stop.start = stop.depart = max(stop.arrive, ready)
                return
            parked = self._rest(call, False, stop.arrive + call.parking_s)
            self._start_by(call, max(parked, ready))
            self._start_in_time(call)
        self._depart_by(call, max(self._rest(call, True, stop.start + call.work_s), ready))
        from_depot = call.previous is not None and isinstance(call.previous.place, Depot)
        if from_depot and self._care >= Care.DEPOTS and call.waits:
            self._hold_back(call, stop.start - call.parking_s)

    def _drive_to(self, call: Call) -> None:
        stop, previous = call.stop, call.previous
        if previous is None:
            self._start_by(call, stop.depart if isinstance(call.place, Depot) else stop.start)
            stop.arrive = stop.start
            return
        depart = previous.stop.depart
        if self._driven.get(call) == depart:
            return
        self._driven[call] = depart
        arrive = call.travel.arrival(previous.place.location, call.place.location, depart)
        # Where there is no way, the checker will say so.
        arrive = arrive if arrive < math.inf else depart
        if not -TOLERANCE_S <= stop.arrive - arrive <= ROUNDING_S:
            stop.arrive = arrive

    def _rest(self, call: Call, is_after: bool, free_from: float) -> float:
        """Take the breaks on one side of a stop's work. Returns when they are over."""
        for rest in self._rests[call, is_after]:
            if rest.start < free_from - TOLERANCE_S:
                rest.start, rest.end = free_from, free_from + length_s(rest)
            free_from = rest.end + TOLERANCE_S / 2
        return free_from

    def _start_in_time(self, call: Call) -> None:
        """Wait for a window to open, and start late enough not to linger afterwards."""
        stop, place = call.stop, call.place
        if isinstance(place, Demand):
            self._start_by(call, _worth_waiting_for(place.windows, stop.start, stop.start))
            excess_s = call.linger_s - call.most_linger_s
            self._start_by(call, min(stop.start + excess_s, self._latest_start(call)))
        elif isinstance(place, Satellite) and self._care >= Care.STAYS:
            self._hold_back(call, _worth_waiting_for(place.open, stop.arrive, stop.depart))
            limit_s = place.max_stay_s if call.is_truck else place.max_wait_s
            stay_s = stop.depart - stop.arrive - (0 if call.is_truck else call.work_s)
            if limit_s is not None and stay_s > limit_s:
                self._hold_back(call, min(stop.arrive + stay_s - limit_s, stop.start))

    def _latest_start(self, call: Call) -> float:
        return call.stop.start if self._has_begun(call) else call.window_end

    def _meet(self, call: Call, waits: bool) -> None:
        """The hand-overs of a truck's stop (rule 5)."""
        satellite, truck = call.place, call.stop
        if not call.is_truck or not isinstance(satellite, Satellite):
            return
        storage_s, needed_until = satellite.storage_s, [truck.depart]
        for other in call.partners:
            if call.gives_to(other):
                self._start_by(other, truck.start + satellite.sorting_s)
                needed_until.append(other.stop.start + (-storage_s or other.work_s))
            if other.gives_to(call):
                if storage_s:
                    self._depart_by(other, truck.start - storage_s)
                else:
                    self._start_by(other, truck.start)
                needed_until.append(other.stop.start + other.work_s)
        # A truck that is late itself still stays as long as it was to.
        self._depart_by(
            call, min(max(needed_until), math.inf if waits else truck.start + self._stays_s[call])
        )

    def _queue_for_bays(self, meetings: list[Call]) -> None:
        """At each satellite, thin the first crowd that can be thinned."""
        thinned = set()
        for crowd in crowds(meetings):
            if crowd[0].stop.place not in thinned and self._thin(crowd):
                thinned.add(crowd[0].stop.place)

    def _thin(self, crowd: list[Call]) -> bool:
        """Send one vehicle there later: one that would only wait, or else the last to start."""
        if any(self._hold_back(call, call.stop.start) for call in crowd if call.waits):
            return True
        for call in sorted(crowd, key=lambda call: -call.stop.start):
            free_at = min(other.stop.depart for other in crowd if other is not call)
            if self._hold_back(call, free_at, at_any_price=True):
                self._queueing_s[call] += free_at - call.stop.arrive
                return True
        return False

    def _hold_back(self, call: Call, arrive: float, at_any_price: bool = False) -> bool:
        """Leave the previous stop later, so as not to be here before a time. True if it moved."""
        previous = call.previous
        if self._rests[call, False] and not at_any_price:
            arrive = min(arrive, self._rests[call, False][0].start - call.parking_s)
        if previous is None or arrive <= call.stop.arrive + TOLERANCE_S:
            return False
        depart = call.travel.departure(previous.place.location, call.place.location, arrive)
        if isinstance(previous.place, Demand) and not at_any_price:
            slack_s = self._latest_start(previous) - previous.stop.start - previous.linger_s
            depart = min(depart, previous.stop.depart + slack_s + previous.most_linger_s)
        return self._depart_by(previous, depart)

    def _start_by(self, call: Call, start: float) -> None:
        if start > call.stop.start + TOLERANCE_S and not self._has_begun(call):
            call.stop.start = start
            self._unsettle(call)

    def _depart_by(self, call: Call, depart: float) -> bool:
        if not depart > call.stop.depart + TOLERANCE_S or self._has_left(call):
            return False
        call.stop.depart = depart
        self._unsettle(call)
        return True

    def _unsettle(self, call: Call) -> None:
        name = call.vehicle.id
        self._unsettled[name] = min(call.position, self._unsettled.get(name, call.position))


def _worth_waiting_for(windows: Sequence[Window] | None, start: float, end: float) -> float:
    """When the next window opens, if that is nearer than the last one closed. Else `start`."""
    closed = max((each.end for each in windows or () if each.start <= start), default=-math.inf)
    opens = min((each.start for each in windows or () if each.start > start), default=math.inf)
    is_nearer = opens < math.inf and closed < opens and opens - start <= end - closed
    return opens if is_nearer else start

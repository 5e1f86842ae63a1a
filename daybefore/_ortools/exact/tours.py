"""What holds for both fleets: flow, driving, fleet sizes and cost, as in (38) to (53)."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from ortools.sat.python import cp_model

from daybefore._format.problem import VehicleType
from daybefore._ortools.cp_sat import Linear, Variable, total
from daybefore._ortools.day import Day, limit
from daybefore._ortools.exact.network import Arc, Move, Network, Visit
from daybefore._ortools.exact.rounding import TICKS_PER_S, ticks_down, ticks_up

Kind = TypeVar("Kind", bound=VehicleType)
Key = TypeVar("Key", bound=Hashable)

NEW_STOP = (Move.OUT, Move.ON)
IN_TRIP = (Move.ON, Move.STAY)
UNLOADS = (Move.OUT, *IN_TRIP)


@dataclass(frozen=True)
class Times:
    """The clock at one visit, in ticks: ω of §6.2."""

    arrive: Variable
    depart: Variable
    load_start: Variable
    """When the visit's trip starts to load."""
    load_arrive: Variable
    """This and `load_depart` mean something only at a trip's first visit."""
    load_depart: Variable
    day_start: Variable


class Tours(Generic[Kind]):
    """One fleet's days. `used[arc]` is θ of §6.2, summed over the vehicles."""

    def __init__(
        self, model: cp_model.CpModel, day: Day, kinds: Mapping[str, Kind], visits: Sequence[Visit]
    ) -> None:
        self.model, self.day, self.kinds, self.visits = model, day, kinds, visits
        arcs = [arc for kind in kinds.values() for arc in Network(day, kind, visits).arcs()]
        self.used = {arc: model.new_bool_var("") for arc in arcs}
        self.times = [Times(*(self.new_time() for _ in range(6))) for _ in visits]
        made = self.literals(UNLOADS, lambda arc: arc.head.visit)
        self.made = [made.get(number, model.new_constant(0)) for number in range(len(visits))]
        self.by_kind = self.literals(UNLOADS, lambda arc: (arc.head.visit, arc.layer.kind))
        self.by_source = self.literals(UNLOADS, lambda arc: (arc.head.visit, arc.head.source))
        self.opens_trip = self.literals([Move.OUT], lambda arc: arc.head.visit)
        self.in_trip = self.literals(IN_TRIP, lambda arc: (arc.tail.visit, arc.head.visit))
        self.next_trip = self.literals([Move.BACK], lambda arc: (arc.tail.visit, arc.head.visit))
        self._conserve_flow()
        self._forbid_loops()
        self._need_starts()
        self._drive()
        self._load()
        self._pass_times_on()

    def new_time(self) -> Variable:
        """A time inside the horizon."""
        start = ticks_down(self.day.horizon.start)
        return self.model.new_int_var(start, ticks_down(self.day.horizon.end), "")

    def group(self, moves: Iterable[Move], key: Callable[[Arc], Key]) -> dict[Key, list[Variable]]:
        """The variables of some moves' arcs, by key. A key that no arc has gives an empty list."""
        wanted = set(moves)
        groups = defaultdict(list)
        for arc, used in self.used.items():
            if arc.move in wanted:
                groups[key(arc)].append(used)
        return groups

    def literals(self, moves: Iterable[Move], key: Callable[[Arc], Key]) -> dict[Key, Variable]:
        """For each key, whether one of its arcs is used. Two of them must never be."""
        return {name: self._one_of(arcs) for name, arcs in self.group(moves, key).items()}

    def cost(self, unload_s: Callable[[Arc], float]) -> cp_model.LinearExpr:
        """(38), with the fixed and hourly costs of rule 8. `unload_s` is a stop's least time."""
        terms: list[Linear] = []
        for arc, used in self.used.items():
            prices = self.kinds[arc.layer.kind].cost
            charge = {Move.START: prices.fixed, Move.OUT: prices.per_trip}.get(arc.move, 0)
            terms.append((arc.way.cost + charge) * used)
        for kind in self.kinds.values():
            if kind.cost.per_hour:
                paid = self._paid_ticks(kind, unload_s)
                terms.append(kind.cost.per_hour / 3600 / TICKS_PER_S * paid)
        return total(terms)

    def _one_of(self, literals: list[Variable]) -> Variable:
        if len(literals) == 1:
            return literals[0]
        any_used = self.model.new_bool_var("")
        self.model.add_exactly_one([*literals, ~any_used])
        return any_used

    def _conserve_flow(self) -> None:
        """(40) to (45): what reaches a node leaves it, and a trip keeps its source."""
        reach = self.group([Move.START, Move.BACK], lambda arc: (arc.layer, arc.head))
        leave = self.group([Move.OUT], lambda arc: (arc.layer, arc.tail))
        for loading in reach | leave:
            self.model.add(total(reach[loading]) == total(leave[loading]))
        reach = self.group(UNLOADS, lambda arc: (arc.layer, arc.head))
        for call, onward in self.group(IN_TRIP, lambda arc: (arc.layer, arc.tail)).items():
            self.model.add(total(onward) <= total(reach[call]))
        come = self.group(UNLOADS, lambda arc: (arc.layer, arc.head.visit, arc.head.place))
        go = self.group(
            [*IN_TRIP, Move.BACK, Move.END], lambda arc: (arc.layer, arc.tail.visit, arc.tail.place)
        )
        for stop in come | go:
            self.model.add(total(come[stop]) == total(go[stop]))

    def _forbid_loops(self) -> None:
        """Every visit lies on a vehicle's day. Times alone would allow a loop that takes none."""
        steps = self.literals(
            [Move.START, *IN_TRIP, Move.BACK, Move.END],
            lambda arc: (arc.tail.visit, arc.head.visit),
        )
        arcs: list[cp_model.ArcT] = [(a + 1, b + 1, used) for (a, b), used in steps.items()]
        arcs += [(number + 1, number + 1, ~made) for number, made in enumerate(self.made)]
        # CP-SAT's presolve insists on one route, so a fleet that stays at home is given a dummy.
        dummy, always = len(self.made) + 1, self.model.new_constant(1)
        self.model.add_multiple_circuit([*arcs, (0, dummy, always), (dummy, 0, always)])

    def _need_starts(self) -> None:
        """(39)'s lower bound: a visit needs a vehicle and a loading. It only tightens the bound."""
        starts = self.group([Move.START], lambda arc: arc.layer)
        for (_, layer), arcs in self.group(UNLOADS, lambda a: (a.head.visit, a.layer)).items():
            self.model.add(total(arcs) <= total(starts[layer]))
        trips = self.group([Move.OUT], lambda arc: (arc.layer, arc.head.source))
        calls = self.group(UNLOADS, lambda arc: (arc.head.visit, (arc.layer, arc.head.source)))
        for (_, source), arcs in calls.items():
            self.model.add(total(arcs) <= total(trips[source]))

    def _drive(self) -> None:
        """(47) and (50) to (52): if an arc is used, then its drive separates its two ends."""
        for arc, used in self.used.items():
            kind, way = self.kinds[arc.layer.kind], arc.way
            shift = self.day.shift(kind)
            if arc.move is Move.STAY:
                continue
            if arc.move is Move.END:
                tail = self.times[arc.tail.visit]
                end = tail.depart + way.ticks
                self.model.add(end <= ticks_down(shift.end)).only_enforce_if(used)
                longest = ticks_down(limit(kind.max_duration_s))
                self.model.add(end - tail.day_start <= longest).only_enforce_if(used)
                continue
            head = self.times[arc.head.visit]
            if arc.move is Move.START:
                self.model.add(head.day_start >= ticks_up(shift.start)).only_enforce_if(used)
                self.model.add(head.load_arrive == head.day_start + way.ticks).only_enforce_if(used)
                continue
            depart = head.load_depart if arc.move is Move.OUT else self.times[arc.tail.visit].depart
            arrive = head.load_arrive if arc.move is Move.BACK else head.arrive
            drive = self.model.add_linear_constraint(arrive - depart, way.ticks, way.longest)
            drive.only_enforce_if(used)

    def _load(self) -> None:
        """A loading takes `load_s`, and at a zone all of it lies inside the opening hours."""
        loadings = self.literals([Move.OUT], lambda arc: (arc.tail, arc.layer.kind))
        for (call, kind), used in loadings.items():
            times, work = self.times[call.visit], ticks_up(self.kinds[kind].load_s)
            self.model.add(times.load_arrive <= times.load_start).only_enforce_if(used)
            self.model.add(times.load_start + work <= times.load_depart).only_enforce_if(used)
            if zone := self.day.zones.get(call.source or ""):
                hours = self.day.spans(zone.open)
                starts = [[ticks_up(start), ticks_down(end) - work] for start, end in hours]
                allowed = cp_model.Domain.from_intervals([s for s in starts if s[0] <= s[1]])
                inside = self.model.add_linear_expression_in_domain(times.load_start, allowed)
                inside.only_enforce_if(used)

    def _pass_times_on(self) -> None:
        """Each visit knows when its trip loaded and when its vehicle set out."""
        for (before, after), used in self.in_trip.items():
            tail, head = self.times[before], self.times[after]
            self.model.add(head.load_start == tail.load_start).only_enforce_if(used)
        for (before, after), used in [*self.in_trip.items(), *self.next_trip.items()]:
            tail, head = self.times[before], self.times[after]
            self.model.add(head.day_start == tail.day_start).only_enforce_if(used)
        for times in self.times:
            self.model.add(times.day_start <= times.load_start)
            self.model.add(times.load_start <= times.arrive)

    def _paid_ticks(self, kind: Kind, unload_s: Callable[[Arc], float]) -> cp_model.LinearExpr:
        """The days of one type, each counted at its last visit."""
        longest = ticks_up(self.day.horizon.end - self.day.horizon.start) + 1
        paid = [self.model.new_int_var(0, longest, "") for _ in self.visits]
        busy: list[Linear] = []
        for arc, used in self.used.items():
            if arc.layer.kind != kind.id:
                continue
            work = kind.load_s if arc.move is Move.OUT else 0
            work += unload_s(arc) if arc.move in NEW_STOP else 0
            busy.append((arc.way.ticks + ticks_down(work)) * used)
            if arc.move is Move.END:
                last = self.times[arc.tail.visit]
                length = last.depart + arc.way.ticks - last.day_start
                self.model.add(paid[arc.tail.visit] >= length).only_enforce_if(used)
        # This follows from the rest, but lets the linear relaxation see the hours.
        self.model.add(total(paid) >= total(busy))
        return total(paid)

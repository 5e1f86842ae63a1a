"""The service network design model of §5, (29) and (30), over the services that it is offered."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from ortools.sat.python import cp_model

from daybefore._format.problem import TruckType
from daybefore._ortools.cp_sat import Linear, Variable, total
from daybefore._ortools.day import Day
from daybefore._ortools.decomposition.estimates import FIXED_BY_PEAK, Estimate
from daybefore._ortools.decomposition.groups import Group, load_share
from daybefore._ortools.decomposition.services import Meeting, Return, Service, Timetable

_WHOLE = 1000
"""Loads and vehicles are counted in thousandths."""
_PERIODS_PER_PEAK = 6


@dataclass(frozen=True)
class Itinerary:
    """m of §5: a service, one of its meetings, and a freighter type with its estimate."""

    service: Service
    meeting: Meeting
    estimate: Estimate


@dataclass
class Design:
    """A solution. A group with no itinerary is left to the repair."""

    itineraries: dict[Group, Itinerary] = field(default_factory=dict)
    returns: dict[Service, Return] = field(default_factory=dict)
    cost: float = math.inf


@dataclass(frozen=True)
class Prices:
    """What the model pays beyond (29)."""

    unserved: Mapping[Group, float]
    meeting: float
    """A meeting's last trip is half empty on average, which c̃ does not see."""
    extra_freighter: float


class DesignModel:
    """The groups in `offers` choose an itinerary. All others keep the one that they have."""

    def __init__(
        self,
        day: Day,
        timetable: Timetable,
        design: Design,
        offers: Mapping[Group, Sequence[Itinerary]],
        prices: Prices,
    ) -> None:
        self._day, self._timetable, self._prices = day, timetable, prices
        self.model = cp_model.CpModel()
        self._costs: list[Linear] = []
        self._takes: list[tuple[Group, Itinerary, Variable | int]] = []
        """Whether each itinerary is used: (10)."""
        self._runs: dict[Service, Variable | int] = {}
        """Whether each service is run: (8)."""
        self._ends: dict[tuple[Service, Return], Variable] = {}
        self._choose_itineraries(design, offers)
        self._choose_returns(design)
        self._open_meetings()
        self._load_trucks()
        self._share_truck_bays()
        self._share_freighter_bays()
        self._size_freighter_fleets()
        for kind in day.truck_types.values():
            self._balance_design(kind)
        self.model.minimize(total(self._costs))

    def read(self, solver: cp_model.CpSolver) -> Design:
        """The design of a solution."""
        return Design(
            {group: itinerary for group, itinerary, takes in self._takes if solver.value(takes)},
            {service: way for (service, way), ends in self._ends.items() if solver.value(ends)},
            solver.objective_value,
        )

    def _choice(self, hint: bool) -> Variable:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def _choose_itineraries(
        self, design: Design, offers: Mapping[Group, Sequence[Itinerary]]
    ) -> None:
        """(4), (29), and the link from an itinerary to its service that (2) makes."""
        for group, itinerary in design.itineraries.items():
            if group not in offers:
                self._takes.append((group, itinerary, 1))
                self._runs[itinerary.service] = 1
        running = {itinerary.service for itinerary in design.itineraries.values()}
        for group, itineraries in offers.items():
            by_service = defaultdict(list)
            for itinerary in itineraries:
                takes = self._choice(itinerary == design.itineraries.get(group))
                self._takes.append((group, itinerary, takes))
                by_service[itinerary.service].append(takes)
            for service, choices in by_service.items():
                if service not in self._runs:
                    self._runs[service] = self._choice(service in running)
                self.model.add(total(choices) <= self._runs[service])
            self.model.add_at_most_one(x for choices in by_service.values() for x in choices)
        unserved = self._prices.unserved
        self._costs.append(sum(unserved.values()))
        self._costs += [(m.estimate.cost - unserved[group]) * x for group, m, x in self._takes]
        self._costs += [service.cost * runs for service, runs in self._runs.items()]

    def _choose_returns(self, design: Design) -> None:
        """Each truck service ends at one zone, ē(r)."""
        for service, runs in self._runs.items():
            for way in service.returns:
                self._ends[service, way] = self._choice(design.returns.get(service) == way)
                self._costs.append(way.cost * self._ends[service, way])
            if service.returns:
                self.model.add(total(self._ends[service, way] for way in service.returns) == runs)

    def _open_meetings(self) -> None:
        """Trucks that meet the same freighters share the price of one meeting."""
        opened: dict[Meeting, Variable] = {}
        for service, runs in self._runs.items():
            for meeting in service.meetings:
                if meeting not in opened:
                    opened[meeting] = self.model.new_bool_var("")
                self.model.add(opened[meeting] >= runs)
        self._costs.append(self._prices.meeting * total(opened.values()))

    def _load_trucks(self) -> None:
        """(2), with the least load and the incompatible products of §3.1."""
        on_board = defaultdict(list)
        for group, itinerary, takes in self._takes:
            if itinerary.service.outline.kind is not None:
                on_board[itinerary.service].append((group, takes))
        for service, cargo in on_board.items():
            kind, runs = self._day.truck_types[service.outline.kind or ""], self._runs[service]
            for unit, most in kind.capacity.items():
                shares = [group.size.get(unit, 0) / most if most else 0 for group, _ in cargo]
                load = total(
                    int(_WHOLE**2 * s) * x for s, (_, x) in zip(shares, cargo, strict=True)
                )
                self.model.add(load <= _WHOLE**2 * runs)
            if kind.min_load and kind.capacity:
                load = total(math.ceil(_WHOLE * load_share(g.size, kind)) * x for g, x in cargo)
                self.model.add(load >= int(_WHOLE * kind.min_load) * runs)
            self._separate_products(cargo)

    def _separate_products(self, cargo: Sequence[tuple[Group, Variable | int]]) -> None:
        products = dict.fromkeys(group.typical.product for group, _ in cargo)
        for one, other in combinations(products, 2):
            if self._day.clash(one, other):
                carries_one = self.model.new_bool_var("")
                room = {one: carries_one, other: 1 - carries_one}
                for group, takes in cargo:
                    if group.typical.product in room:
                        self.model.add(room[group.typical.product] >= takes)

    def _share_truck_bays(self) -> None:
        """(5)."""
        present = defaultdict(list)
        for service, runs in self._runs.items():
            for site, arrive, leave in service.meetings if service.returns else ():
                for period in self._timetable.periods(arrive, leave):
                    present[site, period].append(_WHOLE * runs)
        self._limit_bays(present, "truck_bays")

    def _share_freighter_bays(self) -> None:
        """(30): a meeting's loadings, spread over its time, fit the bays."""
        present = defaultdict(list)
        for _, itinerary, takes in self._takes:
            site, arrive, leave = itinerary.meeting
            satellite, estimate = self._day.satellites.get(site), itinerary.estimate
            if satellite is None or not estimate.kind.load_s:
                continue
            length_s = max(leave - arrive + satellite.storage_s, estimate.kind.load_s)
            bays = int(_WHOLE * estimate.trips * estimate.kind.load_s / length_s)
            for period in self._timetable.periods(arrive, leave):
                present[site, period].append(bays * takes)
        self._limit_bays(present, "freighter_bays")

    def _limit_bays(self, present: Mapping[tuple[str, int], Iterable[Linear]], name: str) -> None:
        for (site, period), vehicles in present.items():
            time = self._timetable.time(period)
            windows = self._day.bays(self._day.satellites[site], name)
            bays = next((n for span, n in windows if span.start <= time < span.end), math.inf)
            if bays < math.inf:
                self.model.add(total(vehicles) <= int(_WHOLE * bays))

    def _size_freighter_fleets(self) -> None:
        """(7), by estimate: each fleet is as large as its busiest period needs."""
        busy: dict[str, dict[int, list[Linear]]] = defaultdict(lambda: defaultdict(list))
        for _, itinerary, takes in self._takes:
            estimate = itinerary.estimate
            periods = self._timetable.periods(*estimate.busy)
            if estimate.kind.max_trips == 1:
                periods = range(1)
            for period in periods:
                if period % _PERIODS_PER_PEAK == 0:
                    busy[estimate.kind.id][period].append(int(_WHOLE * estimate.trips) * takes)
        most = sum(int(_WHOLE * itinerary.estimate.trips) for _, itinerary, _ in self._takes)
        for name, by_period in busy.items():
            kind, fleet = self._day.freighter_types[name], self.model.new_int_var(0, most, "")
            for vehicles in by_period.values():
                self.model.add(total(vehicles) <= fleet)
            share = 1 if kind.max_trips == 1 else FIXED_BY_PEAK
            self._costs.append(share * kind.cost.fixed / _WHOLE * fleet)
            if kind.count is not None:
                extra = self.model.new_int_var(0, most, "")
                self.model.add(fleet <= _WHOLE * kind.count + extra)
                self._costs.append(self._prices.extra_freighter / _WHOLE * extra)

    def _balance_design(self, kind: TruckType) -> None:
        """§5's design-balanced variant, with (11): a service needs a truck that is at its zone."""
        services = [service for service in self._runs if service.outline.kind == kind.id]
        fleet = []
        for zone in self._day.garages(kind):
            moves: list[tuple[float, int, Linear]] = [
                (service.load_start, 1, -self._runs[service])
                for service in services
                if service.outline.zone == zone.id
            ]
            moves += [
                (way.arrive, 0, ends)
                for (service, way), ends in self._ends.items()
                if service.outline.kind == kind.id and way.zone == zone.id
            ]
            fleet.append(self.model.new_int_var(0, len(services), ""))
            held: cp_model.LinearExpr = total([fleet[-1]])
            for _, leaves, change in sorted(moves, key=lambda move: move[:2]):
                held = total([held, change])
                if leaves:
                    self.model.add(held >= 0)
            if kind.ends_at != "any":
                self.model.add(held == fleet[-1])
        if kind.count is not None:
            self.model.add(total(fleet) <= kind.count)
        if kind.max_trips is not None:
            self.model.add(total(self._runs[s] for s in services) <= kind.max_trips * total(fleet))
        self._costs.append(kind.cost.fixed * total(fleet))

"""§5 for some of a plan's trucks, with the freighters' real trips in place of estimates."""

from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from daybefore._format.plan import Plan, Vehicle
from daybefore._ortools.arcs.network import Arc, Move
from daybefore._ortools.arcs.reading import Values, read_trucks
from daybefore._ortools.arcs.rounding import TICKS_PER_S, ticks_down, ticks_up
from daybefore._ortools.arcs.stays import Stay, share_bays
from daybefore._ortools.arcs.trucks import Lot, TruckModel
from daybefore._ortools.cp_sat import Linear, Variable, total
from daybefore._ortools.day import Day
from daybefore._ortools.first_tier.loadings import Loading

_SLACK = 5 * TICKS_PER_S
"""Room for rounding, without which the plan as it stands might not be a solution."""


class FirstTierModel:
    """`lots` are the freight of the trucks that are planned afresh, and `others` stay."""

    def __init__(
        self,
        day: Day,
        lots: Sequence[Lot],
        others: Sequence[Vehicle],
        freighters: Sequence[Sequence[Loading]],
    ) -> None:
        self._day, self._others, self._freighters = day, others, freighters
        self.model = cp_model.CpModel()
        self._trucks = TruckModel(self.model, day, lots, others)
        self._starts = {
            loading: self._new_start(loading) for loadings in freighters for loading in loadings
        }
        for made in self._trucks.tours.made:
            self.model.add(made == 1)
        self._meet_trucks()
        self._keep_trips_in_order()
        self._share_freighter_bays()
        self.cost = self._trucks.cost + self._freighter_hours()

    def keep(self, trucks: Sequence[Vehicle]) -> list[Variable]:
        """The arcs that the trucks use now. Lots must be listed in the order of their stops."""
        lot_of = {item: n for n, lot in enumerate(self._trucks.lots) for item in lot.items}
        steps = set()
        for truck in trucks:
            before, move = -1, Move.START
            for stop in truck.stops:
                for lot in sorted({lot_of[item] for item in stop.unload}):
                    steps.add((move, before, lot, truck.type))
                    before, move = lot, Move.STAY
                if before >= 0:
                    move = Move.ON if stop.unload else Move.BACK

        def step(arc: Arc) -> tuple[Move, int, int, str]:
            return arc.move, arc.tail.visit, arc.head.visit, arc.layer.kind

        moves = [Move.START, Move.ON, Move.STAY, Move.BACK]
        return [x for key, x in self._trucks.tours.literals(moves, step).items() if key in steps]

    def read(self, plan: Plan, value: Values) -> Plan:
        """A draft: the new trucks, and each freighter trip shifted to its new loading time."""
        freighters = []
        for freighter, loadings in zip(plan.freighters, self._freighters, strict=True):
            shifts = iter(value(self._starts[at]) / TICKS_PER_S - at.stop.start for at in loadings)
            shift, stops = 0.0, []
            for stop in freighter.stops:
                shift = next(shifts) if stop.load else shift
                times = {key: getattr(stop, key) + shift for key in ("arrive", "start", "depart")}
                stops.append(stop.model_copy(update=times))
            freighters.append(freighter.model_copy(update={"stops": stops}))
        trucks = read_trucks(self._trucks, value)
        used = {vehicle.id for vehicle in [*self._others, *freighters]}
        names = [truck.id for truck in plan.trucks]
        names += [f"T{number}" for number in range(1, len(used) + len(trucks) + 1)]
        free = (name for name in dict.fromkeys(names) if name not in used)
        for truck, name in zip(trucks, free, strict=False):
            truck.id = name
        return plan.model_copy(
            update={"trucks": [*self._others, *trucks], "freighters": freighters}
        )

    def _new_start(self, loading: Loading) -> Variable:
        start, end = loading.window
        return self.model.new_int_var(ticks_down(start) - _SLACK, ticks_up(end) + _SLACK, "")

    def _meet_trucks(self) -> None:
        """Rule 5, with the new trucks and with those that stay."""
        lot_of = {item: n for n, lot in enumerate(self._trucks.lots) for item in lot.items}
        stop_of = {i: stop for truck in self._others for stop in truck.stops for i in stop.unload}
        for loading, start in self._starts.items():
            if (satellite := self._day.satellites.get(loading.stop.place)) is None:
                continue
            work = ticks_down(loading.kind.load_s)
            for lot in sorted({lot_of[item] for item in loading.stop.load if item in lot_of}):
                self._trucks.hand_over(lot, satellite, start + _SLACK, start + work - _SLACK)
            if stops := [stop_of[item] for item in loading.stop.load if item in stop_of]:
                ready = max(stop.start for stop in stops) + satellite.sorting_s
                last = min(stop.depart for stop in stops)
                last += satellite.storage_s or -loading.kind.load_s
                self.model.add_linear_constraint(
                    start, ticks_down(ready) - _SLACK, ticks_up(last) + _SLACK
                )

    def _keep_trips_in_order(self) -> None:
        """(50): a freighter loads again only once it is back."""
        for loadings in self._freighters:
            for before, after in pairwise(loadings):
                length = ticks_down(before.length_s) - _SLACK
                self.model.add(self._starts[after] >= self._starts[before] + length)

    def _share_freighter_bays(self) -> None:
        """(35)."""
        always = self.model.new_constant(1)
        stays = [
            Stay(satellite, start, start + max(0, ticks_down(loading.kind.load_s) - 1), always)
            for loading, start in self._starts.items()
            if (satellite := self._day.satellites.get(loading.stop.place))
        ]
        share_bays(self.model, self._day, stays, "freighter_bays")

    def _freighter_hours(self) -> cp_model.LinearExpr:
        """What the freighters' days cost, as far as the loading times decide it."""
        terms: list[Linear] = []
        for loadings in self._freighters:
            first, last = loadings[0], loadings[-1]
            if last.kind.cost.per_hour:
                paid = self.model.new_int_var(0, ticks_up(self._day.horizon.end) + 4 * _SLACK, "")
                end = self._starts[first] + paid
                self.model.add(end >= self._starts[last] + ticks_down(last.length_s))
                self.model.add(end >= ticks_down(last.soonest_end))
                terms.append(last.kind.cost.per_hour / 3600 / TICKS_PER_S * paid)
        return total(terms)

"""The first tier: which trucks bring which freight to which satellite, and when."""

from ortools.sat.python import cp_model

from daybefore._format.problem import Demand, Satellite
from daybefore._ortools.cp_sat import Linear, Variable
from daybefore._ortools.day import Day, allows, fits, limit
from daybefore._ortools.exact import limits
from daybefore._ortools.exact.network import Move, Visit
from daybefore._ortools.exact.rounding import Scale, ticks_down, ticks_up
from daybefore._ortools.exact.stays import Stay, keep_calendars, share_bays
from daybefore._ortools.exact.tours import NEW_STOP, UNLOADS, Tours


class TruckModel:
    """Visit number i unloads demand number i. Its choices are ζ of §3.1, up to the satellite."""

    def __init__(self, model: cp_model.CpModel, day: Day) -> None:
        self._model, self._day, self._demands = model, day, day.problem.demands
        self.tours = Tours(model, day, day.truck_types, list(map(self._visit, self._demands)))
        self.by_satellite = self.tours.literals(UNLOADS, lambda a: (a.head.visit, a.head.place))
        self._wait_for_freight()
        self._unload()
        self._share_satellites()
        self._limit_loads()
        self._limit_stops()
        limits.separate_products(self.tours)
        limits.limit_fleet(self.tours)
        limits.limit_trips(self.tours)
        limits.limit_range(self.tours)
        self.cost = self.tours.cost(lambda arc: day.truck_types[arc.layer.kind].unload_s)

    def hand_over(
        self, demand: int, satellite: Satellite, start: Linear, end: Linear
    ) -> list[cp_model.Constraint]:
        """Rule 5, and (49): a freighter loads a demand between `start` and `end`."""
        truck = self.tours.times[demand]
        in_time = end <= truck.depart
        if satellite.storage_s:
            in_time = start <= truck.depart + ticks_down(satellite.storage_s)
        ready = start >= truck.arrive + ticks_up(satellite.sorting_s)
        return [self._model.add(ready), self._model.add(in_time)]

    def _visit(self, demand: Demand) -> Visit:
        day, horizon = self._day, self._day.horizon
        satellites = [site for site in day.sites(demand) if isinstance(site, Satellite)]
        kinds = [
            kind
            for kind in day.truck_types.values()
            if fits(demand.size, kind) and allows(kind.products, demand.product)
        ]
        arrive_by = max((span.end for span in day.spans(demand.windows)), default=horizon.end)
        leave_from = max(horizon.start, demand.available_from or 0)
        return Visit(satellites, day.origins(demand), kinds, arrive_by, leave_from)

    def _wait_for_freight(self) -> None:
        """A trip loads no sooner than t(d)."""
        visits = zip(self._demands, self.tours.times, self.tours.made, strict=True)
        for demand, times, made in visits:
            release = ticks_up(demand.available_from or 0)
            self._model.add(times.load_start >= release).only_enforce_if(made)

    def _unload(self) -> None:
        """A stop takes δ(τ), and its visits share its times."""
        for (visit, kind), used in self.tours.by_kind.items():
            times, work = self.tours.times[visit], ticks_up(self.tours.kinds[kind].unload_s)
            self._model.add(times.arrive + work <= times.depart).only_enforce_if(used)
        shared = self.tours.literals([Move.STAY], lambda arc: (arc.tail.visit, arc.head.visit))
        for (before, after), used in shared.items():
            tail, head = self.tours.times[before], self.tours.times[after]
            self._model.add(head.arrive == tail.arrive).only_enforce_if(used)
            self._model.add(head.depart == tail.depart).only_enforce_if(used)

    def _share_satellites(self) -> None:
        """The longest stay, the calendar, and (5)."""
        stays = []
        stops = self.tours.literals(NEW_STOP, lambda arc: (arc.head.visit, arc.head.place or ""))
        for (visit, place), used in stops.items():
            times, satellite = self.tours.times[visit], self._day.satellites[place]
            longest = ticks_down(limit(satellite.max_stay_s))
            self._model.add(times.depart - times.arrive <= longest).only_enforce_if(used)
            stays.append(Stay(satellite, times.arrive, times.depart, used))
        keep_calendars(self._model, self._day, stays)
        share_bays(self._model, self._day, stays, "truck_bays")

    def _limit_loads(self) -> None:
        """(2), and §3.1's least load: a trip ends only once it has unloaded enough in some unit."""
        kinds = self.tours.kinds
        ends = self.tours.literals([Move.BACK, Move.END], lambda a: (a.tail.visit, a.layer.kind))
        full_enough: dict[tuple[int, str], list[Variable]] = {
            key: [] for key in ends if kinds[key[1]].min_load
        }
        for unit in sorted({unit for kind in kinds.values() for unit in kind.capacity}):
            scale = Scale(demand.size.get(unit, 0) for demand in self._demands)
            sizes = [scale.amount(demand.size.get(unit, 0)) for demand in self._demands]
            loads = limits.limit_loads(self.tours, unit, sizes, scale)
            for (visit, name), choices in full_enough.items():
                if unit in kinds[name].capacity:
                    least = scale.at_least(kinds[name].min_load * kinds[name].capacity[unit])
                    choices.append(self._model.new_bool_var(""))
                    self._model.add(loads[visit] >= least).only_enforce_if(choices[-1])
        for key, choices in full_enough.items():
            if kinds[key[1]].capacity:
                self._model.add_bool_or([*choices, ~ends[key]])

    def _limit_stops(self) -> None:
        """`max_stops`."""
        most = {k.id: k.max_stops for k in self.tours.kinds.values() if k.max_stops is not None}
        if most:
            arrivals = self.tours.literals(NEW_STOP, lambda arc: arc.head.visit)
            counts = [arrivals.get(visit, 0) for visit in range(len(self._demands))]
            stops = limits.sum_along_trips(self.tours, counts, len(self._demands))
            limits.limit_by_kind(self.tours, stops, most)

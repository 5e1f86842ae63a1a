"""The second tier of the integrated model: §6.2, with the meetings left open."""

from ortools.sat.python import cp_model

from daybefore._format.plan import Stop, Vehicle
from daybefore._format.problem import Demand
from daybefore._ortools.day import Day, allows, fits, limit, parking_s
from daybefore._ortools.exact import limits
from daybefore._ortools.exact.network import Arc, Move, Visit
from daybefore._ortools.exact.reading import Values, read_vehicles, stop_at
from daybefore._ortools.exact.rounding import Scale, ticks_down, ticks_inside, ticks_up
from daybefore._ortools.exact.stays import Stay, keep_calendars, share_bays
from daybefore._ortools.exact.tours import UNLOADS, Tours


class FreighterModel:
    """Visit number i is the delivery of demand number i."""

    def __init__(self, model: cp_model.CpModel, day: Day) -> None:
        self._model, self._day, self._demands = model, day, day.problem.demands
        self.tours = Tours(model, day, day.freighter_types, list(map(self._visit, self._demands)))
        self._starts = [self.tours.new_time() for _ in self._demands]
        self._serve_in_windows()
        self._wait_for_freight()
        self._stay()
        self._limit_loads()
        limits.separate_products(self.tours)
        limits.limit_fleet(self.tours)
        limits.limit_depots(self.tours, day.problem.depots)
        limits.limit_trips(self.tours)
        limits.limit_range(self.tours)
        self.cost = self.tours.cost(
            lambda arc: self._parking_s(arc) + self._demands[arc.head.visit].service_s
        )

    def read(self, value: Values) -> list[Vehicle]:
        """The freighters of a solution, named F1, F2 and so on."""

        def delivery(arc: Arc) -> Stop:
            times, start = self.tours.times[arc.head.visit], self._starts[arc.head.visit]
            ticks = value(times.arrive), value(start), value(times.depart)
            stop = stop_at("customer", arc.head.place, *ticks)
            stop.unload = [stop.place]
            return stop

        return read_vehicles(self.tours, value, delivery, "F")

    def _visit(self, demand: Demand) -> Visit:
        kinds = [
            kind
            for kind in self._day.freighter_types.values()
            if fits(demand.size, kind) and allows(kind.products, demand.product)
        ]
        windows = self._day.spans(demand.windows) or [self._day.horizon]
        leave_from = windows[0].start + demand.service_s
        return Visit([demand], self._day.sites(demand), kinds, windows[-1].end, leave_from)

    def _parking_s(self, arc: Arc) -> float:
        if arc.move is Move.ON:
            before = self._demands[arc.tail.visit].location
        else:
            before = self._day.site(arc.tail.source or "").location
        kind = self.tours.kinds[arc.layer.kind]
        return parking_s(kind, before, self._demands[arc.head.visit].location)

    def _serve_in_windows(self) -> None:
        """(47) and (48), with parking before the service and a limit on lingering after it."""
        arrivals = self.tours.literals(UNLOADS, lambda arc: (arc.head.visit, self._parking_s(arc)))
        for (visit, parking), used in arrivals.items():
            parked = self.tours.times[visit].arrive + ticks_up(parking)
            self._model.add(self._starts[visit] >= parked).only_enforce_if(used)
        for demand, start, made in zip(self._demands, self._starts, self.tours.made, strict=True):
            windows = ticks_inside(self._day.spans(demand.windows))
            self._model.add_linear_expression_in_domain(start, windows).only_enforce_if(made)
        for (visit, kind), used in self.tours.by_kind.items():
            stay = self.tours.times[visit].depart - self._starts[visit]
            service = self._demands[visit].service_s
            least = ticks_up(service)
            most = max(least, ticks_down(service + limit(self.tours.kinds[kind].max_linger_s)))
            self._model.add_linear_constraint(stay, least, most).only_enforce_if(used)

    def _wait_for_freight(self) -> None:
        """At a direct zone (service r0), a trip loads no sooner than t(d)."""
        for (visit, source), used in self.tours.by_source.items():
            if source in self._day.zones:
                release = ticks_up(self._demands[visit].available_from or 0)
                self._model.add(self.tours.times[visit].load_start >= release).only_enforce_if(used)

    def _stay(self) -> None:
        """(49)'s longest wait δ, the calendar, and (6)."""
        stays = []
        loadings = self.tours.literals([Move.OUT], lambda arc: (arc.tail, arc.layer.kind))
        for (call, kind), used in loadings.items():
            if satellite := self._day.satellites.get(call.source or ""):
                times, work = self.tours.times[call.visit], self.tours.kinds[kind].load_s
                longest = max(ticks_up(work), ticks_down(work + limit(satellite.max_wait_s)))
                stay = times.load_depart - times.load_arrive
                self._model.add(stay <= longest).only_enforce_if(used)
                stays.append(Stay(satellite, times.load_arrive, times.load_depart, used))
        keep_calendars(self._model, self._day, stays)
        share_bays(self._model, self._day, stays, "freighter_bays")

    def _limit_loads(self) -> None:
        """(3) and (46)."""
        kinds = self.tours.kinds.values()
        for unit in sorted({unit for kind in kinds for unit in kind.capacity}):
            scale = Scale(demand.size.get(unit, 0) for demand in self._demands)
            sizes = [scale.amount(demand.size.get(unit, 0)) for demand in self._demands]
            limits.limit_loads(self.tours, unit, sizes, scale)

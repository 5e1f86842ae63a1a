"""Solves the design model a batch of groups at a time, which bounds each solve on any day."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean

from daybefore._ortools.cp_sat import Effort, found, new_solver, solve_model
from daybefore._ortools.day import Day
from daybefore._ortools.decomposition.candidates import Candidates, may_carry
from daybefore._ortools.decomposition.design_model import Design, DesignModel, Itinerary, Prices
from daybefore._ortools.decomposition.estimates import Estimates
from daybefore._ortools.decomposition.groups import Group, gather
from daybefore._ortools.decomposition.services import Service, Timetable
from daybefore._solving.job import Job

ITERATIONS_PER_BATCH = 100

_BATCH = 40
_BATCH_EFFORT = Effort(work=0.12)


class Designer:
    """Holds the best design so far. `on_batch` is called after each solve."""

    def __init__(
        self, day: Day, estimates: Estimates, seed: int, on_batch: Callable[[], None]
    ) -> None:
        self._day, self._estimates, self._on_batch = day, estimates, on_batch
        self._dice, self._timetable = random.Random(seed), Timetable(day)
        self._candidates = Candidates(day, self._timetable, estimates, self._dice)
        self._groups = gather(day)
        self._prices = self._price_failures()
        self.design = Design()

    def build(self, job: Job) -> None:
        """A first design, zone by zone and from morning to evening, as far as time allows."""
        by_zone = defaultdict(list)
        for group in sorted(self._groups, key=lambda group: group.windows[0][-1].end):
            by_zone[group.typical.zone].append(group)
        for groups in by_zone.values():
            size = math.ceil(len(groups) / math.ceil(len(groups) / _BATCH))
            for first in range(0, len(groups), size):
                if job.remaining_s():
                    self._redesign(groups[first : first + size], job)

    def improve(self, batches: int, job: Job) -> None:
        """Design some batches of related services afresh, as far as time allows."""
        for _ in range(batches):
            if self._groups and job.remaining_s():
                self._redesign(self._next_batch(), job)

    def reprice(self) -> None:
        """Take up new estimates. The services stay as they are."""
        itineraries = dict(self.design.itineraries)
        for group, itinerary in itineraries.items():
            for option in self._estimates.options(group, itinerary.meeting):
                if option.kind is itinerary.estimate.kind:
                    itineraries[group] = replace(itinerary, estimate=option)
        self.design = Design(itineraries, self.design.returns)

    def _price_failures(self) -> Prices:
        """Leaving a group out costs more than a truck and a freighter of its own."""
        sample = self._groups[:: len(self._groups) // _BATCH + 1]
        ideals = [cost for group in sample for cost, _ in self._candidates.best_sites(group)[:1]]
        usual = fmean(ideals or [0])
        hours = (self._day.horizon.end - self._day.horizon.start) / 3600
        kinds = [*self._day.truck_types.values(), *self._day.freighter_types.values()]
        dearest_day = sum(
            kind.cost.fixed
            + kind.cost.per_trip
            + hours * (kind.cost.per_hour + 50 * kind.cost.per_km)
            for kind in kinds
        )
        failure = 10 * usual + dearest_day or 1
        levels = sorted({group.typical.priority for group in self._groups})
        rank = {priority: 1 + number for number, priority in enumerate(levels)}
        unserved = {group: failure * rank[group.typical.priority] for group in self._groups}
        return Prices(unserved, meeting=usual, extra_freighter=failure / 2)

    def _riders(self) -> dict[Service, list[Group]]:
        riders = defaultdict(list)
        for group, itinerary in self.design.itineraries.items():
            riders[itinerary.service].append(group)
        return riders

    def _next_batch(self) -> list[Group]:
        """The groups of some services that could trade freight, and some with no service."""
        riders = self._riders()
        missing = [group for group in self._groups if group not in self.design.itineraries]
        batch = self._dice.sample(missing, min(len(missing), _BATCH // 4))
        if not riders:
            return batch
        seed = self._dice.choice(list(riders))

        def distance(service: Service) -> tuple[bool, float]:
            apart_s = abs(service.load_start - seed.load_start)
            return service.outline.zone != seed.outline.zone, apart_s * self._dice.random()

        for count, service in enumerate(sorted(riders, key=distance)):
            if count >= 2 and len(batch) + len(riders[service]) > _BATCH:
                break
            batch += riders[service]
        return self._dice.sample(batch, min(len(batch), 2 * _BATCH))

    def _redesign(self, batch: Sequence[Group], job: Job) -> None:
        """Let a batch choose among the running services and some new ones."""
        itineraries = self.design.itineraries
        own = list(dict.fromkeys(itineraries[g].service for g in batch if g in itineraries))
        services = dict.fromkeys([*self._riders(), *self._candidates.propose(batch, own)])
        offers = {group: self._itineraries(group, list(services)) for group in batch}
        model = DesignModel(self._day, self._timetable, self.design, offers, self._prices)
        solver = new_solver(job, _BATCH_EFFORT)
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        solver.parameters.max_presolve_iterations = 1
        before = self.design.cost
        if found(solve_model(solver, model.model, job)) and solver.objective_value <= before:
            self.design = model.read(solver)
        self._on_batch()

    def _itineraries(self, group: Group, services: Sequence[Service]) -> list[Itinerary]:
        """M(d). On each service only the cheapest meeting is offered, and the one now in use."""
        current = self.design.itineraries.get(group)
        offers = [current] if current else []
        for service in services:
            if may_carry(self._day, service, group):
                choices = [(m, self._estimates.options(group, m)) for m in service.meetings]
                meeting, options = min(choices, key=lambda c: c[1][0].cost if c[1] else math.inf)
                new = (Itinerary(service, meeting, option) for option in options)
                offers += [itinerary for itinerary in new if itinerary != current]
        return offers

"""Picks the few services worth offering to the design model, out of far too many.

Each group is given a price, as a dual value would in column generation. An outline is then
changed step by step, for as long as the groups that it could take are worth more than it costs.
"""

import math
import random
from collections.abc import Iterator, Sequence
from statistics import fmean

from daybefore._format.problem import Satellite
from daybefore._ortools.day import Day, Site, allows, fits, may_stop
from daybefore._ortools.decomposition.estimates import Estimates
from daybefore._ortools.decomposition.groups import Group, load_share
from daybefore._ortools.decomposition.services import Meeting, Outline, Service, Timetable

_ROUNDS = 3
_STEPS = 40
_FRESH_TRIES = 12
_NEAREST_SITES = 4
_MOST_STOPS = 4
_MOST_PER_ROUND = 8


def may_carry(day: Day, service: Service, group: Group) -> bool:
    """Whether a service loads where and when a group's freight is, on a truck that can hold it."""
    outline, demand = service.outline, group.typical
    if demand.zone not in (None, outline.zone) or service.load_start < group.release:
        return False
    kind = day.truck_types.get(outline.kind or "")
    return kind is None or (allows(kind.products, demand.product) and fits(group.size, kind))


class Candidates:
    """Proposes services for a batch of groups."""

    def __init__(
        self, day: Day, timetable: Timetable, estimates: Estimates, dice: random.Random
    ) -> None:
        self._day, self._timetable, self._estimates, self._dice = day, timetable, estimates, dice
        self._ranked: dict[Group, list[tuple[float, Site]]] = {}
        self._costs: dict[tuple[Group, str, int], float] = {}
        self._grain_s = timetable.period_s * min(3, max(1, len(day.demands)) / 100)

    def propose(self, groups: Sequence[Group], current: Sequence[Service]) -> Iterator[Service]:
        """Several rounds of services, of which each round could carry all the groups."""
        for _ in range(_ROUNDS):
            left = [group for group in groups if self.best_sites(group)]
            seeds = self._dice.sample(current, self._dice.randint(0, len(current)))
            generosity = self._dice.uniform(1.5, 4)
            for _ in range(_MOST_PER_ROUND):
                if not left:
                    break
                anchor = self._dice.choice(left)
                seed = seeds.pop() if seeds else self._fresh(anchor)
                if seed is None:
                    left.remove(anchor)
                    continue
                service, taken = self._climb(seed, self._prices(seed, left, generosity))
                left = [group for group in left if group not in taken]
                yield service

    def best_sites(self, group: Group) -> list[tuple[float, Site]]:
        """The few sites that are cheapest to deliver a group from, with those costs."""
        if group not in self._ranked:
            costs = [(self._estimates.ideal_cost(group, site), site) for site in group.sites]
            costs = sorted((pair for pair in costs if pair[0] < math.inf), key=lambda pair: pair[0])
            self._ranked[group] = costs[:_NEAREST_SITES] + [
                pair for pair in costs[_NEAREST_SITES:] if not isinstance(pair[1], Satellite)
            ]
        return self._ranked[group]

    def _fresh(self, group: Group) -> Service | None:
        """A service with one meeting that suits a group."""
        day, dice = self._day, self._dice
        for _ in range(_FRESH_TRIES):
            site = dice.choice(self.best_sites(group))[1]
            window = dice.choice(dice.choice(group.windows))
            end = min(window.end, day.horizon.end)
            lead = dice.expovariate(1 / 6) * self._timetable.period_s
            start = max(window.start, group.release)
            period = self._timetable.first_period_from(dice.uniform(start, end) - lead)
            outline = Outline(None, site.id, (), period)
            if isinstance(site, Satellite):
                if not (zones := day.origins(group.typical)):
                    return None
                zone = dice.choice(zones)
                kinds = [
                    kind.id
                    for kind in day.truck_types.values()
                    if may_stop(kind, zone) and allows(kind.products, group.typical.product)
                ]
                if not kinds:
                    continue
                outline = Outline(dice.choice(kinds), zone.id, (site.id,), period)
            service = self._timetable.service(outline)
            if service and self._delivery_cost(service, group) < math.inf:
                return service
        return None

    def _prices(self, seed: Service, groups: Sequence[Group], factor: float) -> dict[Group, float]:
        """What it is worth to carry each group: some times its fair part of both tiers' costs."""
        kind = self._day.truck_types.get(seed.outline.kind or "")
        prices = {}
        for group in groups:
            share = max(load_share(group.size, kind), 1 / len(groups)) if kind else 0
            prices[group] = (
                factor * (self.best_sites(group)[0][0] + share * _full_cost(seed)) + 1e-6
            )
        return prices

    def _climb(self, service: Service, prices: dict[Group, float]) -> tuple[Service, set[Group]]:
        groups = list(prices)
        value, taken = self._value(service, prices)
        for _ in range(_STEPS):
            other = self._timetable.service(self._change(service.outline, groups))
            if other is not None and other is not service:
                other_value, other_taken = self._value(other, prices)
                if other_taken and (other_value > value or not taken):
                    service, value, taken = other, other_value, other_taken
        return service, taken

    def _change(self, outline: Outline, groups: Sequence[Group]) -> Outline:
        """Shift an outline in time, or add, swap or drop one stop."""
        dice, stops = self._dice, list(outline.satellites)
        site = dice.choice(self.best_sites(dice.choice(groups))[:2])[1]
        position, change = dice.randrange(len(stops) + 1), dice.random()
        if change < 0.3 or not stops or not isinstance(site, Satellite):
            shift = dice.choice([-1, 1]) * dice.choice([1, 2, 3, 6, 12])
            return outline._replace(period=outline.period + shift)
        if change < 0.35:
            return outline._replace(long_stays=not outline.long_stays)
        if change < 0.65 and len(stops) < _MOST_STOPS:
            stops.insert(position, site.id)
        elif change < 0.85 or len(stops) == 1:
            stops[position - 1] = site.id
        else:
            del stops[position - 1]
        return outline._replace(satellites=tuple(stops))

    def _value(self, service: Service, prices: dict[Group, float]) -> tuple[float, set[Group]]:
        """Fill a service greedily, and see what is gained."""
        kind = self._day.truck_types.get(service.outline.kind or "")
        gains = [(price - self._delivery_cost(service, g), g) for g, price in prices.items()]
        value, room = -_full_cost(service), 1.0
        value -= len(service.meetings) * fmean(self.best_sites(g)[0][0] for g in prices)
        taken: set[Group] = set()
        products: set[str | None] = set()
        for gain, group in sorted(gains, key=lambda pair: -pair[0] / prices[pair[1]]):
            if gain == -math.inf or (gain <= 0 and taken):
                break
            share, product = load_share(group.size, kind) if kind else 0, group.typical.product
            if share <= room + 1e-9 and not (
                kind and any(self._day.clash(product, p) for p in products)
            ):
                value, room = value + gain, room - share
                taken.add(group)
                products.add(product)
        return value, taken

    def _delivery_cost(self, service: Service, group: Group) -> float:
        if not may_carry(self._day, service, group):
            return math.inf
        return min(self._cheapest(group, meeting) for meeting in service.meetings)

    def _cheapest(self, group: Group, meeting: Meeting) -> float:
        """Most of the time goes here, so meetings at about the same time share one estimate."""
        leave = meeting.leave + -meeting.leave % self._grain_s
        key = group, meeting.site, round(leave)
        if (cost := self._costs.get(key)) is None:
            options = []
            if any(site.id == meeting.site for _, site in self.best_sites(group)):
                options = self._estimates.options(group, Meeting(meeting.site, leave, leave))
            cost = self._costs[key] = options[0].cost if options else math.inf
        return cost


def _full_cost(service: Service) -> float:
    return service.cost + min((way.cost for way in service.returns), default=0)

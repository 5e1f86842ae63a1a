"""Putting chosen trips and truck days together as a draft plan."""

import random
from collections import Counter, defaultdict

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._ortools.recombination.pool import Pool, Visit
from daybefore._ortools.recombination.selection import Choice
from daybefore._search.encoding.trip_pool import KnownTrip

_TRIES = 100


def assemble(pool: Pool, choice: Choice, seed: int) -> Plan:
    """The draft. What finds no truck or freighter is simply not in it, and its times are rough."""
    chance, freighters = random.Random(seed), []
    for name, kind in pool.types.items():
        trips = [trip for trip in choice.trips if trip.type == name]
        most = len(trips) if kind.count is None else kind.count
        tries = (_chain(trips, most, kind.max_trips, chance) for _ in range(_TRIES))
        freighters += [
            _freighter(pool, day) for day in max(tries, key=lambda days: sum(map(len, days)))
        ]
    loadings = (_load_trucks(pool, choice, chance) for _ in range(_TRIES if pool.trucks else 1))
    cargo = max(loadings, key=lambda cargo: sum(map(len, cargo.values())))
    trucks = [
        _truck(
            pool.trucks[day],
            {v.stop: items for (v, n), items in cargo.items() if (v.truck, n) == (day, copy)},
        )
        for day, copies in enumerate(choice.copies)
        for copy in range(copies)
    ]
    return Plan(cost=choice.cost, trucks=trucks, freighters=freighters)


def _chain(
    trips: list[KnownTrip], vehicles: int, max_trips: int | None, chance: random.Random
) -> list[list[KnownTrip]]:
    """Give each trip, the most pressing first, to the vehicle that can finish it soonest."""
    days: list[list[KnownTrip]] = [[] for _ in range(min(vehicles, len(trips)))]
    free = [0.0] * len(days)
    for trip in sorted(
        trips, key=lambda trip: chance.uniform(trip.done - trip.duration, trip.latest)
    ):
        able = [n for n, day in enumerate(days) if free[n] <= trip.latest and len(day) != max_trips]
        if able:
            number = max(able, key=lambda n: (-max(free[n] + trip.duration, trip.done), free[n]))
            days[number].append(trip)
            free[number] = max(free[number] + trip.duration, trip.done)
    return [day for day in days if day]


def _load_trucks(
    pool: Pool, choice: Choice, chance: random.Random
) -> dict[tuple[Visit, int], list[str]]:
    """First fit: the demands with the fewest visits to choose from go first, then the largest."""
    wants = [
        (
            pool.problem.demands[demand],
            [(v, n) for v in supply for n in range(choice.copies[v.truck])],
        )
        for trip in choice.trips
        for demand, supply in pool.supplies(trip).items()
    ]
    wants.sort(key=lambda want: (len(want[1]), -sum(want[0].size.values()) * chance.uniform(1, 2)))
    loads: Counter[tuple[int, int, int, str]] = Counter()
    cargo = defaultdict(list)
    for demand, options in wants:
        # A truck that calls nowhere else is filled first, which leaves the others for later.
        options.sort(key=lambda option: len(pool.trucks[option[0].truck].stops) + chance.random())
        for visit, copy in options:
            capacity, trip = (
                pool.types[pool.trucks[visit.truck].type].capacity,
                (visit.truck, visit.loading, copy),
            )
            if all(
                loads[*trip, unit] + demand.size.get(unit, 0) <= room
                for unit, room in capacity.items()
            ):
                loads.update({(*trip, unit): size for unit, size in demand.size.items()})
                cargo[visit, copy].append(demand.id)
                break
    return cargo


def _truck(day: Vehicle, cargo: dict[int, list[str]]) -> Vehicle:
    stops = [
        stop.model_copy(update={"unload": cargo.get(n, [])}) for n, stop in enumerate(day.stops)
    ]
    return day.model_copy(update={"stops": stops})


def _freighter(pool: Pool, trips: list[KnownTrip]) -> Vehicle:
    depot = Stop(kind="depot", place=trips[0].depot, arrive=0, start=0, depart=0)
    stops = [depot]
    for trip in trips:
        stops.append(
            depot.model_copy(
                update={"kind": "satellite" if pool.supplies(trip) else "zone", "place": trip.site}
            )
        )
        for name in (pool.problem.demands[number].id for number in trip.demands):
            stops.append(
                depot.model_copy(update={"kind": "customer", "place": name, "unload": [name]})
            )
    return Vehicle(id="", type=trips[0].type, stops=[*stops, depot])

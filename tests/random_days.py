"""Random days that mix every rule, and in which most demands can still be served."""

import math
import random
from itertools import pairwise

from daybefore import read_problem

HOUR = 3600
PRODUCTS = ["parcels", "food", "chemicals"]


def random_day(seed, demands=12, without=()):
    """One seed gives one day. `without` names fields to leave out, such as "congestion"."""
    return read_problem(_RandomDay(seed, demands, set(without)).problem())


class _RandomDay:
    def __init__(self, seed, demands, without):
        self.random = random.Random(seed)
        self.demand_count = demands
        self.without = without
        self.density = self.random.choice([0.3, 0.7, 1.0, 1.5])
        self.on_globe = self.chance(0.3)
        self.by_matrix = demands <= 200 and self.chance(0.35)
        self.single_tier = self.chance(0.15)
        self.begin = self.random.choice([0, 6 * HOUR, 20 * HOUR])
        self.money = self.random.choice([1, 1, 1, 1, 0.01, 100_000])
        self.scale = math.ceil(demands / 12)
        self.points = []
        self.zones = self.names("zone", 1, 3)
        self.satellites = [] if self.single_tier else self.names("satellite", 1, 3)
        self.depots = self.names("depot", 1, 3)
        self.trucks = [] if self.single_tier else self.names("truck", 1, 2)
        self.freighters = self.names("freighter", 1, 3)

    def chance(self, probability):
        return self.random.random() < probability

    def names(self, kind, fewest, most):
        return [f"{kind}-{number}" for number in range(self.random.randint(fewest, most))]

    def some(self, names):
        return [name for name in names if self.chance(0.75)] or names[:1]

    def one(self, *values):
        return self.random.choice(values)

    def maybe(self, **fields):
        """Of fields given as (probability, value), those that the dice and `without` keep."""
        kept = {
            name: value
            for name, (probability, value) in fields.items()
            if self.chance(probability * self.density) or probability >= 1
        }
        return {name: value for name, value in kept.items() if name not in self.without}

    def window(self, from_h, to_h):
        return {"from": self.begin + round(from_h * HOUR), "to": self.begin + round(to_h * HOUR)}

    def location(self, radius_m):
        if self.points and self.chance(0.12):
            index = self.random.randrange(len(self.points))
        else:
            index = len(self.points)
            self.points.append([self.random.randint(-radius_m, radius_m) for _ in "xy"])
        x, y = self.points[index]
        point = {"lat": 45 + y / 111_195, "lon": 9 + x / 78_627}
        return (point if self.on_globe else {"x": x, "y": y}) | (
            {"index": index} if self.by_matrix else {}
        )

    def problem(self):
        records = {
            "zones": [self.zone(name) for name in self.zones],
            "satellites": [self.satellite(name) for name in self.satellites],
            "depots": [self.depot(name) for name in self.depots],
            "truck_types": [self.truck_type(name) for name in self.trucks],
            "freighter_types": [self.freighter_type(name) for name in self.freighters],
            "demands": [self.demand(f"d{number}") for number in range(self.demand_count)],
        }
        return {
            "version": 1,
            "horizon": self.window(0, 10),
            "profiles": {"road": self.profile(35), "lane": self.profile(16)},
            **records,
            **self.maybe(
                incompatible=(0.4, [["food", "chemicals"]]),
                split=(0.5, self.one("last_leg", "any")),
            ),
        }

    def profile(self, speed_kmh):
        if not (self.by_matrix and self.chance(0.8)):
            profile = {"speed_kmh": speed_kmh, **self.maybe(detour=(0.5, 1.3))}
            size = len(self.points) if self.by_matrix else 0
            base = self.matrix(size, lambda a, b: self.metres(a, b) * 3.6 / speed_kmh)
        else:
            size = len(self.points) - self.chance(0.1)
            gaps = self.one(0, 0.03, 0.1)
            distances = self.matrix(size, lambda a, b: self.street(self.metres(a, b), gaps))
            base = self.varied(distances, 3.6 / speed_kmh)
            profile = {"durations_s": base, "distances_m": distances}
        entries = [
            {"from": self.begin + round(hour * HOUR)}
            | (
                {"durations_s": self.varied(base, 1.2)}
                if base and self.chance(0.4)
                else {"factor": self.one(0.7, 1, 1.3, 2.5)}
            )
            for hour in sorted(self.random.sample([0, 0.5, 1, 1.1, 2, 3, 5], self.one(1, 2, 4)))
        ]
        return profile | self.maybe(congestion=(0.35, entries))

    def metres(self, origin, target):
        return math.dist(self.points[origin], self.points[target])

    def street(self, metres, gaps):
        """Some streets are missing, and others so long that a way round is shorter."""
        if metres and self.chance(gaps):
            return self.one(None, None, 2_147_483_647)
        return round(metres * self.one(1, 1.2, 1.4, 1.4, 4))

    def matrix(self, size, cell):
        return [[cell(origin, target) for target in range(size)] for origin in range(size)]

    def varied(self, matrix, factor):
        def vary(cell):
            if cell is None:
                return None
            return 0 if self.chance(0.01) else round(cell * factor * self.random.uniform(0.7, 1.4))

        return [[vary(cell) for cell in row] for row in matrix]

    def calendar(self):
        hours = [self.one(0, 0.5, 1), self.one(2, 3), self.one(4, 5.5), self.one(8, 10, 11)]
        windows = [self.window(start, end) for start, end in pairwise(hours)]
        if self.chance(0.5):
            del windows[1]
        self.random.shuffle(windows)
        return windows

    def bays(self, probability, *counts):
        return self.maybe(
            truck_bays=(probability, self.one(*counts) * self.scale),
            freighter_bays=(probability, self.one(*counts) * self.scale),
        )

    def zone(self, name):
        direct = 1 if self.single_tier else 0.25
        return {"id": name, "location": self.location(7000)} | self.maybe(
            open=(0.3, self.calendar()), direct=(direct, True)
        )

    def satellite(self, name):
        calendar = [window | self.bays(0.3, 0, 1, 1, 2, 3) for window in self.calendar()]
        return {
            "id": name,
            "location": self.location(1500),
            **self.bays(0.6, 1, 1, 2),
            **self.maybe(
                open=(0.5, calendar),
                max_stay_s=(0.5, self.one(420, 900, 1800)),
                max_wait_s=(0.5, self.one(0, 120, 600)),
                storage_s=(0.35, self.one(1, 600, 7200)),
                sorting_s=(0.3, self.one(30, 120, 300)),
            ),
        }

    def depot(self, name):
        fleet = {kind: self.one(0, 1, 2, 4) * self.scale for kind in self.some(self.freighters)}
        return {"id": name, "location": self.location(2000)} | self.maybe(
            capacity=(0.3, self.one(1, 2, 4) * self.scale), fleet=(0.25, fleet)
        )

    def cost(self, weight):
        money = self.money * weight
        nuisance = [
            self.window(start, start + 2) | {"per_km": money}
            for start in self.random.sample([0, 1, 3], self.one(1, 2))
        ]
        fixed, per_km = self.one(0, 10, 30, 50) * money, self.one(0, 0.5, 1, 1, 1.5) * money
        return {"fixed": fixed, "per_km": per_km} | self.maybe(
            per_trip=(0.4, 3 * money), per_hour=(0.4, 10 * money), nuisance=(0.25, nuisance)
        )

    def vehicle_type(self, name, profile, kg, weight):
        # The first type of each fleet is seldom restricted, which keeps most demands servable.
        rare = 0.08 if name.endswith("-0") else 0.35
        capacity = {"kg": kg} | ({"m3": kg / 100} if name == "freighter-0" or kg > 150 else {})
        return {"id": name, "profile": profile, "capacity": capacity} | self.maybe(
            cost=(1, self.cost(weight)),
            load_s=(1, self.one(0, 60, 120, 240) * weight),
            count=(0.4, self.one(1, 2, 3, 5) * self.scale),
            products=(rare, self.some(PRODUCTS)),
            zones=(rare, self.some(self.zones)),
            satellites=(rare, self.some(self.satellites)),
            max_trips=(0.3, self.one(1, 1, 2, 3)),
            shift=(0.25, self.window(self.one(0, 1, 2), self.one(6, 8, 12))),
            max_duration_s=(0.25, self.one(2, 4, 6) * HOUR),
            range_m=(0.25, self.one(20_000, 40_000) * weight),
            ends_at=(0.5, self.one("any", "balanced")),
            co2_g_per_km=(0.5, 100 * weight),
        )

    def truck_type(self, name):
        return self.vehicle_type(name, "road", self.one(120, 250, 600), weight=2) | self.maybe(
            unload_s=(1, self.one(0, 120, 300)),
            max_stops=(0.3, self.one(1, 2)),
            min_load=(0.2, self.one(0.1, 0.3, 0.5)),
        )

    def freighter_type(self, name):
        profile, kg = self.one("lane", "lane", "road"), self.one(60, 100, 150)
        return self.vehicle_type(name, profile, kg, weight=1) | self.maybe(
            depots=(0.25, self.some(self.depots)),
            parking_s=(0.4, self.one(30, 120)),
            max_linger_s=(0.4, self.one(0, 0, 300)),
        )

    def demand(self, name):
        pieces = self.maybe(pieces=(0.3, self.one(2, 3, 7)))
        heavy = self.chance(0.3 if pieces else 0.02)
        kg = round(self.random.uniform(70, 180) if heavy else self.random.uniform(0, 45), 1)
        starts = [self.random.uniform(1.5, 8) for _ in range(self.one(1, 1, 2, 3))]
        windows = [self.window(start, start + self.one(0, 0.3, 1, 2, 3)) for start in starts]
        size = {"kg": kg} | ({"m3": round(kg * self.one(0.002, 0.015), 3)} if kg > 20 else {})
        return {"id": name, "location": self.location(2500), **pieces} | self.maybe(
            size=(1, size if self.chance(0.97) else {}),
            service_s=(1, self.one(0, 60, 180, 600)),
            carrier=(1, self.one("acme", "bolt", "cargo")),
            zone=(0.6, self.one(*self.zones)),
            available_from=(0.3, self.begin + round(min(starts) * HOUR * self.one(0.2, 0.5))),
            windows=(0.6, windows),
            product=(0.4, self.one(*PRODUCTS)),
            satellites=(0.12, self.some(self.satellites)),
            priority=(0.2, self.one(-1, 1, 2)),
        )
